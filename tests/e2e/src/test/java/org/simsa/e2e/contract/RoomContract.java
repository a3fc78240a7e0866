package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.e2e.contract.ServedHost.eventually;
import static org.simsa.e2e.contract.Visitor.END;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rooms, typed messages and shared state. */
interface RoomContract {
    Stage stage();

    @Test
    default void eachRoomHasItsOwnFieldsClientsAndBroadcasts() {
        Player ann = inNewRoom();
        Player bob = beside(ann);
        Player cy = inNewRoom();
        assertThat(List.of(ann.move(1), bob.move(1), cy.move(1))).containsExactly(1, 2, 1);
        ann.visitor.send("say \"hi\"");
        assertThat(List.of(ann.next(), bob.next())).containsOnly("{'type':'said','data':'hi'}");
        assertThat(List.of(ann.call("seated", ""), cy.call("seated", ""))).containsExactly("2", "1");
    }

    @Test
    default void eachRoomHasRandomNumbersOfItsOwn() {
        Player ann = inNewRoom();
        assertThat(List.of(
                        ann.call("roll", ""), ann.call("roll", ""), inNewRoom().call("roll", "")))
                .doesNotHaveDuplicates()
                .allSatisfy(roll -> assertThat(roll).contains(" true"));
    }

    @Test
    default void clientsThatNameNoRoomFillOneAndThenTheNext() {
        List<String> rooms = Stream.generate(() -> new Player(stage(), "").visitor.room())
                .limit(3)
                .toList();
        assertThat(rooms).allMatch(room -> room.startsWith("#"));
        assertThat(rooms.get(0)).isEqualTo(rooms.get(1)).isNotEqualTo(rooms.get(2));
    }

    @Test
    default void aLockedOrFullRoomRefusesWithTheReason() {
        Player ann = inNewRoom();
        ann.call("lock", "");
        assertThatThrownBy(() -> beside(ann))
                .isInstanceOf(Visitor.Refused.class)
                .hasMessageContaining("locked");
        ann.call("unlock", "");
        beside(ann);
        assertThatThrownBy(() -> beside(ann))
                .isInstanceOf(Visitor.Refused.class)
                .hasMessageContaining("full");
    }

    @Test
    default void aTypedMessageIsAnsweredOrRefused() {
        Player ann = inNewRoom();
        assertThat(ann.request("move", "{'piece':'pawn','by':-1}"))
                .isEqualTo("{'type':'error','id':7,'message':'No way back.'}");
        assertThat(ann.request("move", "{'piece':'pawn','by':1.5}")).contains("'error'", "by must be a whole number");
        assertThat(ann.request("fly", "")).contains("'error'", "move");
        assertThat(ann.call("later", "")).isEqualTo("'at last'");
        assertThat(ann.move(1)).isOne();
    }

    @Test
    default void aClientGetsTheWholeStateAndThenPatches() {
        Player ann = inNewRoom();
        assertThat(ann.firstState).isEqualTo("{'type':'state','data':{'places':{}}}");
        ann.move(3);
        assertThat(ann.nextPatch()).isEqualTo(patch("add", 3));
        Player bob = beside(ann);
        assertThat(bob.firstState).isEqualTo("{'type':'state','data':{'places':{'pawn':3}}}");
        bob.move(1);
        assertThat(List.of(ann.nextPatch(), bob.nextPatch())).containsOnly(patch("replace", 4));
    }

    @Test
    default void aRoomEndsWithItsLastClient() {
        Player ann = inNewRoom();
        ann.move(1);
        ann.visitor.leave();
        awaitHistory(ann, "'join leave stop'");
        assertThat(beside(ann).move(1)).isOne();
    }

    @Test
    default void aRoomMayStayWhenEmpty() {
        Player ann = inNewRoom();
        ann.call("stay", "");
        ann.move(1);
        ann.visitor.leave();
        assertThat(ann.next()).isEqualTo(END);
        assertThat(beside(ann).move(1)).isEqualTo(2);
    }

    @Test
    default void closingARoomDisconnectsItsClientsAfterWhatWasSent() {
        Player ann = inNewRoom();
        Player bob = beside(ann);
        ann.visitor.send("close");
        for (Player player : List.of(ann, bob)) {
            assertThat(List.of(player.next(), player.next())).containsExactly("{'type':'said','data':'closing'}", END);
        }
        awaitHistory(ann, "'join join leave leave stop'");
    }

    @Test
    default void aSwapMovesEveryRoomWithItsStateLockAndPatches() throws IOException {
        Player ann = inNewRoom();
        Player cy = inNewRoom();
        ann.move(3);
        assertThat(ann.nextPatch()).isEqualTo(patch("add", 3));
        ann.call("lock", "");

        int version = stage().deploy("Table");
        assertThat(List.of(ann.call("version", ""), cy.call("version", ""))).containsOnly("" + version);
        assertThat(List.of(ann.move(1), cy.move(1))).containsExactly(2, 1);
        assertThat(ann.nextPatch()).isEqualTo(patch("replace", 4));
        assertThatThrownBy(() -> beside(ann)).hasMessageContaining("locked");
    }

    private Player inNewRoom() {
        return new Player(stage(), stage().unique());
    }

    private Player beside(Player other) {
        return new Player(stage(), other.visitor.room());
    }

    /** Waits until the player's room has ended, having heard these callbacks. */
    private void awaitHistory(Player player, String callbacks) {
        Player asker = inNewRoom();
        eventually().until(() -> asker.call("history", "'" + player.visitor.room() + "'"), callbacks::equals);
    }

    private static String patch(String operation, int place) {
        return "{'type':'patch','data':[{'op':'" + operation + "','path':'/places/pawn','value':" + place + "}]}";
    }
}
