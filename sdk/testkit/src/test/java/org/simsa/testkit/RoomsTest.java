package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.testkit.Versions.compile;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.api.TypedModule;

class RoomsTest {
    private final TestServer server = new TestServer();
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final CountDownLatch unstuck = new CountDownLatch(1);
    private volatile Thread stuckThread;
    private final TestModule module = server.deploy(Race::new);

    @ModuleInfo(name = "Race")
    @Rooms(size = 2)
    class Race implements TypedModule {
        @Shared
        Map<String, Integer> steps = new HashMap<>();

        @Keep
        int ticks;

        ModuleContext context;

        @Override
        public void onStart(ModuleContext started) {
            context = started;
            context.every(Duration.ofSeconds(1), () -> ticks++);
        }

        @Override
        public void onJoin(Client client) {
            if (client.name().equals("Loner")) {
                context.room().lock();
            }
        }

        @Override
        public void onAway(Client client) {
            context.broadcastExcept(client, "away", client);
        }

        @Override
        public void onLeave(Client client) {
            events.add(client.name() + " left " + context.room().name());
        }

        @Override
        public void onStop() {
            events.add("stopped " + context.room().name());
        }

        @On
        int step(Client from, int by) {
            return steps.merge(from.name(), by, Integer::sum);
        }

        @On
        List<Object> look(Client from) {
            return List.of(ticks, context.clients().stream().map(Client::name).toList());
        }

        @On
        void stay(Client from, boolean stay) {
            context.room().stayWhenEmpty(stay);
        }

        @On
        void close(Client from) {
            steps.put("over", 1);
            context.room().close();
        }

        @On
        void hang(Client from) throws InterruptedException {
            stuckThread = Thread.currentThread();
            unstuck.await();
        }
    }

    @AfterEach
    void stop() {
        unstuck.countDown();
        server.close();
    }

    @Test
    void aClientGetsTheFullestOpenUnnamedRoom() {
        TestClient named = module.join("Named", "lobby");
        TestClient ann = module.join("Ann");
        TestClient bob = module.join("Bob");
        TestClient cy = module.join("Cy");
        assertThat(Stream.of(named, ann, bob, cy).map(TestClient::room)).containsExactly("lobby", "#1", "#1", "#2");
        ann.request("step", 3);
        assertThat(bob.state()).isEqualTo(Map.of("steps", Map.of("Ann", 3)));
        assertThat(cy.state()).isEqualTo(Map.of("steps", Map.of()));
        assertThat(cy.request("look")).isEqualTo(List.of(0, List.of("Cy")));
        assertThat(module.join("Di", "#2").room()).isEqualTo("#2");
    }

    @Test
    void aFullLockedOrUnknownRoomRefusesWithItsReason() {
        module.join("Ann", "duel");
        module.join("Bob", "DUEL");
        module.join("Loner", "den");
        assertThatThrownBy(() -> module.join("Cy", "duel")).hasMessageContaining("the room duel is full");
        assertThatThrownBy(() -> module.join("Cy", "den")).hasMessageContaining("the room den is locked");
        assertThatThrownBy(() -> module.join("Cy", "#9")).hasMessageContaining("there is no room #9");
        server.set("module.room-limit", "2");
        assertThatThrownBy(() -> module.join("Cy")).hasMessageContaining("module.room-limit");
        assertThat(events).isEmpty();
    }

    @Test
    void anEmptyRoomEndsUnlessItStaysAndAClosedOneSendsItsLastState() {
        module.join("Ann", "a").leave();
        TestClient bob = module.join("Bob", "b");
        bob.request("stay", true);
        bob.leave();
        TestClient cy = module.join("Cy", "c");
        cy.send("close");
        assertThat(cy.isConnected()).isFalse();
        assertThat(cy.state()).isEqualTo(Map.of("steps", Map.of("over", 1)));
        assertThat(events).containsExactly("Ann left a", "stopped a", "Bob left b", "Cy left c", "stopped c");
        assertThat(module.rooms()).containsExactly("b");
    }

    @Test
    void aSwapMovesEveryRoomWithItsClientsLockAndTimers() {
        TestClient ann = module.join("Ann");
        server.advance(Duration.ofSeconds(2));
        TestClient loner = module.join("Loner", "den");
        ann.request("step", 1);
        ann.received();
        module.swap();
        server.advance(Duration.ofSeconds(1));
        assertThat(ann.received()).isEmpty();
        assertThat(ann.request("step", 1)).isEqualTo(2);
        assertThat(ann.request("look")).isEqualTo(List.of(3, List.of("Ann")));
        assertThat(loner.request("look")).isEqualTo(List.of(1, List.of("Loner")));
        assertThatThrownBy(() -> module.join("Cy", "den")).hasMessageContaining("locked");
        assertThat(module.join("Bob").state()).isEqualTo(ann.state());
    }

