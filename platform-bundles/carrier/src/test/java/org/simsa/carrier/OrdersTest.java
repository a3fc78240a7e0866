package org.simsa.carrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.carrier.RelayOperation.ANSWER;
import static org.simsa.carrier.RelayOperation.ORDER;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.spi.AdminException;

/** Two carriers that are joined end to end. */
class OrdersTest {
    private static final int LARGEST = 10_000;

    public interface Errands {
        byte[] echo(byte[] bytes);

        String repeat(String text, int times);

        void refuse(String sentence);
    }

    private final QueuedThread thread = new QueuedThread();
    private final List<String> faults = new ArrayList<>();
    private final List<Runnable> begun = new ArrayList<>();
    private final Carrier giver = new Carrier(thread, new Crossover(true), () -> LARGEST);
    private final Carrier taker = new Carrier(thread, new Crossover(false), () -> LARGEST);
    private final Errands errands = errands(() -> {});
    private boolean giverReads = true;

    @BeforeEach
    void serveAtOnce() {
        serveOn(Runnable::run);
    }

    @Test
    void argumentsGoOverAndTheResultComesBack() {
        assertThat(errands.repeat("\u00e5\ud83d\ude00", 2)).isEqualTo("\u00e5\ud83d\ude00\u00e5\ud83d\ude00");
        assertThat(errands.repeat("a", 0)).isEmpty();
        assertThat(errands.echo(new byte[] {0, -1})).containsExactly(0, -1);
    }

    @Test
    void aFailureComesBackAsASentence() {
        assertRefused(() -> errands.refuse("There is no such room."), "There is no such room.");
        assertRefused(() -> errands.repeat("a", -1), "java.lang.IllegalArgumentException: count is negative: -1.");
        assertThat(errands.repeat("a", 1)).isEqualTo("a");
    }

    @Test
    void aFailureWithoutWordsIsStillAFailure() {
        assertThatThrownBy(() -> errands.refuse("")).isInstanceOf(AdminException.class);
    }

    @Test
    void anOrderOrAnAnswerThatIsTooLargeFailsAlone() {
        String sentence = "A message between the server and a JVM may have 10000 bytes, not ";
        assertRefused(() -> errands.echo(new byte[LARGEST]), sentence + "10012.");
        assertRefused(() -> errands.repeat("a", LARGEST), sentence + "10008.");
        assertThat(errands.repeat("a", 1)).isEqualTo("a");
    }

    @Test
    void anAnswerOfAnotherShapeFailsItsOrderAndOneToNoOrderIsIgnored() {
        serveOn(begun::add);
        Errands misanswered = errands(() -> {
            taker.say(ANSWER, 99).add("Not asked for.");
            taker.say(ANSWER, 1).add("").add(true);
        });

        assertRefused(() -> misanswered.repeat("a", 1), "The answer to 'repeat' cannot be read.");
        assertThat(faults).isEmpty();
    }

    @Test
    void anUnknownOrderEndsTheCarrier() {
        giver.say(ORDER, 1).add("getClass");
        thread.settle();

        assertThat(faults).singleElement().asString().contains("there is no such order");
    }

    @Test
    void tooManyOrdersAtOnceEndTheCarrier() {
        serveOn(begun::add);
        order(64, "a");
        assertThat(faults).isEmpty();

        order(1, "a");
        assertThat(begun).hasSize(64);
        assertThat(faults).singleElement().asString().contains("too many orders at once");
    }

    @Test
    void unansweredOrdersShareTheLimitOfOne() {
        serveOn(begun::add);
        order(2, "a".repeat(LARGEST / 2));

        assertThat(begun).hasSize(1);
        assertThat(faults).singleElement().asString().contains("too many orders at once");
    }

    @Test
    void answeredOrdersCountNoLonger() {
        for (int i = 0; i < 200; i++) {
            assertThat(errands.echo(new byte[LARGEST / 2])).hasSize(LARGEST / 2);
        }
    }

    @Test
    void anOrderKeepsItsArgumentsWhileItWaits() {
        serveOn(begun::add);
        Errands slow = errands(() -> begun.forEach(Runnable::run));

        assertThat(slow.repeat("kept", 1)).isEqualTo("kept");
    }

    @Test
    void answersDoNotPileUpForAPeerThatOrdersAndNeverReads() {
        giverReads = false;
        for (int i = 0; i < 2000 && taker.isOpen(); i++) {
            order(1, "a".repeat(LARGEST / 2));
        }

        assertThat(taker.pendingBytes()).isLessThan(4 << 20);
    }

    @Test
    void endingFailsTheOrderThatWaitsAndAllLaterOnes() {
        serveOn(begun::add);
        Errands ended = errands(() -> giver.orders().end("The JVM has ended."));

        assertRefused(() -> ended.repeat("a", 1), "The JVM has ended.");
        assertRefused(() -> errands.repeat("a", 1), "The JVM has ended.");
        assertThat(begun).hasSize(1);
    }

    /** @param meanwhile runs when the order has arrived */
    private Errands errands(Runnable meanwhile) {
        return giver.orders().of(Errands.class, answer -> {
            thread.settle();
            meanwhile.run();
            thread.settle();
            assertThat(answer).isDone();
        });
    }

    private void order(int count, String text) {
        for (int i = 0; i < count; i++) {
            giver.say(ORDER, i).add("repeat").add(text).add(1L);
        }
        thread.settle();
    }

    private void serveOn(Executor executor) {
        taker.orders().serve(Errands.class, new ErrandRunner(), executor);
    }

    private static void assertRefused(Runnable order, String sentence) {
        assertThatThrownBy(order::run).isInstanceOf(AdminException.class).hasMessage(sentence);
    }

    private static final class ErrandRunner implements Errands {
        @Override
        public byte[] echo(byte[] bytes) {
            return bytes;
        }

        @Override
        public String repeat(String text, int times) {
            return text.repeat(times);
        }

        @Override
        public void refuse(String sentence) {
            throw new AdminException(sentence);
        }
    }

    private final class Crossover implements Carrier.Transport {
        private final boolean toTaker;

        Crossover(boolean toTaker) {
            this.toTaker = toTaker;
        }

        @Override
        public void write(byte[] batch, Runnable written) {
            if (toTaker || giverReads) {
                (toTaker ? taker : giver).receive(batch, 0, batch.length);
                // A transport uses its buffer again.
                Arrays.fill(batch, (byte) -1);
                thread.execute(written);
            }
        }

        @Override
        public void fail(String reason) {
            faults.add(reason);
        }
    }
}
