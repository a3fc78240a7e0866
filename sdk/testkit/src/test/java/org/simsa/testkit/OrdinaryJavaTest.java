package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.testkit.Versions.ask;
import static org.simsa.testkit.Versions.game;

import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.api.SimsaModule;

/** Views, wrappers and wider numbers in kept and shared fields. */
class OrdinaryJavaTest {
    private final TestServer server = new TestServer();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aViewOfAKeptCollectionStaysAViewOfIt() {
        Supplier<SimsaModule> code = game("""
                @Keep List<Object> views = new ArrayList<>();
                @Keep Map<String, Integer> map = new LinkedHashMap<>();
                @Keep Map<String, Integer> concurrent = new ConcurrentHashMap<>();
                @Keep Map<String, Integer> table = new Hashtable<>();
                @Keep NavigableMap<String, Integer> sorted = new TreeMap<>();
                @Keep List<Object> list = new ArrayList<>(List.of(0, 0, 0, 0));
                @Keep Deque<Integer> stack = new ArrayDeque<>();
                @Keep Map<String, Boolean> flags = new TreeMap<>();
                @Keep int round;
                void act(Client from) {
                  if (round++ == 0) {
                    Collections.addAll(views, map.keySet(), map.values(), map.entrySet(), concurrent.keySet(),
                        table.keySet(), Collections.unmodifiableSet(map.keySet()), list.subList(1, 3),
                        list.subList(1, 4).subList(0, 1), Collections.asLifoQueue(stack), Collections.newSetFromMap(flags),
                        Collections.unmodifiableNavigableMap(sorted), Collections.checkedList(list, Object.class));
                  }
                  for (var each : List.of(map, concurrent, table, sorted)) { each.clear(); each.put("k" + round, round); }
                  list.set(1, round); stack.push(round); flags.put("f" + round, true);
                }
                Object show() { return views; }
                """);
        TestModule module = server.deploy(code);
        TestClient ann = module.join("Ann");
        ann.send("go");
        module.swap(code);
        ann.send("go");
        server.restart();
        assertThat(ask(module.join("Ann"), "go"))
                .isEqualTo("[[k3], [3], [k3=3], [k3], [k3], [k3], [3, 0], [3], [3, 2, 1], [f1, f2, f3], {k3=3},"
                        + " [0, 3, 0, 0]]");
    }

