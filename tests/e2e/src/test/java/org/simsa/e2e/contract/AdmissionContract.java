package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.e2e.contract.CardPlayer.state;
import static org.simsa.e2e.contract.Visitor.END;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Who gets into a room, and who may watch it. */
interface AdmissionContract {
    Stage stage();

    @Test
    default void theModuleRefusesAClientWithItsOwnReasonOrWithWhatDoesNotFit() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        Joining bob = Joining.player("Bob", ann.how.room());

        assertThatThrownBy(() -> ann.other(bob.with("{'password':'guess'}"))).hasMessageContaining("Wrong password.");
        assertThatThrownBy(() -> ann.other(bob.with("{'password':5}")))
                .hasMessageContaining("options.password must be a string.");
        assertThatThrownBy(() -> ann.other(bob.with("{'pasword':'open'}")))
                .hasMessageContaining("options has no field");

        assertThat(ann.other(bob.with("{'password':'open'}")).ask("events")).isEqualTo("join Ann, join Bob");
    }

    @Test
    default void aRefusedClientLeavesNoRoomBehind() {
        Joining ann = Joining.player("Ann", stage().unique());

        assertThatThrownBy(() -> stage().join("Cards", ann.with("{'password':'guess','stay':true}")))
                .hasMessageContaining("Wrong password.");

        assertThatThrownBy(() -> stage().join("Cards", ann.watching())).hasMessageContaining("there is no room");
    }

    @Test
    default void anUnlistedRoomIsJoinedByItsNameAlone() {
        CardPlayer ann = new CardPlayer(stage(), "Cards", Joining.player("Ann", ""));
        ann.ask("unlist");

        assertThat(ann.other(Joining.player("Bob", "")).visitor.room()).isNotEqualTo(ann.visitor.room());
        assertThat(ann.beside("Cy").ask("events")).isEqualTo("join Ann, join Cy");
    }

    @Test
    default void aRoomThatIsMadeSmallerKeepsItsClients() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer bob = ann.beside("Bob");

        ann.ask("resize", "1");
        assertThat(bob.ask("events")).isEqualTo("join Ann, join Bob");
        bob.visitor.leave();
        ann.awaitEvents("join Ann, join Bob, leave Bob");

        assertThatThrownBy(() -> ann.beside("Cy")).hasMessageContaining("is full");
    }

    @Test
    default void aWatcherSeesTheTableAndTheBroadcastsAndCanDoNothing() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        ann.beside("Bob");
        ann.ask("lock");

        CardPlayer eve = ann.other(Joining.player("Eve", ann.how.room()).watching());
        ann.ask("take", "'secret'");
        ann.ask("say", "'hi'");
        ann.ask("play", "'Ann-ace'");

        assertThat(eve.firstState).isEqualTo(state("", null));
        assertThat(eve.ask("say", "'boo'")).isEqualTo("A watcher may send nothing.");
        assertThat(eve.heard)
                .containsExactly(
                        "{'type':'said','data':'hi'}",
                        "{'type':'patch','data':[{'op':'add','path':'/table/0','value':'Ann-ace'}]}");
        assertThat(ann.ask("events")).isEqualTo("join Ann, join Bob");
        assertThat(ann.ask("ids")).matches("\\[\\d+,\\d+]");
    }

    @Test
    default void watchersAreAdmittedAsSuchAndCounted() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        Joining eve = Joining.player("Eve", ann.how.room()).watching();

        assertThatThrownBy(() -> ann.other(eve.with("{'password':'open'}"))).hasMessageContaining("No peeking.");
        CardPlayer first = ann.other(eve.with("{'password':'peek'}"));
        ann.other(Joining.player("Fay", ann.how.room()).watching());
        assertThatThrownBy(() -> ann.other(Joining.player("Gus", ann.how.room()).watching()))
                .hasMessageContaining("has all the 2 watchers");

        ann.other(eve);
        assertThat(first.next()).isEqualTo(END);
    }

    @Test
    default void aWatcherKeepsNoRoomGoing() {
        CardPlayer ann = new CardPlayer(stage(), "Ann");
        CardPlayer eve = ann.other(Joining.player("Eve", ann.how.room()).watching());

        ann.visitor.leave();

        assertThat(eve.next()).isEqualTo(END);
    }

    @Test
    default void aModuleWithoutWatchersRefusesThem() {
        for (String module : List.of("Probe", "Table")) {
            assertThatThrownBy(() -> stage().join(
                                    module,
                                    Joining.player(stage().unique(), "blue").watching()))
                    .hasMessageContaining("takes no watchers");
        }
    }
}
