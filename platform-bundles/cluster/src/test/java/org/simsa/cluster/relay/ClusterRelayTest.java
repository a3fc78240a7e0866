package org.simsa.cluster.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.RoomStatus;

/** The module runs on {@code first}, and client 5 is connected to {@code second}. */
class ClusterRelayTest {
    private static final Duration PAST_RESEND = Duration.ofMillis(1100);

    private final SimulatedCluster cluster = new SimulatedCluster();
    private final SimulatedCluster.Member first = cluster.addNode();
    private final SimulatedCluster.Member second = cluster.addNode();
    private final SimulatedCluster.Member third = cluster.addNode();
    private ClientInfo client;

    @BeforeEach
    void connect() {
        cluster.place(first, false);
        cluster.run();
        client = second.clients.join(5);
        cluster.run();
        assertThat(first.module.events).containsExactly("join 5");
        first.module.events.clear();
    }

    @Test
    void messagesKeepTheirOrderAcrossBatchesAndComeBeforeTheLeave() {
        List<String> expected = new ArrayList<>();
        for (int number = 0; number < 100; number++) {
            second.clients.deliver(client, "m" + number);
            expected.add("5: m" + number);
            if (number % 7 == 0) {
                cluster.run();
            }
        }
        second.clients.link.leave(client);
        expected.add("leave 5");
        cluster.run();
        assertThat(first.module.events).isEqualTo(expected);
    }

    @Test
    void outputKeepsItsOrderAndReachesOnlyNodesWithClients() {
        ModuleSession session = first.module.session;
        session.admit(5);
        first.module.send(5, "one");
        session.broadcast(ModuleSession.NOBODY, "two".getBytes(UTF_8), 0, 3);
        session.send(new int[] {5}, 1, "three".getBytes(UTF_8), 0, 5);
        session.kick(5);
        cluster.run();
        assertThat(second.clients.events).containsExactly("admit 5", "5: one", "all: two", "5: three", "kick 5");
        assertThat(third.clients.events).isEmpty();
    }

    @Test
    void aClientWithoutCreditWaitsAloneUntilTheModuleTakesItsMessages() {
        ClientInfo other = second.clients.join(6);
        first.module.full = true;
        String message = "x".repeat(1024 - CarriedLink.MESSAGE_OVERHEAD);
        int window = LocationLink.CLIENT_WINDOW / 1024;
        for (int sent = 0; sent < window; sent++) {
            assertThat(second.clients.link.hasRoomFor(client)).isTrue();
            second.clients.deliver(client, message);
        }
        cluster.run();
        assertThat(second.clients.link.hasRoomFor(client)).isFalse();
        assertThat(second.clients.link.hasRoomFor(other)).isTrue();
        assertThat(first.module.events).containsExactly("join 6");

        second.clients.readyCalls = 0;
        first.module.makeRoom();
        cluster.run();
        assertThat(first.module.events).hasSize(1 + window);
        assertThat(second.clients.link.hasRoomFor(client)).isTrue();
        assertThat(second.clients.readyCalls).isPositive();
    }

    @Test
    void waitingClientsTakeTurnsAndLeaveAfterTheirLastMessage() {
        ClientInfo other = second.clients.join(6);
        first.module.full = true;
        second.clients.deliver(client, "a");
        second.clients.deliver(client, "b");
        second.clients.link.leave(client);
        second.clients.deliver(other, "c");
        cluster.run();
        first.module.makeRoom();
        assertThat(first.module.events).containsExactly("join 6", "5: a", "6: c", "5: b", "leave 5");
    }

    @Test
    void nodesThatAskForTheRoomsAtOnceAreAllAnswered() {
        List<RoomStatus> rooms = List.of(new RoomStatus("den", 1, 2, false, false));
        List<List<RoomStatus>> answers = new ArrayList<>();
        second.clients.link.listRooms(answers::add);
        third.clients.link.listRooms(answers::add);
        cluster.run();
        first.module.roomsAnswer.accept(rooms);
        cluster.run();
        assertThat(answers).containsExactly(rooms, rooms);

        second.clients.link.listRooms(answers::add);
        cluster.run();
        first.module.roomsAnswer.accept(List.of());
        cluster.run();
        assertThat(answers).containsExactly(rooms, rooms, List.of());
    }

    @Test
    void aRepeatedBatchIsDeliveredOnce() {
        first.batchesReceived = 0;
        cluster.losesAcknowledgements = true;
        second.clients.deliver(client, "one");
        cluster.run();
        second.clients.deliver(client, "two");
        cluster.losesAcknowledgements = false;
        cluster.pass(PAST_RESEND);
        assertThat(first.batchesReceived).isEqualTo(3);
        assertThat(first.module.events).containsExactly("5: one", "5: two");
        assertThat(second.channels.isIdle()).isTrue();
    }