    @Test
    void aSublistMayBeInsideItsOwnList() {
        Supplier<SimsaModule> code = game("""
                static class Seat { List<Object> neighbours; public String toString() { return "seat"; } }
                @Keep List<Object> seats = new ArrayList<>();
                void act(Client from) {
                  if (seats.isEmpty()) {
                    Seat seat = new Seat(); Collections.addAll(seats, seat, "a", "b"); seat.neighbours = seats.subList(1, 3);
                  } else seats.set(2, "c");
                }
                Object show() { return ((Seat) seats.get(0)).neighbours; }
                """);
        TestModule module = server.deploy(code);
        TestClient ann = module.join("Ann");
        ann.send("go");
        module.swap(code);
        assertThat(ask(ann, "go")).isEqualTo("[a, c]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            new ArrayList<>(List.of(1, 2, 3)).subList(1, 3)                  | [2, 3]   | [2,3]
            List.of(1, 2, 3).subList(1, 2)                                   | [2]      | [2]
            Arrays.asList("a", "b").subList(0, 1)                            | [a]      | ["a"]
            new CopyOnWriteArrayList<>(List.of(1, 2)).subList(1, 2)          | [2]      | [2]
            new HashMap<>(Map.of(1, 2)).keySet()                             | [1]      | [1]
            new ConcurrentHashMap<>(Map.of(1, 2)).keySet()                   | [1]      | [1]
            new TreeMap<>(Map.of(1, 2, 3, 2)).values()                       | [2, 2]   | [2,2]
            new TreeMap<>(Map.of(1, 2, 3, 4)).descendingMap()                | {3=4, 1=2} | {"3":4,"1":2}
            new TreeMap<>(Map.of(1, 2, 3, 4)).descendingKeySet()             | [3, 1]   | [3,1]
            new TreeMap<>(Map.of(1, 2, 3, 4)).headMap(2)                     | {1=2}    | {"1":2}
            new ArrayList<>(new HashMap<>(Map.of(1, 2)).entrySet())          | [1=2]    | [{"key":1,"value":2}]
            Collections.unmodifiableMap(new HashMap<>(Map.of(1, 2))).entrySet() | [1=2] | [{"key":1,"value":2}]
            Collections.nCopies(2, "x")                                      | [x, x]   | ["x","x"]
            Collections.emptySortedMap()                                     | {}       | {}
            Collections.newSetFromMap(new IdentityHashMap<>())               | []       | []
            OptionalInt.of(4)                                                | OptionalInt[4] | 4
            BitSet.valueOf(new long[] {5})                                   | {0, 2}   | [0,2]
            new StringBuilder("ab".repeat(20))                               | abababababababababababababababababababab | "abababababababababababababababababababab"
            """)
    void isKeptAndShared(String value, String text, String json) {
        Supplier<SimsaModule> code =
                game("@Shared Object f; void act(Client from) { f = " + value + "; } Object show() { return f; }");
        TestModule module = server.deploy(code);
        module.join("Ann").send("go");
        module.swap(code);
        server.restart();
        TestClient bob = module.join("Bob");
        assertThat(bob.received()).containsExactly("{\"type\":\"state\",\"data\":{\"f\":" + json + "}}");
        assertThat(ask(bob, "?")).isEqualTo(text);
    }

    @Test
    void aDateIsSharedAsItsInstant() {
        TestModule module = server.deploy(
                game(
                        "@Shared Date when = new Date(0); void act(Client from) { when.setTime(1500); } Object show() { return 1; }"));
        module.join("Ann").send("go");
        server.restart();
        assertThat(module.join("Bob").state()).containsEntry("when", "1970-01-01T00:00:01.500Z");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @Keep int f = 7;                        | @Keep long f;                   | f << 40                | 7696581394432
            @Keep byte f = -7;                      | @Keep Double f;                 | f                      | -7.0
            @Keep Integer f = 7;                    | @Keep java.math.BigDecimal f;   | f.negate()             | -7
            @Keep float f = 1.5f;                   | @Keep double f;                 | f                      | 1.5
            @Keep int[][] f = {{1, 2}, null};       | @Keep long[][] f;               | f[0][1] << 40          | 2199023255552
            record R(int a) {} @Keep R f = new R(300); | record R(long a) {} @Keep R f; | f                    | R[a=300]
            static class C { int a = 3; C me = this; } @Keep C f = new C(); | static class C { double a; C me; } @Keep C f; | f.me.a | 3.0
            @Keep Map<Integer, List<Integer>> f = new HashMap<>(Map.of(1, Arrays.asList(2))); | @Keep Map<Long, List<Double>> f = new HashMap<>(); | f.get(1L).get(0) + 1 | 3.0
            @Keep Set<Integer> f = Collections.unmodifiableSet(new TreeSet<>(Set.of(4))); | @Keep Set<Long> f; | f.contains(4L) | true
            @Keep Optional<Short> f = Optional.of((short) 4); | @Keep Optional<Integer> f; | f.get() + 1       | 5
            @Keep java.util.concurrent.atomic.AtomicInteger f = new java.util.concurrent.atomic.AtomicInteger(4); | @Keep java.util.concurrent.atomic.AtomicLong f; | f.get() | 4
            """)
    void aNumbersTypeMayGetWider(String before, String after, String shown, String result) {
        TestModule module = server.deploy(game(before + " Object show() { return 0; }"));
        TestClient ann = module.join("Ann");
        module.swap(game(after + " Object show() { return " + shown + "; }"));
        assertThat(ask(ann, "?")).isEqualTo(result);
        server.restart();
        assertThat(ask(module.join("Ann"), "?")).isEqualTo(result);
    }

    @Test
    void aLongTextThatManyHoldIsStoredOnce() {
        Supplier<SimsaModule> code = game("""
                @Keep List<String> all = new ArrayList<>();
                void act(Client from) { all.addAll(Collections.nCopies(100_000, "x".repeat(10_000))); }
                Object show() { return all.size() + " " + (all.get(0) == all.get(99_999)); }
                """);
        TestModule module = server.deploy(code);
        module.join("Ann").send("go");
        server.restart();
        assertThat(ask(module.join("Ann"), "?")).isEqualTo("100000 true");
    }
}
