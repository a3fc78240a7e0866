package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.testkit.Versions.ask;
import static org.simsa.testkit.Versions.compile;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.SimsaModule;

/** What goes wrong with one room's state stays in that room, and loses nothing. */
class RoomTroubleTest {
    private static final String ROOMS = "@Rooms(size = 3)";

    private final TestServer server = new TestServer();

    @AfterEach
    void stop() {
        server.close();
    }

    private static Supplier<SimsaModule> game(String annotation, String members) {
        return compile("@ModuleInfo(name = \"Game\") " + annotation + " public class Game implements TypedModule {"
                + " @Keep int count; @On int next(Client from) { return ++count; } " + members + "}");
    }

    @Test
    void aCycleIsToldToThatRoomAloneAlsoAfterARestartAndTheStateFlowsWhenItIsGone() {
        TestModule module = server.deploy(game(ROOMS, """
                static class Node { Node next; }
                @Shared Map<String, Node> nodes = new TreeMap<>();
                @On void link(Client from, boolean toItself) {
                  Node node = new Node(); node.next = toItself ? node : null; nodes.put("a", node);
                }"""));
        TestClient ann = module.join("Ann", "red");
        TestClient bob = module.join("Bob", "blue");
        assertThatThrownBy(() -> ann.send("link true")).hasMessageContaining("a cycle");
        String error = "{\"type\":\"error\",\"message\":\"the @Shared field nodes cannot be sent as JSON: it holds a"
                + " cycle (at nodes['a'].next); 'transient' leaves a field out.\"}";
        assertThat(ann.received()).endsWith(error);
        assertThat(ask(ann, "next")).as("it is told once").doesNotContain("error");
        assertThat(ask(bob, "link false")).contains("patch");

        module.swap();
        assertThat(module.join("Cy", "red").received()).containsExactly(error);
        server.restart();
        assertThat(module.join("Bob", "blue").state().toString()).isEqualTo("{nodes={a={next=null}}}");
        TestClient back = module.join("Ann", "red");
        assertThat(back.received()).containsExactly(error);
        assertThat(ask(back, "link false"))
                .isEqualTo("{\"type\":\"state\",\"data\":{\"nodes\":{\"a\":{\"next\":null}}}}");
        assertThat(back.request("next")).isEqualTo(2);
    }

    @Test
    void aStateOverTheLimitIsToldAndThoseWhoHoldACopyStillGetPatches() {
        TestModule module = server.set("limit.payload", "2KiB").deploy(game("", """
                @Shared int turn; @Shared List<String> lines = new ArrayList<>();
                @On void add(Client from) { lines.add("x".repeat(900)); }
                @On void clear(Client from) { lines.clear(); }"""));
        TestClient ann = module.join("Ann");
        IntStream.range(0, 3).forEach(i -> ann.send("add"));
        assertThat(ann.received())
                .anyMatch(text -> text.contains("2048 bytes of limit.payload. Its largest part is lines."));
        TestClient bob = module.join("Bob");
        ann.send("add");
        assertThat((List<?>) ann.state().get("lines")).hasSize(4);
        assertThat(bob.received()).singleElement().asString().startsWith("{\"type\":\"error\",\"message\"");

        ann.send("clear");
        assertThat(bob.state()).isEqualTo(ann.state()).isEqualTo(Map.of("turn", 0, "lines", List.of()));
    }

