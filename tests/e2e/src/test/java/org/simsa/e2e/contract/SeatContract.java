package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.e2e.contract.CardPlayer.state;
import static org.simsa.e2e.contract.Visitor.END;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Players, and the seats that are held for them. */
interface SeatContract {
    Stage stage();

    @Test
    default void aSecretIsTheSamePlayerInOneModuleAndAnotherInTheNext() {
        Joining ann = Joining.player(stage().unique(), "");
        String player = stage().join("Probe", ann).ask("player");

        assertThat(player).matches("[0-9a-f]{32}").isNotEqualTo(ann.secret());
        assertThat(stage().join("Probe", ann.named(stage().unique())).ask("player"))
                .isEqualTo(player);
        assertThat(List.of(
                        player,
                        stage().join("Other", ann.named(stage().unique())).ask("player"),
                        stage().join("Probe").ask("player"),
                        stage().join("Probe").ask("player")))
                .doesNotHaveDuplicates();
    }

    @Test
    default void withoutAHoldASecretGivesNoRightToAName() {
        Joining ann = Joining.player(stage().unique(), "");
        stage().join("Probe", ann);

        assertThatThrownBy(() -> stage().join("Probe", ann)).isInstanceOf(Visitor.Refused.class);
    }

    @Test
    default void aPlayerWhoDropsTakesTheSameSeatBackPastTheLockAndThePassword() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer bob = ann.beside("Bob");
        String identity = ann.ask("me");
        ann.ask("take", "'king'");
        ann.ask("lock");

        ann.visitor.drop();
        bob.awaitEvents("join Ann, join Bob, away Ann");
        bob.ask("play", "'Bob-ace'");
        CardPlayer again = ann.other(ann.how.named("Anna").in("").with("{'password':'wrong'}"));

