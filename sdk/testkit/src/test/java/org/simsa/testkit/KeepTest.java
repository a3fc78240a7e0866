package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.simsa.testkit.Versions.ask;
import static org.simsa.testkit.Versions.game;

import java.time.Duration;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.api.SimsaModule;

/** Kept fields between versions whose classes differ. */
class KeepTest {
    private final TestServer server = new TestServer();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void carriesWhatStudentsWriteThroughASwapAndARestart() {
        String members = """
                sealed interface Shape permits Dot, Box {}
                record Dot(int x, List<String> tags) implements Shape { Dot { tags = List.copyOf(tags); } }
                record Box(Shape inside, Optional<Suit> suit) implements Shape {}
                enum Suit { CLUBS, HEARTS { public String toString() { return "red"; } } }
                static class Pet { final String name; Pet friend; Pet(String name) { this.name = name; } }
                static class Cat extends Pet { int lives; Cat(int lives) { super("cat"); this.lives = lives; } }
                static class Hand extends ArrayList<Suit> { int added; public boolean add(Suit s) { added++; return super.add(s); } }
                class Inner { int peek() { return count; } }
                @Keep static long total;
                @Keep int count;
                @Keep String turn = "O";
                @Keep List<Object> all = new ArrayList<>();
                @Keep List<Object> view = Collections.unmodifiableList(all);
                @Keep Map<String, Integer> scores = new HashMap<>();
                @Keep TreeSet<String> ranks = new TreeSet<>(Comparator.comparing(scores::get));
                @Keep Map<String, Integer> recent = new LinkedHashMap<>(16, .75f, true) {
                  protected boolean removeEldestEntry(Map.Entry<String, Integer> e) { return size() > 2; } };
                @Keep Pet pet;
                @Keep Inner inner;
                @Keep char[][] board;
                @Keep Hand hand = new Hand();
                void act(Client from) {
                  total = 7; count = 3; turn = "X"; inner = new Inner(); board = new char[][] {{'x', 'o'}, null};
                  pet = new Cat(9); pet.friend = new Pet("dog"); pet.friend.friend = pet;
                  scores.put("a", 2); scores.put("b", 1); ranks.addAll(scores.keySet());
                  recent.put("p", 1); recent.put("q", 2); recent.get("p"); hand.add(Suit.HEARTS);
                  TreeMap<String, Integer> down = new TreeMap<>(String.CASE_INSENSITIVE_ORDER.reversed());
                  down.put("a", 1); down.put("B", 2);
                  Collections.addAll(all, new Box(new Dot(1, List.of("t")), Optional.of(Suit.HEARTS)), down, null,
                      new EnumMap<Suit, String>(Suit.class), EnumSet.of(Suit.CLUBS), new ArrayDeque<>(List.of(3, 1)),
                      ZonedDateTime.of(2020, 1, 2, 3, 4, 5, 6, ZoneId.of("Europe/Oslo")), Duration.ofNanos(-1),
                      Arrays.asList(1.5, Float.NaN), Map.of(1, Set.of('c')), new java.math.BigDecimal("1.10"),
                      new StringBuilder("sb"), new UUID(1, 2), DayOfWeek.MONDAY, new PriorityQueue<>(List.of(3, 1, 2)));
                }
                Object show() {
                  return pet == null ? "new" : List.of(total, turn == "X", view, ranks, recent, hand, hand.added,
                      ((Cat) pet).lives, pet.friend.friend == pet, inner.peek(), Arrays.deepToString(board));
                }
                """;
        TestModule module = server.deploy(game(members));
        TestClient ann = module.join("Ann");
        String before = ask(ann, "go");
        assertThat(before).contains("[7, true, [Box[inside=Dot", "[b, a], {q=2, p=1}, [red], 1, 9, true, 3");
        module.swap(game(members));
        assertThat(ask(ann, "?")).isEqualTo(before);
        server.restart();
        assertThat(ask(module.join("Ann"), "?")).isEqualTo(before);
    }

    @Test
    void aRandomGoesOnWithItsSequence() {
        String members = "@Keep Random dice = new Random(5); Object show() { return dice.nextLong(); }";
        TestModule module = server.deploy(game(members));
        TestClient ann = module.join("Ann");
        Random same = new Random(5);
        assertThat(ask(ann, "?")).isEqualTo("" + same.nextLong());
        module.swap(game(members));
        assertThat(ask(ann, "?")).isEqualTo("" + same.nextLong());
    }

