package org.simsa.core.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class SendGateTest {
    private final SendGate gate = new SendGate();
    private final List<String> sent = new CopyOnWriteArrayList<>();

    @Test
    void messagesAreHeldUntilItOpensAndDroppedOnceItCloses() {
        send("first");
        send("second");
        assertThat(sent).isEmpty();

        gate.open();
        send("third");
        gate.close();
        send("late");
        assertThat(sent).containsExactly("first", "second", "third");
    }

    @Test
    void aStartThatFailsHasSentNothing() {
        send("first");
        gate.close();
        send("late");

        assertThat(sent).isEmpty();
        assertThat(gate.isClosed()).isTrue();
    }

    @Test
    void aStoppedVersionStaysMuteIfItsStartEndsLate() {
        gate.close();
        gate.open();
        send("late");

        assertThat(sent).isEmpty();
    }

    @Test
    void aStartMayHoldAnEighthOfTheHeap() {
        int piece = (int) (Runtime.getRuntime().maxMemory() / 8 / 100);
        for (int i = 0; i < 99; i++) {
            gate.pass(piece, () -> sent.add("held"));
        }

        assertThatThrownBy(() -> gate.pass(piece, () -> sent.add("too much")))
                .hasMessageContaining("send the rest from a timer");
        gate.open();
        assertThat(sent).hasSize(99).containsOnly("held");
    }

    @Test
    void aMessageSentWhileItOpensDoesNotOvertakeThoseThatWereHeld() throws InterruptedException {
        CompletableFuture<Void> clientsCatchUp = new CompletableFuture<>();
        gate.pass(0, clientsCatchUp::join);
        send("held");
        Thread opener = PacedRouter.beside(gate::open);
        await().pollInterval(Duration.ofMillis(1)).until(() -> opener.getState() == Thread.State.WAITING);
        Thread sender = PacedRouter.beside(() -> send("later"));
        await().pollInterval(Duration.ofMillis(1)).until(() -> sender.getState() != Thread.State.RUNNABLE);

        clientsCatchUp.complete(null);
        opener.join(10_000);
        sender.join(10_000);
        assertThat(sent).containsExactly("held", "later");
    }

    private void send(String text) {
        gate.pass(text.length(), () -> sent.add(text));
    }
}
