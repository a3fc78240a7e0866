package org.simsa.core.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Message;

class OutboxTest {
    private static final Message PAGE = Message.of("x".repeat(256 * 1024));

    private final PacedRouter router = new PacedRouter();
    private final NotingSession session = new NotingSession();
    private final Outbox outbox = new Outbox(router);

    @BeforeEach
    void open() {
        outbox.open(session);
    }

    @Test
    void allKindsOfOutputKeepTheirOrder() {
        outbox.send(1, Message.of("one"));
        outbox.broadcast(2, Message.of("all"));
        outbox.inOrder(to -> to.kick(1));
        outbox.send(new int[] {2, 3}, Message.of("some"));
        outbox.send(2, Message.of(""));

        assertThat(routed()).containsExactly("1: one", "all but 2: all", "kick 1", "[2, 3]: some", "2: ");
    }

    @Test
    void whatIsSentBeforeItOpensIsDropped() {
        Outbox unopened = new Outbox(router);
        unopened.send(1, Message.of("early"));
        unopened.open(session);
        unopened.send(1, Message.of("in time"));

        assertThat(routed()).containsExactly("1: in time");
    }

    @Test
    void anEntryThatThrowsCostsNoOtherItsMessage() {
        outbox.inOrder(to -> {
            throw new IllegalStateException("on purpose");
        });
        outbox.send(1, Message.of("next"));

        assertThat(routed()).containsExactly("1: next");
    }

    @Test
    void outputIsGatheredUntilTheLastGathererIsDone() {
        outbox.setGathering(true);
        outbox.setGathering(true);
        outbox.send(1, Message.of("a"));
        outbox.setGathering(false);
        assertThat(routed()).isEmpty();

        outbox.setGathering(false);
        assertThat(routed()).containsExactly("1: a");
    }

    @Test
    void gatheringEndsWithItsTimerOrAFullPage() {
        outbox.setGathering(true);
        outbox.send(1, Message.of("a"));
        router.ringTimers();
        assertThat(session.notes).containsExactly("1: a");

        outbox.send(1, PAGE);
        assertThat(routed()).hasSize(2);
    }

    @Test
    void aFullPageHoldsItsSenderUntilThePauseEnds() {
        Thread sender = blockedSender(() -> outbox.send(2, Message.of("late")));
        assertThat(routed()).isEmpty();

        outbox.setPaused(false);
        router.endBatch();
        until(() -> !sender.isAlive());
        assertThat(routed()).hasSize(2).endsWith("2: late");
    }

    @Test
    void anInterruptedSenderKeepsItsMessageAndItsInterrupt() {
        AtomicBoolean interrupted = new AtomicBoolean();
        Thread sender = blockedSender(() -> {
            Thread.currentThread().interrupt();
            outbox.send(2, Message.of("late"));
            interrupted.set(Thread.interrupted());
        });

        outbox.setPaused(false);
        router.endBatch();
        until(() -> !sender.isAlive());
        assertThat(routed()).hasSize(2).endsWith("2: late");
        assertThat(interrupted).isTrue();
    }

    @Test
    void closingDeliversWhatIsLeftAndFreesWhoWaits() {
        Thread sender = blockedSender(() -> outbox.send(2, Message.of("late")));

        outbox.close();
        assertThat(session.notes).hasSize(1);
        until(() -> !sender.isAlive());
        outbox.setPaused(false);
        assertThat(routed()).hasSize(1);
    }

    @Test
    void messagesOfSeveralThreadsArriveOnceAndInEachThreadsOrder() throws InterruptedException {
        List<String> texts =
                IntStream.range(0, 3000).mapToObj(i -> i + "x".repeat(i % 500)).toList();
        IntStream.range(0, 4)
                .forEach(id -> PacedRouter.beside(() -> {
                    for (String text : texts) {
                        outbox.setGathering(true);
                        outbox.send(id, Message.of(text));
                        outbox.setGathering(false);
                    }
                }));
        router.runUntil(() -> session.notes.size() >= 4 * texts.size());

        for (int id = 0; id < 4; id++) {
            String prefix = id + ": ";
            assertThat(routed().stream().filter(note -> note.startsWith(prefix)).toList())
                    .isEqualTo(texts.stream().map(prefix::concat).toList());
        }
    }

    private Thread blockedSender(Runnable send) {
        outbox.setPaused(true);
        outbox.send(1, PAGE);
        Thread sender = PacedRouter.beside(send);
        until(() -> sender.getState() == Thread.State.WAITING);
        return sender;
    }

    private List<String> routed() {
        router.endBatch();
        return session.notes;
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(1)).until(condition);
    }
}