    @Test
    void addedFieldsGetTheirInitialisersAndUnmarkedOnesStartAfresh() {
        TestModule module = server.deploy(game("""
                static class Old {}
                static class Player { String name; Old old = new Old(); Player(String name) { this.name = name; } }
                record Score(int points, int gone) {}
                @Keep Player player; @Keep Score score; @Keep Runnable dropped = () -> {}; int speed = 1;
                void act(Client from) { player = new Player("Ann"); score = new Score(4, 5); speed = 2; }
                Object show() { return speed; }
                """));
        TestClient ann = module.join("Ann");
        ann.send("go");
        module.swap(game("""
                static class Player { List<String> items = new ArrayList<>(); String name; int lives = 3;
                  Player(String name) { this.name = name; } }
                record Score(String by, int points) {}
                @Keep Player player; @Keep Score score; @Keep int added = 8; int speed = 9;
                Object show() { return List.of(player.name, player.items, player.lives, score, added, speed); }
                """));
        assertThat(ask(ann, "?")).isEqualTo("[Ann, [], 3, Score[by=null, points=4], 8, 9]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @Keep Runnable f = () -> {};                     | @Keep Runnable f;                      | holds a lambda
            @Keep Object f = new java.net.Socket();          | @Keep Object f;                        | java.net.Socket
            static class P { Thread t = new Thread(); } @Keep P f = new P(); | static class P { Thread t; } @Keep P f; | Thread in P.t
            @Keep Object f = new Object() {};                | @Keep Object f;                        | anonymous
            record P(Object task) {} @Keep Object f = Map.of("Ann", List.of(1, new P(new Thread()))); | record P(Object task) {} @Keep Object f; | Thread in P.task (at f["Ann"][1].task)
            enum E { A, B } @Keep Object f = List.of(E.A, Optional.of(E.B)); | enum E { A } @Keep Object f; | no such constant (at f[1])
            List<Integer> all = new ArrayList<>(List.of(1)); @Keep Object f = all.subList(0, 1); { all.add(2); } | @Keep Object f; | has grown or shrunk
            @Keep long f = Long.MAX_VALUE - 1;               | @Keep double f;                        | which no Double holds exactly
            @Keep List<Integer> g = new ArrayList<>(), f = g; | @Keep List<Integer> g; @Keep List<Long> f; | only one of its places
            @Keep int f;                                     | @Keep String f;                        | from int to String
            @Keep List<String> f;                            | @Keep List<Integer> f;                 | from List<String> to List<Integer>
            enum E { A, B } @Keep E f = E.B;                 | enum E { A } @Keep E f;                | no such constant
            record R(long a) {} @Keep R f = new R(1);        | record R(int a) {} @Keep R f;          | from long to int
            record R(int a) {} @Keep R f = new R(1);         | record R(int a) { R { a++; } } @Keep R f; | would change its a
            record R(int a) {} @Keep Object f = new R(1);    | @Keep Object f;                        | no such class
            record R(int a, int b) {} @Keep Object f = new HashSet<>(List.of(new R(1, 1), new R(1, 2))); | record R(int a) {} @Keep Object f; | would lose entries
            interface I {} record R() implements I {} @Keep List<I> f = List.of(new R()); | interface I {} record R() {} @Keep List<I> f; | no longer a Game$I
            """)
    void whatCannotBeCarriedRefusesTheSwapAndNamesTheField(String before, String after, String reason) {
        TestModule module = server.deploy(game(before + " Object show() { return \"old\"; }"));
        TestClient ann = module.join("Ann");
        assertThatThrownBy(() -> module.swap(game(after + " Object show() { return \"new\"; }")))
                .hasMessageContainingAll("kept field f ", reason, "remove its @Keep", "load --fresh Game");
        assertThat(ask(ann, "?")).isEqualTo("old");
    }

    @Test
    void keptClientsStayUsableAndThoseLostInARestartLeave() {
        String members = """
                @Keep Map<Client, Integer> players = new LinkedHashMap<>();
                @Keep List<String> left = new ArrayList<>();
                public void onJoin(Client client) { players.put(client, client.name().length()); }
                public void onLeave(Client client) { left.add(client.name() + players.remove(client)); }
                void act(Client from) { players.keySet().forEach(each -> each.send("hi " + (each == from))); }
                Object show() { return players.size() + " " + left; }
                """;
        TestModule module = server.deploy(game(members));
        TestClient ann = module.join("Ann");
        TestClient bo = module.join("Bo");
        module.swap(game(members));
        assertThat(ask(ann, "go")).isEqualTo("hi true|2 []");
        assertThat(bo.received()).containsExactly("hi false");
        server.restart();
        assertThat(ask(module.join("Cy"), "?")).isEqualTo("1 [Ann3, Bo2]");
    }

    @Test
    void aSnapshotWrittenByHandReachesRestoreWithOrWithoutKeptFields() {
        String byHand = """
                int own; Object show() { return own + " " + kept; } void act(Client from) { own++; kept++; }
                public byte[] snapshot() { return new byte[] {(byte) own}; }
                public void restore(byte[] bytes) { own = bytes.length == 1 ? bytes[0] : -1; }
                """;
        TestModule module = server.deploy(game("int kept;" + byHand));
        TestClient ann = module.join("Ann");
        ann.send("go");
        module.swap(game("@Keep int kept;" + byHand));
        assertThat(ask(ann, "go")).isEqualTo("2 1");
        module.swap();
        assertThat(ask(ann, "go")).isEqualTo("3 2");
        module.swap(game("int kept;" + byHand));
        assertThat(ask(ann, "?")).isEqualTo("3 0");
    }

    @Test
    void aModuleDoesNotStartOverStateThatItCannotRead() {
        Supplier<SimsaModule> code = game("@Keep int count; Object show() { return ++count; }");
        TestModule module = server.deploy(code);
        module.join("Ann").send("?");
        module.stop();
        server.breakStore();
        assertThatThrownBy(() -> server.deploy(code)).hasMessageContaining("kept state cannot be read");
        server.mendStore();
        server.advance(Duration.ofSeconds(2));
        assertThat(ask(module.join("Ann"), "?")).isEqualTo("2");
    }
}
