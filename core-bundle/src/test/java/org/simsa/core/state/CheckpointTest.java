package org.simsa.core.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CheckpointTest {
    /** It is hashed and ordered by what changes. */
    static final class Piece implements Comparable<Piece> {
        int place;
        Piece next;

        Piece(int place) {
            this.place = place;
        }

        @Override
        public int compareTo(Piece other) {
            return Integer.compare(place, other.place);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Piece piece && piece.place == place;
        }

        @Override
        public int hashCode() {
            return place;
        }

        @Override
        public String toString() {
            return place + (next == null ? "" : ">" + next.place);
        }
    }

    record Box(List<Integer> inside, int[] numbers) {}

    @SuppressWarnings("serial")
    static final class CountingList extends ArrayList<Integer> {
        int adds;

        @Override
        public boolean add(Integer element) {
            adds++;
            return super.add(element);
        }
    }

    @SuppressWarnings({"JavaUtilDate", "JdkObsolete"})
    static final class Game {
        int number;
        Piece loose = new Piece(-1);
        final Set<Piece> hashed = new LinkedHashSet<>(List.of(new Piece(1), new Piece(2)));
        final TreeSet<Piece> sorted = new TreeSet<>(List.of(new Piece(1), new Piece(2)));
        final PriorityQueue<Integer> queue = new PriorityQueue<>(List.of(5, 3, 9));
        final Map<String, List<Integer>> lists = new LinkedHashMap<>(16, 0.75f, true);
        final List<Integer> whole = new ArrayList<>(List.of(1, 2, 3, 4));
        final List<Integer> part = whole.subList(1, 3);
        final List<Integer> fixedSize = Arrays.asList(1, 2);
        final List<Integer> guarded = Collections.synchronizedList(new LinkedList<>(List.of(1)));
        final Optional<Box> box = Optional.of(new Box(new ArrayList<>(), new int[2]));
        final List<StringBuilder> texts = List.of(new StringBuilder("a"));
        final char[][] board = new char[2][2];
        final CountingList counted = new CountingList();
        final Map<Integer, AtomicLong> counters = new ConcurrentHashMap<>(Map.of(1, new AtomicLong()));
        final AtomicReference<Piece> holder = new AtomicReference<>();
        final Map.Entry<String, Integer> entry = new AbstractMap.SimpleEntry<>("a", 1);
        final Set<Thread.State> states = EnumSet.noneOf(Thread.State.class);
        final BitSet bits = new BitSet();
        final Date date = new Date(0);
        final LongAdder adder = new LongAdder();
        final Runnable lambda = () -> number++;

        void change(Random random) {
            int n = 3 + random.nextInt(50);
            switch (random.nextInt(18)) {
                case 0 -> number = n;
                case 1 -> loose = random.nextBoolean() ? new Piece(n) : loose.next == null ? loose : loose.next;
                case 2 -> loose.next = random.nextBoolean() ? loose : new Piece(n);
                case 3 -> move(hashed, n);
                case 4 -> move(sorted, n);
                case 5 -> queue.add(random.nextBoolean() ? n : queue.remove());
                case 6 ->
                    lists.computeIfAbsent("" + n % 4, first -> new ArrayList<>())
                            .add(n);
                case 7 -> lists.remove("" + n % 4);
                case 8 -> part.add(n);
                case 9 -> fixedSize.set(n % 2, n);
                case 10 -> guarded.add(0, n);
                case 11 -> box.orElseThrow().inside().add(box.orElseThrow().numbers()[n % 2]++);
                case 12 -> texts.get(0).append(board[n % 2][n / 2 % 2] = (char) ('A' + n));
                case 13 -> counted.add(n);
                case 14 ->
                    counters.computeIfAbsent(n % 3, first -> new AtomicLong()).incrementAndGet();
                case 15 -> holder.set(new Piece(entry.setValue(n)));
                case 16 -> states.add(Thread.State.values()[n % 6]);
                default -> {
                    bits.flip(n);
                    date.setTime(n);
                    adder.add(n);
                }
            }
        }

        private static void move(Set<Piece> pieces, int to) {
            Piece piece = new ArrayList<>(pieces).get(pieces.size() - 1);
            pieces.remove(piece);
            piece.place = to;
            pieces.add(piece);
        }

        String describe() {
            assertThat(hashed.containsAll(new ArrayList<>(hashed)) && sorted.containsAll(new ArrayList<>(sorted)))
                    .isTrue();
            return Arrays.deepToString(new Object[] {
                number,
                loose,
                System.identityHashCode(loose),
                hashed,
                sorted,
                queue,
                lists,
                whole,
                part,
                fixedSize,
                guarded,
                box.orElseThrow().inside(),
                box.orElseThrow().numbers(),
                texts,
                board,
                counted,
                counted.adds,
                counters,
                holder,
                entry,
                states,
                bits,
                date.getTime(),
                adder
            });
        }
    }

    private static Checkpoint checkpointOf(Object holder) {
        List<Field> fields = List.of(holder.getClass().getDeclaredFields());
        fields.forEach(field -> field.setAccessible(true));
        return new Checkpoint(holder, fields);
    }

    @Property(seed = "2006", tries = 200)
    void whateverIsChangedIsPutBackInTheSameObjects(@ForAll long seed) {
        Random random = new Random(seed);
        Game game = new Game();
        for (int round = 0; round < 10; round++) {
            String before = game.describe();
            Checkpoint checkpoint = checkpointOf(game);
            IntStream.range(0, 1 + random.nextInt(12)).forEach(step -> game.change(random));

            if (random.nextBoolean()) {
                checkpoint.restore();
                assertThat(game.describe()).isEqualTo(before);
            }
        }
    }

    static final class Dice {
        final Random random = new Random(7);
    }

    @Test
    void aKeptRandomGivesTheSameNumbersAgain() {
        Dice dice = new Dice();
        dice.random.nextInt();
        Checkpoint checkpoint = checkpointOf(dice);
        long first = dice.random.nextLong();

        checkpoint.restore();

        assertThat(dice.random.nextLong()).isEqualTo(first);
    }

    static final class Chain {
        Piece first = new Piece(0);
    }

    @Test
    void aChainMayHaveAnyLength() {
        Chain chain = new Chain();
        Piece last = chain.first;
        for (int i = 1; i < 100_000; i++) {
            last.next = new Piece(i);
            last = last.next;
        }
        Checkpoint checkpoint = checkpointOf(chain);
        last.place = -1;

        checkpoint.restore();

        assertThat(last.place).isEqualTo(99_999);
    }
}
