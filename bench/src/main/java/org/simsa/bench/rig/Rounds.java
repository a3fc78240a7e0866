package org.simsa.bench.rig;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.simsa.bench.load.Workload;

/** Lets contenders take turns, so that all of them meet the same noise. */
public final class Rounds {
    /** One contender's turn, while the others idle. */
    public interface Turn<T> {
        void take(T contender) throws IOException;
    }

    /** What a workload did in a second, and the nanoseconds of the server's CPU that each of those took. */
    public record Speed(double rate, double cost) {}

    private Rounds() {}

    /** Runs the workload this many times, and returns the medians. */
    public static Speed time(int rounds, Duration each, Workload load, long serverPid) throws IOException {
        List<Double> rates = new ArrayList<>();
        List<Double> costs = new ArrayList<>();
        while (rates.size() < rounds) {
            long cpuBefore = Machine.cpuNanos(serverPid);
            long began = System.nanoTime();
            double count = load.run(each);
            rates.add(count / secondsSince(began));
            costs.add((Machine.cpuNanos(serverPid) - cpuBefore) / count);
        }
        return new Speed(ResultTable.median(rates), ResultTable.median(costs));
    }

    public static double secondsSince(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }

    /** Warms each contender up, and then gives each one turn in every round. */
    public static <T> void alternate(int rounds, Collection<T> contenders, Turn<T> warmUp, Turn<T> measured)
            throws IOException {
        for (int round = 0; round <= rounds; round++) {
            for (T contender : contenders) {
                (round == 0 ? warmUp : measured).take(contender);
            }
        }
    }
}
