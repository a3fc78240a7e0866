package org.simsa.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each rule must be able to fail. */
class HistoryTest {
    private static History.Answer answer(String token, long sentAt, long answeredAt, String detail) {
        return new History.Answer(token, sentAt, answeredAt, detail);
    }

    @Test
    void anInstanceMayAnswerLateButNotWhatWasSentAfterItsSuccessorAnswered() {
        History.Answer first = answer("a.1", 0, 1, "old");
        History.Answer successor = answer("b.1", 4, 5, "new");
        assertThat(History.checkSeen(List.of(first, successor, answer("a.2", 2, 9, "old"))))
                .isEmpty();
        assertThat(History.checkSeen(List.of(first, successor, answer("a.2", 6, 7, "old"))))
                .containsExactly("two instances answered at once: new and old");
    }

    @Test
    void aRequestThatIsSeenTwiceOrLateIsFound() {
        History.Answer first = answer("a.1", 0, 1, "x");
        assertThat(History.checkSeen(List.of(first, first))).hasSize(1);
        assertThat(History.checkSeen(List.of(answer("a.2", 0, 1, "x"), first))).hasSize(1);
    }

    @Test
    void aWriteThatIsOverwrittenOrForgottenIsFound() {
        List<History.Answer> writes = List.of(answer("a.1", 1, 2, "105"));
        assertThat(History.checkStored(writes, answer("", 0, 0, "104"), Map.of("entry/105", "a.1", "count", "105")))
                .isEmpty();
        assertThat(History.checkStored(writes, answer("", 0, 0, "104"), Map.of("entry/105", "a.1", "count", "5")))
                .containsExactly("a write was lost: 105 was acknowledged, and the store holds 5");
        assertThat(History.checkStored(writes, answer("", 0, 0, "104"), Map.of("entry/105", "b.7", "count", "105")))
                .hasSize(1);
        assertThat(History.checkStored(writes, answer("", 0, 0, "105"), Map.of("entry/105", "a.1", "count", "105")))
                .hasSize(1);
        assertThat(History.checkStored(writes, answer("", 0, 3, "106"), Map.of("entry/105", "a.1", "count", "106")))
                .as("two writes that overlap may be acknowledged in any order")
                .isEmpty();
    }

    @Test
    void aMessageThatIsLostDoubledOrReorderedIsFound() {
        List<History.Answer> sent = List.of(answer("q.1", 0, 1, ""), answer("q.3", 2, 3, ""));
        assertThat(History.checkQueue(sent, List.of("q.1", "q.3", "q.2"))).isEmpty();
        assertThat(History.checkQueue(sent, List.of("q.1"))).hasSize(1);
        assertThat(History.checkQueue(sent, List.of("q.3", "q.1"))).hasSize(1);
        assertThat(History.checkQueue(sent, List.of("q.1", "q.1", "q.3"))).hasSize(1);
        assertThat(History.checkQueue(sent, List.of("q.1", "q.2", "q.2", "q.3")))
                .isNotEmpty();
    }

    @Test
    void aGapAtEitherEndCounts() {
        List<History.Answer> answers = List.of(answer("a.1", 0, 7, ""), answer("a.2", 0, 9, ""));
        assertThat(History.longestGap(answers, 0, 10)).isEqualTo(7);
        assertThat(History.longestGap(answers, 6, 30)).isEqualTo(21);
    }
}
