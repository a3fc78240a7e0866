package org.simsa.carrier.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.carrier.RelayOperation.DONE;
import static org.simsa.carrier.RelayOperation.KICK;
import static org.simsa.carrier.RelayOperation.REGISTER;
import static org.simsa.carrier.RelayOperation.SEND;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.carrier.QueuedThread;
import org.simsa.carrier.link.CarriedLink;
import org.simsa.core.Core;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.Settings;

/** A student's module under {@code simsa run} stands in for their pushed one of that name. */
class StandInTest {
    private final QueuedThread thread = new QueuedThread();
    private final Router router = new Core(thread, new Settings(Map.of())).router();
    private final RemoteHosts server = new RemoteHosts(router, thread, Map.of());
    private final MockHost pushed = new MockHost(server, "ann", true).with(1, "Race");
    private final MockHost run = new MockHost(server, "ann", false);
    private final MockGuest racer = new MockGuest(router, "racer", "ann:Race");
    private final Directory.ModuleEntry listed = listing().orElseThrow();

    @BeforeEach
    void standIn() {
        pushed.news();
        run.say(REGISTER, 7, "Race", "DRAFT", false);
    }

    @Test
    void aRunTakesTheClientsAndThePushedModuleIsMuted() {
        racer.send("go");
        pushed.say(SEND, 1, racer.id(), "from the pushed one");
        pushed.say(KICK, 1, racer.id());
        run.say(SEND, 7, racer.id(), "from the run");

        assertThat(run.news()).containsExactly("ACCEPTED 7 ann:Race", "JOIN 7 racer", "MESSAGE 7 go");
        assertThat(pushed.news()).containsExactly("LEAVE 1", "HOLD 1 false");
        assertThat(racer.heard).containsExactly("from the run");
        assertThat(listing()).hasValue(new Directory.ModuleEntry(listed.mid(), "ann:Race", "DRAFT"));
    }

    @Test
    void theClientsGoBackWhenTheRunsHostEnds() {
        assertClientsGoBackTo(pushed, run::end);
    }

    @Test
    void theClientsGoBackWhenTheRunEndsItsModule() {
        assertClientsGoBackTo(pushed, () -> run.say(DONE, 7));
    }

    @Test
    void theClientsGoBackWhenTheStudentsTokenIsWithdrawn() {
        assertClientsGoBackTo(pushed, () -> {
            Thread console = new Thread(() -> server.endRunsOf(Set.of("ann")));
            console.start();
            await().pollInterval(Duration.ofMillis(1)).until(() -> console.getState() == Thread.State.WAITING);
            thread.settle();
        });
        assertThat(run.faults).containsExactly("has a token that is no longer valid");
    }

    @Test
    void aPushDuringAStandInWaitsForTheRunToEnd() {
        pushed.end();
        MockHost next = new MockHost(server, "ann", true).with(1, "Race");
        racer.send("still the run's");

        assertThat(next.news()).containsExactly("ACCEPTED 1 ann:Race");
        assertThat(run.news()).endsWith("MESSAGE 7 still the run's");
        assertClientsGoBackTo(next, run::end);
    }

    @Test
    void theModuleEndsWithTheRunIfThePushedHostHasEndedFirst() {
        pushed.end();
        assertThat(racer.heard).isEmpty();

        run.end();
        assertThat(racer.heard).containsExactly("closed: module_ended");
        assertThat(listing()).isEmpty();
    }

    @Test
    void killingTheModuleEndsBoth() {
        router.disconnectModule(listed.mid(), DisconnectReason.ADMINISTRATOR);

        assertThat(run.news()).endsWith("CLOSED 7 ADMINISTRATOR");
        assertThat(pushed.news()).endsWith("CLOSED 1 ADMINISTRATOR");
        assertThat(racer.heard).containsExactly("closed: module_ended");
        run.end();
        assertThat(listing()).isEmpty();
    }

    @Test
    void aSecondRunIsRefusedAndAnotherStudentsIsAnotherModule() {
        MockHost second = new MockHost(server, "ann", false).with(1, "Race");
        MockHost bob = new MockHost(server, "bob", false).with(1, "Race");
        racer.send("go");

        assertThat(second.news()).containsExactly("REFUSED 1 the name ann:Race is in use");
        assertThat(bob.news()).containsExactly("ACCEPTED 1 bob:Race");
        assertThat(run.news()).endsWith("MESSAGE 7 go");
    }

    @Test
    void messagesThatWaitedForTheRunsCreditGoToThePushedModule() {
        racer.send("x".repeat(CarriedLink.CLIENT_WINDOW));
        racer.send("waiting");
        assertThat(racer.paused).isTrue();

        run.end();
        assertThat(pushed.news()).endsWith("JOIN 1 racer", "MESSAGE 1 waiting");
        assertThat(racer.paused).isFalse();
    }

    private void assertClientsGoBackTo(MockHost host, Runnable endOfRun) {
        host.news();
        endOfRun.run();
        racer.send("go");
        host.say(SEND, 1, racer.id(), "back");

        assertThat(host.news()).containsExactly("ACCEPTED 1 ann:Race", "JOIN 1 racer", "MESSAGE 1 go");
        assertThat(racer.heard).containsExactly("back");
        assertThat(listing()).hasValue(listed);
    }

    private Optional<Directory.ModuleEntry> listing() {
        return router.directory().module("ann:Race");
    }
}
