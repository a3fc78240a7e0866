package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.api.Atomic;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.api.TypedModule;
import org.simsa.api.View;

/** Whatever happens in a room, each client is sent its own cards and nobody else's. */
class ViewSecrecyTest {
    private static final List<String> NAMES = List.of("ann", "bob", "cy", "dee");
    private static final Pattern CARD = Pattern.compile("card-of-(\\w+)");

    /** Each card names its owner, and the ways in which a view can fail hold cards too. */
    @ModuleInfo(name = "Hands")
    @Rooms(size = 3, hold = "1m", watchers = 2)
    public static class Hands implements TypedModule {
        @Keep
        Map<Client, List<String>> hands = new HashMap<>();

        @Keep
        Map<Client, String> troubles = new HashMap<>();

        @Shared
        List<Integer> table = new ArrayList<>();

        @Shared
        Object oddity;

        @Override
        public void onJoin(Client who) {
            hands.put(who, new ArrayList<>(List.of("card-of-" + who.name())));
        }

        @Override
        public void onLeave(Client who) {
            hands.remove(who);
            troubles.remove(who);
        }

        @View
        Object hand(Client me) {
            return switch (troubles.getOrDefault(me, "")) {
                case "throws" -> throw new IllegalStateException("The hands are " + hands);
                case "unsendable" -> Map.of(hands.get(me).get(0), new Thread());
                case "huge" -> Map.of(hands.get(me).get(0), "x".repeat(5000));
                default -> hands.get(me);
            };
        }

        @On
        void draw(Client from, int number) {
            hands.get(from).add(number % hands.get(from).size(), "card-of-" + from.name() + "-" + number);
            table.add(number);
        }

        @On
        void discard(Client from) {
            hands.values()
                    .forEach(hand -> hand.subList(1, Math.min(2, hand.size())).clear());
        }

        @On
        void trouble(Client from, String kind) {
            troubles.put(from, kind);
        }

        @On
        void spoil(Client from, boolean spoilt) {
            Object[] cycle = new Object[1];
            cycle[0] = cycle;
            oddity = spoilt ? cycle : null;
        }

        @On
        Map<String, Object> truth(Client from) {
            return Map.of("table", table, "hand", hands.get(from));
        }
    }

    @Atomic
    @ModuleInfo(name = "Hands")
    @Rooms(size = 3, hold = "1m", watchers = 2)
    public static class AtomicHands extends Hands {}

    private final Map<String, TestClient> connected = new TreeMap<>();
    private final List<Map.Entry<String, TestClient>> everyConnection = new ArrayList<>();
    private final Set<String> ownersSeen = new HashSet<>();
    private TestServer server;
    private TestModule game;

    @Property(seed = "2006", tries = 25)
    void noStatePatchOrErrorCarriesAnotherClientsView(@ForAll long seed) {
        Random random = new Random(seed);
        connected.clear();
        everyConnection.clear();
        ownersSeen.clear();
        server = new TestServer()
                .set("limit.payload", "4KiB")
                .set("module.patch-time", random.nextBoolean() ? "0" : "50ms");
        try (TestServer closing = server) {
            game = closing.deploy(Hands::new);
            join("ann");
            for (int step = 0; step < 60; step++) {
                despiteFailures(() -> act(random));
                everyConnection.forEach(each -> inspect(each.getKey(), each.getValue()));
            }
            assertThat(ownersSeen).isNotEmpty();
            assertThatAllCopiesComeRight();
        }
    }

    private void act(Random random) {
        String name = NAMES.get(random.nextInt(NAMES.size()));
        TestClient client = connected.get(name);
        if (client == null || !client.isConnected()) {
            join(random.nextInt(4) == 0 ? "watcher" + name : name);
            return;
        }
        switch (random.nextInt(14)) {
            case 0 -> client.drop();
            case 1 -> client.leave();
            case 2 -> join(name);
            case 3 -> join("watcher" + name);
            case 4 -> game.swap(random.nextBoolean() ? Hands::new : AtomicHands::new);
            case 5 -> server.restart();
            case 6 -> server.advance(Duration.ofMillis(random.nextBoolean() ? 50 : 40_000));
            case 7 ->
                client.send("trouble "
                        + List.of("throws", "unsendable", "huge", "none", "none")
                                .get(random.nextInt(5)));
            case 8 -> client.send("spoil " + (random.nextInt(3) == 0));
            case 9 -> client.send("discard");
            default -> client.send("draw " + random.nextInt(1000));
        }
    }

    private void join(String name) {
        TestJoin how = name.startsWith("watcher")
                ? TestJoin.watching("blue")
                : TestJoin.anyRoom().room("blue");
        try {
            TestClient client = game.join(name, how.player("theSecretOfPlayer" + name));
            connected.put(name, client);
            everyConnection.add(Map.entry(name, client));
        } catch (IllegalStateException refused) {
            assertThat(refused).hasMessageMatching(".*(is full|no room blue to watch|watchers that it may)");
        }
    }

    /** The testkit throws a view's exception at the test, after the clients have been sent what they are to get. */
    private static void despiteFailures(Runnable step) {
        try {
            step.run();
        } catch (ModuleFailure expected) {
            assertThat(expected).hasMessageMatching("(?s).*(The hands are|cannot be sent as JSON).*");
        }
    }

    private void inspect(String name, TestClient client) {
        despiteFailures(client::isConnected);
        for (String payload : client.received()) {
            List<String> owners =
                    CARD.matcher(payload).results().map(card -> card.group(1)).toList();
            assertThat(owners).as("what %s was sent: %s", name, payload).allMatch(name::equals);
            ownersSeen.addAll(owners);
        }
    }

    private void assertThatAllCopiesComeRight() {
        connected.values().removeIf(client -> !client.isConnected());
        List<String> players = NAMES.stream().filter(connected::containsKey).toList();
        for (String mending : List.of("trouble none", "spoil false")) {
            players.forEach(name -> despiteFailures(() -> connected.get(name).send(mending)));
        }
        despiteFailures(() -> server.advance(Duration.ofMillis(50)));
        for (String name : players) {
            Map<?, ?> truth = (Map<?, ?>) connected.get(name).request("truth");
            assertThat(connected.get(name).state()).containsEntry("hand", truth.get("hand"));
            connected.values().forEach(client -> assertThat(client.state()).containsEntry("table", truth.get("table")));
        }
    }
}
