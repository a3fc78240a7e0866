package org.simsa.modules.mq.protocol;

import java.time.Duration;
import java.util.stream.Stream;
import org.simsa.api.ModuleContext;
import org.simsa.modules.mq.wire.ErrorId;

/** Closes a worker that holds a job past its queue's ACKTIME, which returns its jobs and ends its requests for more. */
final class AckDeadlines {
    private static final int TICKS_PER_SECOND = 2;

    private final ModuleContext context;
    private final Queues queues;
    private boolean ticking;

    AckDeadlines(ModuleContext context, Queues queues) {
        this.context = context;
        this.queues = queues;
    }

    /** Runs a timer for as long as some queue has a deadline. */
    void watch() {
        if (!ticking && timedQueues().findAny().isPresent()) {
            ticking = true;
            context.after(Duration.ofSeconds(1).dividedBy(TICKS_PER_SECOND), this::tick);
        }
    }

    private Stream<Queues.Definition> timedQueues() {
        return queues.all().stream().filter(queue -> queue.options().ackSeconds() > 0);
    }

    private void tick() {
        ticking = false;
        watch();
        timedQueues().forEach(queue -> queues.membersOf(queue.name()).forEach(member -> check(member, queue)));
    }

    private static void check(MqSession member, Queues.Definition queue) {
        long seconds = queue.options().ackSeconds();
        Queues.readerOf(member, queue.name())
                .ifPresent(reader -> reader.ageAndFindOverdue(seconds * TICKS_PER_SECOND)
                        .ifPresent(id -> member.peer.dismiss(
                                ErrorId.ECLOSED,
                                "Message " + id + " of " + queue.name() + " was not acknowledged in " + seconds
                                        + " s (ACKTIME).")));
    }
}