    @Test
    void newCodeWhoseStateCannotBeSentIsRefused() {
        TestModule module = server.deploy(game(ROOMS, "@Shared int a;"));
        TestClient ann = module.join("Ann");
        assertThatThrownBy(() -> module.swap(game(ROOMS, "@Shared int a; @Shared Object b = new Thread();")))
                .hasMessageContaining("the @Shared field b cannot be sent");
        assertThat(ann.request("next")).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "enum Suit { CLUBS } @Keep Suit suit;",
                "enum Suit { CLUBS, HEARTS } @Keep Suit suit; public void onStart(ModuleContext context) { if (suit != null) throw new IllegalStateException(); }"
            })
    void aStoredRoomThatCannotStartIsSetAsideUntilAVersionCanStartIt(String unfit) {
        String fit = "enum Suit { CLUBS, HEARTS } @Keep Suit suit; @On void pick(Client from) { suit = Suit.HEARTS; }";
        TestModule first = server.deploy(game(ROOMS, fit));
        for (String room : List.of("red", "blue")) {
            first.join("In " + room, room).request("next");
        }
        first.join("Ann", "red").send("pick");
        first.stop();

        TestModule second = server.deploy(game(ROOMS, unfit));
        assertThat(second.join("Bob", "blue").request("next")).isEqualTo(2);
        assertThatThrownBy(() -> second.join("Ann", "RED")).hasMessageContaining("cannot start from its stored state");
        second.swap();
        server.restart();
        second.swap(game(ROOMS, fit));
        assertThat(second.join("Ann", "red").request("next")).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void addingOrRemovingRoomsLeavesTheStoredStateAlone(boolean hadRooms) {
        TestModule module = server.deploy(game(hadRooms ? ROOMS : "", ""));
        module.join("Ann", "red").request("next");
        module.stop();
        assertThatThrownBy(() -> server.deploy(game(hadRooms ? "" : ROOMS, "")))
                .hasMessageContainingAll("@Rooms", "stored state");
        assertThat(server.deploy(game(hadRooms ? ROOMS : "", ""))
                        .join("Ann", "red")
                        .request("next"))
                .isEqualTo(2);
    }

    @Test
    void aVersionWithoutKeptFieldsLeavesTheStoredOnesToTheNext() {
        TestModule module = server.deploy(game("", ""));
        module.join("Ann").request("next");
        module.stop();
        TestModule bare =
                server.deploy(compile("@ModuleInfo(name = \"Game\") public class Game implements TypedModule {}"));
        bare.swap(game("", ""));
        assertThat(bare.join("Ann").request("next")).isEqualTo(2);
    }

    @Test
    void aRoomThatEndsWhileTheStoreIsDownIsRemovedLater() {
        TestModule module = server.deploy(game(ROOMS, ""));
        TestClient ann = module.join("Ann", "red");
        ann.request("next");
        server.advance(Duration.ofSeconds(2));
        server.breakStore();
        ann.leave();
        server.mendStore();
        server.advance(Duration.ofSeconds(2));
        server.restart();
        assertThat(module.rooms()).isEmpty();
    }

    @Test
    void aClientFromBeforeARestartNeverReadsAsALaterOne() {
        TestModule module = server.deploy(game("", """
                @Shared Map<Client, Integer> scores = new LinkedHashMap<>();
                @Keep Set<Integer> ids = new HashSet<>();
                @On int score(Client from, int points) { scores.merge(from, points, Integer::sum); ids.add(from.id()); return ids.size(); }"""));
        for (int run = 1; run <= 3; run++) {
            TestClient ann = module.join("Ann");
            assertThat((Map<?, ?>) ann.state().get("scores")).hasSize(run - 1);
            assertThat(ann.request("score", run)).isEqualTo(run);
            module.swap();
            Map<?, ?> scores = (Map<?, ?>) ann.state().get("scores");
            assertThat(scores).hasSize(run);
            assertThat(scores.get("" + ann.id())).isEqualTo(run);
            assertThat(scores.keySet().stream().filter(id -> id.toString().startsWith("-")))
                    .hasSize(run - 1);
            server.restart();
        }
    }

    @Test
    void aStateInPartsReplacesTheOneBeforeAndShrinksAgain() {
        TestModule module = server.deploy(game(ROOMS, """
                @Keep long[] big = {};
                @On long size(Client from, int length) { long sum = Arrays.stream(big).sum(); big = new long[length]; Arrays.fill(big, 1); return sum; }"""));
        int before = 0;
        for (int length : List.of(400_000, 300_000, 5, 200_000, 0)) {
            assertThat(module.join("Ann", "red").request("size", length)).isEqualTo(before);
            before = length;
            server.restart();
        }
    }
}
