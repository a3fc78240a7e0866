package org.simsa.shell.commands;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.MessageCounts;

/** Messages a second over about the last ten seconds. */
final class MessageRates implements AutoCloseable {
    private static final int PERIOD_SECONDS = 2;
    private static final int SAMPLES = 5;

    /** Messages a second, to a tenth. */
    record Rates(double received, double delivered) {}

    private record Sample(long nanos, MessageCounts traffic) {}

    private final Deque<Sample> samples = new ConcurrentLinkedDeque<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "simsa-rates"));

    MessageRates(Administration administration) {
        samples.add(new Sample(System.nanoTime(), new MessageCounts(0, 0)));
        timer.scheduleWithFixedDelay(() -> sample(administration), PERIOD_SECONDS, PERIOD_SECONDS, TimeUnit.SECONDS);
    }

    private void sample(Administration administration) {
        try {
            samples.addLast(new Sample(System.nanoTime(), administration.traffic()));
        } catch (AdminException routerBusy) {
            return;
        }
        if (samples.size() > SAMPLES) {
            samples.removeFirst();
        }
    }

    Rates upTo(MessageCounts now) {
        Sample oldest = samples.getFirst();
        double seconds = (System.nanoTime() - oldest.nanos()) / 1e9;
        return new Rates(
                Math.round(10 * (now.received() - oldest.traffic().received()) / seconds) / 10.0,
                Math.round(10 * (now.delivered() - oldest.traffic().delivered()) / seconds) / 10.0);
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
