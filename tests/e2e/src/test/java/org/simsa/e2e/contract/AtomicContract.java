package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.CardPlayer.state;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Callbacks that happen wholly or not at all, and updates of the store. */
interface AtomicContract {
    Stage stage();

    @Test
    default void aCallbackThatThrowsLeavesNoTrace() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        String key = stage().unique();
        ann.ask("count", "'" + key + "'");

        assertThat(ann.ask("wreck", "'" + key + "'")).isEqualTo("Undone at 2 wrecked true");
        assertThat(ann.ask("play", "'five'")).isEqualTo("You do not hold that card.");

        assertThat(ann.beside("Bob").firstState).isEqualTo(state("", "'Bob-ace'"));
        assertThat(List.of(ann.ask("get", "'" + key + "'"), ann.ask("get", "'" + key + "put'"), ann.ask("events")))
                .containsExactly("1", "nothing", "join Ann, join Bob");
        assertThat(ann.heard).isEmpty();
        assertThat(ann.ask("play", "'Ann-ace'")).isEmpty();
    }

    @Test
    default void aTimerStillHoldsTheKeptObjectAfterACallbackIsUndone() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");

        ann.visitor.send("bet", "wreck " + stage().unique());
        stage().host.letPass(Duration.ofMillis(200));

        assertThat(ann.await("'pot'")).isEqualTo("{'type':'pot','data':'1 1'}");
    }

    @Test
    default void eachRequestsPatchComesBeforeItsReply() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");

        IntStream.range(0, 20).forEach(n -> ann.send("take", "'" + n + "'"));

        for (int n = 0; n < 20; n++) {
            assertThat(ann.next()).startsWith("{'type':'patch'").endsWith("'value':'" + n + "'}]}");
            assertThat(ann.next()).isEqualTo("{'type':'reply','id':7}");
        }
    }

    @Test
    default void theReplyComesEvenIfTheStateCannotBeSent() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");

        assertThat(ann.ask("spoil")).isEmpty();
        ann.ask("mend");

        assertThat(ann.heard)
                .containsExactly(
                        "{'type':'error','message':'the @Shared field oddity cannot be sent as JSON: it holds a lambda.'}",
                        state("", "'Ann-ace'"));
    }

    @Test
    default void updatesFromManyRoomsAreAllCountedAndUndoneOnesAreNot() {
        String key = "'" + stage().unique() + "'";
        List<CardPlayer> players =
                Stream.generate(() -> new CardPlayer(stage(), "Ann")).limit(4).toList();

        for (int round = 0; round < 10; round++) {
            for (CardPlayer player : players) {
                player.send(player.equals(players.get(0)) ? "wreck" : "count", key);
            }
        }

        players.forEach(player -> IntStream.range(0, 10).forEach(round -> player.await("'id':7")));
        assertThat(players.get(0).ask("get", key)).isEqualTo("30");
    }

    @Test
    default void aModuleWithoutTheMarkUpdatesToo() {
        String key = stage().unique();

        assertThat(stage().join("Probe")
                        .send("store update " + key + " a", "store update " + key + " b", "store get " + key)
                        .next(3))
                .containsExactly("a", "ab", "ab");
    }
}
