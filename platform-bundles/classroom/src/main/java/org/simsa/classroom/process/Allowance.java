package org.simsa.classroom.process;

/** A budget that refills at a steady rate, up to a limit. */
public final class Allowance {

    private final double perSecond;
    private final double most;
    private double left;
    private long countedAt = System.nanoTime();

    public Allowance(double perSecond, double most) {
        this.perSecond = perSecond;
        this.most = most;
        this.left = most;
    }

    /** Takes the amount if there is that much. */
    public synchronized boolean take(double amount) {
        long now = System.nanoTime();
        double available = left + (now - countedAt) / 1e9 * perSecond;
        countedAt = now;
        boolean enough = available >= amount;
        left = Math.min(most, enough ? available - amount : available);
        return enough;
    }
}
