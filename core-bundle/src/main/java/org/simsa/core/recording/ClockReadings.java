package org.simsa.core.recording;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The clock's values that one step has read, in nanoseconds after the step's time. Equal neighbours take one place. */
final class ClockReadings {
    /** A loop that waits for the clock reads it without end. Its first and last readings are the ones that matter. */
    private static final int KEPT_AT_EACH_END = 1000;

    private final List<long[]> first = new ArrayList<>(0);
    private final Deque<long[]> last = new ArrayDeque<>(0);
    private long @Nullable [] newest;
    private boolean incomplete;

    void add(long nanos) {
        if (newest != null && newest[0] == nanos) {
            newest[1]++;
            return;
        }
        newest = new long[] {nanos, 1};
        (first.size() < KEPT_AT_EACH_END ? first : last).add(newest);
        if (last.size() > KEPT_AT_EACH_END) {
            last.remove();
            incomplete = true;
        }
    }

    boolean isEmpty() {
        return newest == null;
    }

    boolean isIncomplete() {
        return incomplete;
    }

    /** Returns them as they are written, and starts again. */
    String take() {
        String text = Stream.concat(first.stream(), last.stream())
                .map(reading -> reading[0] + (reading[1] == 1 ? "" : "x" + reading[1]))
                .collect(Collectors.joining(" "));
        first.clear();
        last.clear();
        newest = null;
        incomplete = false;
        return text;
    }
}