    @Test
    void aLostBatchIsSentAgainBeforeTheNext() {
        cluster.losesBatches = true;
        second.clients.deliver(client, "one");
        cluster.run();
        cluster.losesBatches = false;
        second.clients.deliver(client, "two");
        cluster.run();
        assertThat(first.module.events).isEmpty();
        cluster.pass(PAST_RESEND);
        assertThat(first.module.events).containsExactly("5: one", "5: two");
    }

    @Test
    void aCongestedChannelPausesTheModuleUntilItDrains() {
        first.module.send(5, "x".repeat(1024 * 1024));
        first.module.send(5, "more");
        assertThat(first.module.paused).isTrue();
        cluster.run();
        assertThat(first.module.paused).isFalse();
        assertThat(second.clients.events).hasSize(2);
    }

    @Test
    void aLocationThatMovesTakesItsStateAndClientsAndLosesNoMessage() {
        cluster.standby = third;
        first.module.full = true;
        second.clients.deliver(client, "before");
        CompletableFuture<Void> drained = first.host.beginHandover();
        cluster.run();
        assertThat(drained).isNotDone();
        assertThat(second.clients.link.hasRoomFor(client)).isFalse();
        first.module.makeRoom();
        assertThat(drained).isCompleted();

        second.clients.deliver(client, "during");
        second.clients.join(6);
        first.module.send(5, "last");
        first.host.handOverState(new byte[] {4, 2});
        first.host.close(DisconnectReason.SHUTDOWN);
        cluster.run();
        cluster.pass(Duration.ofMillis(100));
        third.module.send(5, "next");
        cluster.run();

        assertThat(first.module.events).containsExactly("5: before", "closed SHUTDOWN");
        assertThat(third.inheritedState.getNow(null)).containsExactly(4, 2);
        assertThat(third.module.events).containsExactly("adopt 5", "5: during", "join 6");
        assertThat(second.clients.events).containsExactly("5: last", "5: next");
    }

    @Test
    void theClientsOfALostNodeLeaveAndNoLongerPauseTheModule() {
        second.clients.link.setPaused(true);
        cluster.run();
        assertThat(first.module.paused).isTrue();
        cluster.lose(second);
        assertThat(first.module.events).containsExactly("leave 5");
        assertThat(first.module.paused).isFalse();
    }

    @Test
    void clientsOutlastTheModulesNodeIfAnotherTakesOver() {
        cluster.lose(first);
        second.clients.deliver(client, "meanwhile");
        cluster.place(third, false);
        cluster.run();
        assertThat(third.inheritedState.getNow(null)).isEmpty();
        assertThat(third.module.events).containsExactly("adopt 5", "5: meanwhile");
        assertThat(second.clients.events).isEmpty();
    }

    @Test
    void clientsEndWithTheModulesNodeIfNoneTakesOver() {
        cluster.lose(first);
        cluster.place(null, false);
        cluster.run();
        assertThat(second.clients.events).containsExactly("closed MODULE_ENDED");
    }

    @Test
    void aNodeThatMayNoLongerActSendsNothingForItsModule() {
        first.mayAct = false;
        first.module.send(5, "stale");
        first.module.session.broadcast(ModuleSession.NOBODY, new byte[1], 0, 1);
        cluster.run();
        assertThat(second.clients.events).isEmpty();
    }

    @Test
    void aSuccessorThatDoesNotStartCostsNoMessage() {
        third.starts = false;
        cluster.lose(first);
        second.clients.deliver(client, "meanwhile");
        cluster.place(third, false);
        cluster.run();
        cluster.standby = second;
        third.host.close(DisconnectReason.MODULE_ENDED);
        cluster.run();
        cluster.pass(Duration.ofMillis(100));
        assertThat(third.module.events).containsExactly("adopt 5", "closed MODULE_ENDED");
        assertThat(second.module.events).containsExactly("adopt 5", "5: meanwhile");
    }

    @Test
    void aClientThatIsLostDuringAMoveLeavesOnceAndAtTheSuccessor() {
        cluster.standby = third;
        first.host.beginHandover();
        cluster.lose(second);
        first.host.move(new byte[] {1}, false);
        cluster.run();
        cluster.pass(Duration.ofMillis(100));
        assertThat(first.module.events).containsExactly("closed MODULE_ENDED");
        assertThat(third.module.events).containsExactly("adopt 5", "leave 5");
    }

    @Test
    void aHandoverThatIsCancelledGoesOnWhereItPaused() {
        third.clients.join(6);
        first.host.beginHandover();
        cluster.run();
        second.clients.deliver(client, "paused");
        cluster.lose(third);
        assertThat(first.module.events).containsExactly("join 6");
        first.host.cancelHandover();
        cluster.run();
        assertThat(first.module.events).containsExactly("join 6", "leave 6", "5: paused");
    }

    @Test
    void anotherThreadIsRefused() {
        assertThatThrownBy(CompletableFuture.runAsync(first.relay::tick, task -> new Thread(task).start())::join)
                .hasMessageContaining("must run on the router thread");
    }
}
