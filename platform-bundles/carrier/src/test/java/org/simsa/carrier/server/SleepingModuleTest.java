package org.simsa.carrier.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.carrier.RelayOperation.CALL;
import static org.simsa.carrier.RelayOperation.PLACE;
import static org.simsa.carrier.RelayOperation.SEND;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.simsa.carrier.QueuedThread;
import org.simsa.core.Core;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.Settings;

/** A pushed module stays listed between one host and the next. */
class SleepingModuleTest {
    private final QueuedThread thread = new QueuedThread();
    private final Router router = new Core(thread, new Settings(Map.of("limit.modules", "1"))).router();
    private final RemoteHosts server = new RemoteHosts(router, thread, Map.of());
    private final MockHost first = new MockHost(server, "ann", true).with(1, "Race");
    private final Directory.ModuleEntry listed = listing().orElseThrow();

    @Test
    void aClientWaitsForTheNextHostAndFindsTheSameModule() {
        assertThat(first.sleep()).isTrue();
        MockGuest racer = new MockGuest(router, "racer", "ann:Race");
        assertThat(racer.session).isNull();
        assertThat(first.told).containsExactly("wanted");
        assertThat(server.isAwaited(first)).isTrue();

        MockHost next = new MockHost(server, "ann", true).with(5, "Race");
        int id = router.directory().clientAfter(0).orElseThrow().id();
        next.say(PLACE, 5, id, "");
        racer.send("go");
        next.say(SEND, 5, id, "awake");
        assertThat(next.news()).containsExactly("ACCEPTED 5 ann:Race", "JOIN 5 racer", "MESSAGE 5 go");
        assertThat(racer.heard).containsExactly("awake");
        assertThat(listing()).hasValue(listed);
    }

    @Test
    void aClientKeepsItAwakeButOneOfItsOwnModulesDoesNot() {
        first.say(CALL, 2, "Bot", "bot", "Race", "", "");
        MockGuest racer = new MockGuest(router, "racer", "ann:Race");
        assertThat(first.sleep()).isFalse();

        racer.session.close(DisconnectReason.QUIT);
        assertThat(first.sleep()).isTrue();
        assertThat(server.isAwaited(first)).isFalse();
    }

    @Test
    void aClientWaitsLongerForWakingThanForARoom() {
        first.sleep();
        MockGuest racer = new MockGuest(router, "racer", "ann:Race");
        assertThat(thread.delays).containsExactly(Duration.ofSeconds(60));
        assertThat(racer.heard).isEmpty();
    }

    @Test
    void clientsThatAreRefusedLeaveNothingForTheNextHost() {
        first.sleep();
        MockGuest racer = new MockGuest(router, "racer", "ann:Race");
        server.refuseWaiting(first, "no room");
        assertThat(racer.heard).containsExactly("refused: no room");
        assertThat(server.isAwaited(first)).isFalse();
        assertThat(new MockHost(server, "ann", true).with(1, "Race").news()).containsExactly("ACCEPTED 1 ann:Race");
    }

    @Test
    void theListingFollowsWhatTheStudentHasAndIsOutsideTheLimitOnModules() {
        first.sleep();
        server.listAsleep(first, Map.of("ann:Race", "CHAT", "ann:Quiz", "GAME"));
        assertThat(listing()).hasValue(new Directory.ModuleEntry(listed.mid(), "ann:Race", "CHAT"));
        assertThat(new MockHost(server, "", false).with(1, "Other").news()).containsExactly("ACCEPTED 1 Other");

        server.listAsleep(first, Map.of("ann:Quiz", "GAME"));
        assertThat(listing()).isEmpty();
        assertThat(first.told).isEmpty();

        router.disconnectModule(
                router.directory().module("ann:Quiz").orElseThrow().mid(), DisconnectReason.ADMINISTRATOR);
        assertThat(first.told).containsExactly("ann:Quiz killed");
    }

    @Test
    void aRunStandsInForASleepingModuleAndWakesItForItsClientsWhenItEnds() {
        first.sleep();
        MockHost run = new MockHost(server, "ann", false).with(7, "Race");
        MockGuest racer = new MockGuest(router, "racer", "ann:Race");
        assertThat(first.told).isEmpty();

        run.end();
        racer.send("go");
        assertThat(first.told).containsExactly("wanted");
        assertThat(new MockHost(server, "ann", true).with(1, "Race").news())
                .containsExactly("ACCEPTED 1 ann:Race", "JOIN 1 racer", "MESSAGE 1 go");
    }

    private Optional<Directory.ModuleEntry> listing() {
        return router.directory().module("ann:Race");
    }
}
