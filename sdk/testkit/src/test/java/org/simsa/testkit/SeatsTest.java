package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.TypedModule;

class SeatsTest {
    private static final int HOLD_SECONDS = 100;

    /** It keeps nothing of its own but a list of what it has heard. */
    @ModuleInfo(name = "Bench")
    @Rooms(size = 2, hold = "100s")
    public static class Bench implements TypedModule {
        @Keep
        Map<Client, String> presence = new HashMap<>();

        ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
            context.room().stayWhenEmpty(true);
        }

        @Override
        public void onJoin(Client who) {
            assertThat(presence.put(who, "here")).isNull();
        }

        @Override
        public void onAway(Client who) {
            assertThat(presence.put(who, "away")).isEqualTo("here");
        }

        @Override
        public void onBack(Client who) {
            assertThat(presence.put(who, "here")).isEqualTo("away");
        }

        @Override
        public void onLeave(Client who) {
            assertThat(presence.remove(who)).isNotNull();
        }

        @On
        List<String> seats(Client from) {
            assertThat(presence.keySet()).containsExactlyInAnyOrderElementsOf(context.clients());
            return context.clients().stream()
                    .map(who -> who.name() + " " + who.id() + " " + presence.get(who))
                    .sorted()
                    .toList();
        }
    }

    @ModuleInfo(name = "Bench")
    @Rooms(size = 2)
    public static class WithoutHold extends Bench {}

    @ModuleInfo(name = "Bare")
    @Rooms(size = 1, hold = "100s")
    public static class Bare implements TypedModule {}

    /** What a seat should be. Its connection is null while it is held. */
    private static final class Seat {
        int id;
        TestClient connection;
        int secondsLeft;
    }

    private static TestClient join(TestModule module, String name) {
        return module.join(name, TestJoin.anyRoom().room("blue").player("theSecretOfPlayer" + name));
    }

    @Property(seed = "2006", tries = 20)
    void seatsFollowTheirRulesWhateverHappens(@ForAll long seed) {
        Random random = new Random(seed);
        Map<String, Seat> seats = new TreeMap<>();
        Set<Integer> ids = new HashSet<>();
        try (TestServer server = new TestServer()) {
            TestModule module = server.deploy(Bench::new);
            for (int step = 0; step < 60; step++) {
                String name = List.of("ann", "bob", "cy").get(random.nextInt(3));
                Seat seat = seats.get(name);
                int choice = random.nextInt(9);
                if (choice < 4) {
                    arrive(module, name, seats, ids);
                } else if (choice == 4 && seat != null && seat.connection != null) {
                    seat.connection.leave();
                    seats.remove(name);
                } else if (choice == 5 && seat != null && seat.connection != null) {
                    seat.connection.drop();
                    hold(seat);
                } else if (choice == 6) {
                    module.swap();
                } else if (choice == 7) {
                    server.restart();
                    seats.values().stream()
                            .filter(each -> each.connection != null)
                            .forEach(SeatsTest::hold);
                } else {
                    int seconds = 10 * random.nextInt(8);
                    server.advance(Duration.ofSeconds(seconds));
                    seats.values().forEach(each -> each.secondsLeft -= seconds);
                    seats.values().removeIf(each -> each.connection == null && each.secondsLeft <= 0);
                }
                assertThatTheModuleAgrees(seats);
            }
        }
    }

    private static void hold(Seat seat) {
        seat.connection = null;
        seat.secondsLeft = HOLD_SECONDS;
    }

    private static void arrive(TestModule module, String name, Map<String, Seat> seats, Set<Integer> ids) {
        if (!seats.containsKey(name) && seats.size() == 2) {
            assertThatThrownBy(() -> join(module, name)).hasMessageContaining("is full");
            return;
        }
        TestClient client = join(module, name);
        Seat seat = seats.computeIfAbsent(name, first -> new Seat());
        if (seat.id == 0) {
            assertThat(ids.add(client.id())).as("the id is new to the room").isTrue();
            seat.id = client.id();
        }
        assertThat(client.id()).isEqualTo(seat.id);
        assertThat(seat.connection != null && seat.connection.isConnected()).isFalse();
        seat.connection = client;
    }

    private static void assertThatTheModuleAgrees(Map<String, Seat> seats) {
        List<String> expected = seats.entrySet().stream()
                .map(seat -> seat.getKey() + " " + seat.getValue().id
                        + (seat.getValue().connection == null ? " away" : " here"))
                .toList();
        seats.values().stream()
                .filter(seat -> seat.connection != null)
                .forEach(seat -> assertThat(seat.connection.request("seats")).isEqualTo(expected));
    }

    @Test
    void aHoldThatIsAddedByASwapCoversThoseWhoAreThereAndOneThatIsRemovedEndsTheHeldSeats() {
        try (TestServer server = new TestServer()) {
            TestModule module = server.deploy(WithoutHold::new);
            TestClient ann = join(module, "ann");
            TestClient bob = join(module, "bob");

            module.swap(Bench::new);
            ann = ann.rejoin();
            bob.drop();
            assertThat(ann.request("seats")).isEqualTo(List.of("ann 1 here", "bob 2 away"));

            module.swap(WithoutHold::new);
            assertThat(ann.request("seats")).isEqualTo(List.of("ann 1 here"));
        }
    }

    @Test
    void aHeldSeatKeepsItsRoomThroughARestartWithoutAnyKeptFieldAndCountsAgainstTheLimit() {
        try (TestServer server = new TestServer().set("module.room-limit", "1")) {
            TestModule module = server.deploy(Bare::new);
            module.join("ann").drop();
            server.restart();

            assertThatThrownBy(() -> module.join("bob")).hasMessageContaining("module.room-limit");
            server.advance(Duration.ofSeconds(HOLD_SECONDS));
            assertThat(module.rooms()).isEmpty();
            server.restart();
            assertThat(module.rooms()).isEmpty();
        }
    }

    @Test
    void aLinkThatStaysBrokenLosesItsSeatAtTheEndOfTheHold() {
        try (TestServer server = new TestServer()) {
            TestModule module = server.deploy(Bench::new);
            TestClient ann = join(module, "ann");
            TestClient bob = join(module, "bob");
            bob.dropLink();
            server.advance(Duration.ofSeconds(HOLD_SECONDS - 1));
            bob.resume();
            bob.dropLink();

            server.advance(Duration.ofSeconds(HOLD_SECONDS - 1));
            assertThat(bob.isConnected()).isTrue();
            server.advance(Duration.ofSeconds(1));

            assertThat(bob.isConnected()).isFalse();
            assertThat(ann.request("seats")).isEqualTo(List.of("ann 1 here"));
        }
    }

    @ModuleInfo(name = "Slow")
    @Rooms(hold = "1m")
    public static class Slow implements TypedModule {
        static final CompletableFuture<String> ANSWER = new CompletableFuture<>();

        @On
        CompletableFuture<String> ask(Client from) {
            return ANSWER;
        }
    }

    @Test
    void aLateReplyIsNotForTheNextConnectionInTheSeat() {
        try (TestServer server = new TestServer()) {
            TestClient before = server.deploy(Slow::new).join("ann");
            before.send("{\"type\":\"ask\",\"id\":1}");
            TestClient after = before.rejoin();

            Slow.ANSWER.complete("for the old page");

            assertThat(after.request("?")).isEqualTo(Map.of("ask", ""));
            assertThat(after.received()).isEmpty();
        }
    }
}