        assertThat(again.firstState).isEqualTo(state("'Bob-ace'", "'Ann-ace','king'"));
        assertThat(again.ask("me")).isEqualTo(identity).isEqualTo(again.visitor.id() + " Ann");
        assertThat(again.visitor.room()).isEqualTo(ann.how.room());
        assertThat(again.ask("events")).isEqualTo("join Ann, join Bob, away Ann, back Ann");
    }

    @Test
    default void aHeldSeatCountsAndKeepsItsName() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer bob = ann.beside("Bob");
        ann.visitor.drop();
        bob.awaitEvents("join Ann, join Bob, away Ann");

        assertThatThrownBy(() -> bob.beside("Cy")).hasMessageContaining("is full");
        bob.ask("resize", "3");
        assertThatThrownBy(() -> bob.beside("ANN")).hasMessageContaining("the name ANN is in use in the room");
        assertThat(bob.beside("Cy").ask("ids")).matches("\\[\\d+,\\d+,\\d+]");
    }

    @Test
    default void aNewerConnectionReplacesTheOlderOne() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");

        CardPlayer newer = ann.other(ann.how);

        assertThat(ann.next()).isEqualTo(END);
        assertThat(newer.ask("events")).isEqualTo("join Ann, away Ann, back Ann");
    }

    @Test
    default void aLinkThatBreaksAndASeatTakenMeanwhileAreOneAbsence() {
        CardPlayer bob = new CardPlayer(stage(), "Bob");
        CardPlayer ann = bob.other(Joining.player("Ann", bob.how.room()).resuming());

        ann.visitor.dropLink();
        bob.awaitEvents("join Bob, join Ann, away Ann");

        assertThat(ann.other(ann.how).ask("events")).isEqualTo("join Bob, join Ann, away Ann, back Ann");
    }

    @Test
    default void leavingAndBeingKickedGiveTheSeatUp() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer bob = ann.beside("Bob");
        bob.visitor.leave();
        ann.awaitEvents("join Ann, join Bob, leave Bob");

        CardPlayer connected = ann.other(bob.how);
        ann.ask("kick", "'Bob'");
        connected.await(END);
        ann.other(bob.how).visitor.drop();
        ann.awaitEvents("join Ann, join Bob, leave Bob, join Bob, leave Bob, join Bob, away Bob");
        ann.ask("kick", "'Bob'");

        assertThat(ann.other(bob.how).ask("events")).endsWith("away Bob, leave Bob, join Bob");
    }

    @Test
    default void aSeatIsGivenUpAtTheEndOfItsHold() {
        CardPlayer ann = new CardPlayer(stage(), "Brief", Joining.player("Ann", stage().unique()));
        CardPlayer bob = ann.beside("Bob");

        bob.visitor.drop();
        stage().host.letPass(Duration.ofSeconds(1));

        ann.awaitEvents("join Ann, join Bob, away Bob, leave Bob");
        assertThat(ann.other(bob.how).visitor.id()).isNotEqualTo(bob.visitor.id());
    }

    @Test
    default void aNameNeedOnlyBeFreeInItsRoomAndMatchmakingSkipsARoomThatHasIt() {
        String name = stage().unique();
        stage().join("Probe", name, "", false);

        CardPlayer first = new CardPlayer(stage(), "Cards", Joining.player(name, ""));
        CardPlayer second = first.other(Joining.player(name, ""));

        assertThat(second.visitor.room()).isNotEqualTo(first.visitor.room());
        assertThat(first.other(Joining.player("Bob", "")).visitor.room()).isEqualTo(first.visitor.room());
    }

    @Test
    default void aSecretThatNamesAnotherRoomGetsASecondSeat() {
        CardPlayer here = new CardPlayer(stage(), "Ann");

        CardPlayer there = here.other(here.how.in(stage().unique()));

        assertThat(List.of(here.ask("events"), there.ask("events"))).containsOnly("join Ann");
        assertThat(there.ask("player")).isEqualTo(here.ask("player"));
    }

    @Test
    default void seatsAndWatchersOutlastASwap() throws IOException {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer bob = ann.beside("Bob");
        CardPlayer eve = ann.other(Joining.player("Eve", ann.how.room()).watching());
        ann.visitor.drop();
        bob.awaitEvents("join Ann, join Bob, away Ann");

        int version = stage().deploy("Cards");

        assertThat(bob.await("'state'")).isEqualTo(state("", "'Bob-ace'"));
        CardPlayer again = ann.other(ann.how);
        assertThat(List.of(again.ask("version"), again.ask("me"), again.ask("events")))
                .containsExactly("" + version, ann.visitor.id() + " Ann", "join Ann, join Bob, away Ann, back Ann");
        again.ask("play", "'Ann-ace'");
        assertThat(eve.await("'patch'"))
                .isEqualTo("{'type':'patch','data':[{'op':'add','path':'/table/0','value':'Ann-ace'}]}");
    }

    @Test
    default void seatsOutlastAStopEvenInARoomWithoutAName() throws IOException {
        stage().needs(Ability.LASTING_STATE);
        CardPlayer ann = new CardPlayer(stage(), "Cards", Joining.player("Ann", ""));
        CardPlayer bob = ann.beside("Bob");
        String player = ann.ask("player");
        ann.ask("play", "'Ann-ace'");
        ann.ask("resize", "3");

        stage().host.stopAndStart("Cards");

        CardPlayer again = ann.other(ann.how);
        assertThat(again.firstState).isEqualTo(state("'Ann-ace'", ""));
        assertThat(List.of(again.ask("me"), again.ask("player"))).containsExactly(ann.visitor.id() + " Ann", player);
        assertThat(again.ask("events")).isEqualTo("join Ann, join Bob, away Ann, away Bob, back Ann");
        assertThat(List.of(
                        again.beside("Cy").visitor.id(),
                        again.other(bob.how).visitor.id(),
                        again.visitor.id()))
                .doesNotHaveDuplicates()
                .contains(bob.visitor.id());
    }

    @Test
    default void aModuleIsAPlayerInTheRoomThatItNamesUntilItCloses() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        Visitor bot = stage().join("Probe").send("enter Cards Bot " + ann.how.room());

        assertThat(bot.next()).contains("\"hand\":[\"Bot-ace\"]");
        assertThat(stage().join("Other").ask("enter Cards Cy " + ann.how.room()))
                .matches("refused .* is full");
        bot.send("close");
        ann.awaitEvents("join Ann, join Bot, leave Bot");
    }
}
