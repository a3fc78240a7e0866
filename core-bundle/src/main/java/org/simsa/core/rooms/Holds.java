package org.simsa.core.rooms;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.simsa.api.Scheduled;
import org.simsa.core.events.ObjectContext;
import org.simsa.core.versions.ModuleVersion;

/** Counts down the holds of one room's seats, on a clock that stands still while the server is down. For the room's queue. */
final class Holds {
    /** A hold is looked at, and so stored, this often on its way. A crash gives it back no more than one such part. */
    private static final int PARTS = 10;

    private static final Duration SHORTEST_PART = Duration.ofSeconds(1);
    private static final Duration SHORTEST_WAIT = Duration.ofMillis(10);

    private record Hold(long endNanos, Scheduled timer) {}

    private final Map<Member, Hold> running = new HashMap<>(2);
    private final ModuleVersion version;
    private final ObjectContext context;
    private final Duration part;
    private final Consumer<Member> onEnd;

    Holds(ModuleVersion version, ObjectContext context, Duration hold, Consumer<Member> onEnd) {
        this.version = version;
        this.context = context;
        this.part = Collections.max(List.of(hold.dividedBy(PARTS), SHORTEST_PART));
        this.onEnd = onEnd;
    }

    private long clock() {
        return version.nanoTime() - version.services().server().downNanos();
    }

    void start(Member member, Duration left) {
        await(member, clock() + left.toNanos());
    }

    private void await(Member member, long end) {
        Duration left = Collections.max(List.of(Duration.ofNanos(end - clock()), SHORTEST_WAIT));
        Scheduled timer = context.afterForHost(Collections.min(List.of(left, part)), () -> {
            if (end - clock() > 0) {
                await(member, end);
            } else {
                onEnd.accept(member);
            }
        });
        running.put(member, new Hold(end, timer));
    }

    void stop(Member member) {
        Optional.ofNullable(running.remove(member))
                .ifPresent(hold -> hold.timer().cancel());
    }

    /** Empty unless it runs. */
    Optional<Duration> left(Member member) {
        return Optional.ofNullable(running.get(member)).map(hold -> Duration.ofNanos(hold.endNanos() - clock()));
    }

    Optional<Instant> firstEnd() {
        return running.keySet().stream()
                .flatMap(member -> left(member).stream())
                .min(Comparator.naturalOrder())
                .map(version.now()::plus);
    }
}