    @Test
    void oneRoomThatCannotStartKeepsAllOnTheOldVersion() {
        String source = """
                @ModuleInfo(name = "Game") @Rooms public class Game implements TypedModule {
                  public void onStart(ModuleContext c) { %s }
                  @On String version(Client from) { return "%s"; }
                }""";
        TestModule game = server.deploy(compile(source.formatted("", "old")));
        TestClient ann = game.join("Ann", "a");
        TestClient bob = game.join("Bob", "b");
        String failing = "c.broadcast(\"new\"); if (c.room().name().equals(\"b\")) throw new Error(\"no\");";
        assertThatThrownBy(() -> game.swap(compile(source.formatted(failing, "new"))))
                .hasMessageContaining("no");
        assertThat(List.of(ann.request("version"), bob.request("version"))).containsOnly("old");
        assertThat(ann.received()).isEmpty();
    }

    @Test
    void aStuckRoomHoldsUpNoOtherAndAloneStartsAfreshInASwap() throws InterruptedException {
        server.set("module.callback-time", "100ms").set("module.stuck-time", "100ms");
        TestClient ann = module.join("Ann", "stuck");
        TestClient bob = module.join("Bob", "fine");
        ann.request("step", 5);
        ann.send("hang");
        assertThat(bob.request("step", 1)).isEqualTo(1);
        module.swap();
        // Its interruption is the server's doing, and no failure of the module.
        stuckThread.join();
        assertThat(bob.request("step", 1)).isEqualTo(2);
        assertThat(ann.request("step", 1)).isEqualTo(1);
        assertThat(ann.state()).isEqualTo(Map.of("steps", Map.of("Ann", 1)));
    }

    @Test
    void aDroppedLinkMissesNoPatch() {
        TestClient ann = module.join("Ann");
        TestClient bob = module.join("Bob");
        ann.received();
        bob.dropLink();
        assertThat(ann.received())
                .containsExactly("{\"type\":\"away\",\"data\":{\"id\":" + bob.id() + ",\"name\":\"Bob\"}}");
        ann.request("step", 1);
        module.swap();
        ann.request("step", 1);
        assertThat(bob.state()).isEqualTo(Map.of("steps", Map.of()));
        bob.resume();
        assertThat(bob.state()).isEqualTo(Map.of("steps", Map.of("Ann", 2)));
    }

    @Test
    void afterARestartANamedRoomWaitsAMinuteAndOneThatStaysForGood() {
        module.join("Ann", "match").request("step", 4);
        module.join("Bob", "world").request("stay", true);
        module.join("Cy", "forgotten");
        module.join("Di");
        server.restart();
        assertThat(events).contains("Ann left match", "Bob left world");
        assertThat(module.join("Ann", "match").state()).isEqualTo(Map.of("steps", Map.of("Ann", 4)));
        server.advance(Duration.ofMinutes(1));
        assertThat(module.rooms()).containsExactlyInAnyOrder("match", "world");
        server.restart();
        assertThat(module.rooms()).containsExactlyInAnyOrder("match", "world");
    }

    @Test
    void aSwapKeepsANameThatEndsWithAWideSpace() {
        module.join("Ann", "den");
        module.join("Bob", "den\u3000");
        module.swap();
        assertThat(module.rooms()).containsExactly("den", "den\u3000");
    }

    @Test
    void addingOrRemovingRoomsIsRefusedInASwap() {
        String source = """
                @ModuleInfo(name = "Game") %s public class Game implements TypedModule {
                  @Keep int count;
                  @On int count(Client from) { return ++count; }
                }""";
        for (String rooms : List.of("", "@Rooms")) {
            try (TestServer own = new TestServer()) {
                TestModule game = own.deploy(compile(source.formatted(rooms)));
                assertThat(game.join("Ann", "a").request("count")).isEqualTo(1);
                assertThatThrownBy(() -> game.swap(compile(source.formatted(rooms.isEmpty() ? "@Rooms" : ""))))
                        .hasMessageContaining("@Rooms");
            }
        }
    }
}
