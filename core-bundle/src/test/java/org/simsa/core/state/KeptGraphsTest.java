package org.simsa.core.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.core.state.bytes.StateBuffer;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateOutput;

/** Random object graphs come back with the same classes, values, order and sharing. */
class KeptGraphsTest {
    private static final StateHost NO_SERVER = new StateHost() {
        @Override
        public Map<String, Object> ownObjects() {
            return Map.of();
        }

        @Override
        public boolean isConnected(Client client) {
            return false;
        }

        @Override
        public Optional<Client> client(int id) {
            return Optional.empty();
        }
    };

    static class Holder {
        @Keep
        Object root;
    }

    /** Hashed and ordered by a field, so a set that holds one must be filled after that is set. */
    static class Cell implements Comparable<Cell> {
        final long id;
        Object next;

        Cell(long id) {
            this.id = id;
        }

        @Override
        public int compareTo(Cell other) {
            return Long.compare(id, other.id);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Cell cell && cell.id == id;
        }

        @Override
        public int hashCode() {
            return Long.hashCode(id);
        }
    }

    static final class BigCell extends Cell {
        Object more;

        BigCell(long id) {
            super(id);
        }
    }

    record Pair(Object left, Object right) {}

    @Property(tries = 500, seed = "17")
    void aGraphComesBackAsItWas(@ForAll long seed) {
        Object graph = graph(new Random(seed));
        assertSameGraph(graph, carried(carried(graph)));
    }

    @Test
    void aChainMayHaveAnyLength() {
        Cell first = new Cell(0);
        Cell last = first;
        for (int i = 1; i < 100_000; i++) {
            last.next = new Cell(i);
            last = (Cell) last.next;
        }
        last.next = first;
        assertSameGraph(first, carried(first));
    }

    @Property(tries = 300, seed = "17")
    void damagedBytesAreRefusedOrReadAndNeverHang(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = written(graph(random));
        byte[] cut = Arrays.copyOf(
                bytes, StateOutput.MAGIC.length + random.nextInt(bytes.length - StateOutput.MAGIC.length));
        assertThatThrownBy(() -> StoredState.read(StateBytes.of(cut))).isInstanceOf(StateException.class);
        bytes[StateOutput.MAGIC.length + random.nextInt(bytes.length - StateOutput.MAGIC.length)] =
                (byte) random.nextInt();
        assertThat(catchThrowable(() -> {
                    StoredState.read(StateBytes.of(bytes)).refusals();
                    StoredState.read(StateBytes.of(bytes)).describe();
                    new KeptFields(new Holder(), NO_SERVER)
                            .restore(StoredState.read(StateBytes.of(bytes)), StateOrigin.SWAP, new ArrayList<>());
                }))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown).isInstanceOf(StateException.class));
    }

    @Test
    void theStoredFormIsAsTheManualSaysAndANewerOneIsRefused() {
        byte[] bytes = written(-2);
        assertThat(new String(bytes, ISO_8859_1))
                .isEqualTo("\0SIMSA-KEEP\0\1\0\0\0\1\4root\1\020java.lang.Object\0\1\3\3");
        bytes[StateOutput.MAGIC.length] = 2;
        assertThatThrownBy(() -> StoredState.read(StateBytes.of(bytes))).hasMessageContaining("newer release");
    }

    private static byte[] written(Object graph) {
        Holder holder = new Holder();
        holder.root = graph;
        return new KeptFields(holder, NO_SERVER)
                .write(Map.of(), StateBuffer.LARGEST)
                .bytes()
                .toArray();
    }

    private static Object carried(Object graph) {
        Holder holder = new Holder();
        byte[] bytes = written(graph);
        assertThat(StoredState.read(StateBytes.of(bytes)).describe()).containsOnlyKeys("root");
        new KeptFields(holder, NO_SERVER)
                .restore(StoredState.read(StateBytes.of(bytes)), StateOrigin.SWAP, new ArrayList<>());
        return holder.root;
    }

    /** Objects that cannot change refer to earlier ones. The others are linked afterwards to any, which makes cycles. */
    private static Object graph(Random random) {
        List<Object> all = new ArrayList<>(List.of(new Cell(-1)));
        List<Cell> cells = new ArrayList<>(List.of((Cell) all.get(0)));
        Supplier<Object> any = () -> all.get(random.nextInt(all.size()));
        Supplier<Cell> cell = () -> cells.get(random.nextInt(cells.size()));
        List<Runnable> links = new ArrayList<>();
        for (int i = random.nextInt(40); i >= 0; i--) {
            Object made = object(random, any, cell);
            all.add(made);
            if (made instanceof Cell added) {
                cells.add(added);
            }
            links.addAll(Collections.nCopies(3, () -> link(made, random, any, cell)));
        }
        links.forEach(Runnable::run);
        return new Pair(any.get(), all);
    }

    private static Object object(Random random, Supplier<Object> any, Supplier<Cell> cell) {
        return switch (random.nextInt(22)) {
            case 0, 1, 2 -> new Cell(random.nextLong());
            case 3 -> new BigCell(random.nextLong());
            case 4, 5 -> new Pair(any.get(), any.get());
            case 6 -> new ArrayList<>();
            case 7 -> new ArrayDeque<>();
            case 8 -> new Object[3];
            case 9 -> new LinkedHashSet<>();
            case 10 -> new TreeSet<>(Comparator.reverseOrder());
            case 11 -> new LinkedHashMap<>(4, 1, random.nextBoolean());
            case 12 -> new TreeMap<>();
            case 13 -> Optional.of(any.get());
            case 14 -> Stream.of(any.get(), null, any.get()).toList();
            case 15 -> Collections.singletonMap(cell.get(), any.get());
            case 16 -> new AtomicReference<>();
            case 17 -> random.doubles(3).toArray();
            case 18 -> new String(new char[] {(char) random.nextInt(), '\ud800', 'a'});
            case 19 ->
                List.of(random.nextLong(), random.nextFloat(), (byte) -1, (short) -2, 'c', true)
                        .get(random.nextInt(6));
            case 20 -> Instant.ofEpochSecond(random.nextInt(), random.nextInt());
            default -> TimeUnit.values()[random.nextInt(7)];
        };
    }

    @SuppressWarnings("unchecked")
    private static void link(Object object, Random random, Supplier<Object> any, Supplier<Cell> cell) {
        if (object instanceof BigCell big && random.nextBoolean()) {
            big.more = any.get();
        } else if (object instanceof Cell small) {
            small.next = any.get();
        } else if (object instanceof Object[] array) {
            array[random.nextInt(array.length)] = any.get();
        } else if (object instanceof Set<?>) {
            ((Set<Object>) object).add(cell.get());
        } else if (object instanceof ArrayList<?> || object instanceof Deque<?>) {
            ((Collection<Object>) object).add(any.get());
        } else if (object instanceof LinkedHashMap<?, ?> || object instanceof TreeMap<?, ?>) {
            ((Map<Object, Object>) object).put(cell.get(), any.get());
        } else if (object instanceof AtomicReference<?>) {
            ((AtomicReference<Object>) object).set(any.get());
        }
    }

    private static void assertSameGraph(Object before, Object after) {
        Map<Object, Object> copies = new IdentityHashMap<>();
        Set<Object> used = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Pair> open = new ArrayDeque<>(List.of(new Pair(before, after)));
        for (Pair next = open.poll(); next != null; next = open.poll()) {
            Object one = next.left();
            Object other = next.right();
            List<Object> parts = partsOf(one);
            if (parts == null) {
                assertThat(Objects.deepEquals(one, other)).isTrue();
            } else if (copies.putIfAbsent(one, other) != null) {
                assertThat(copies.get(one) == other).as("shared stays shared").isTrue();
            } else {
                List<Object> otherParts = partsOf(other);
                assertThat(one != other && used.add(other) && other.getClass() == one.getClass())
                        .isTrue();
                assertThat(otherParts.size()).isEqualTo(parts.size());
                IntStream.range(0, parts.size()).forEach(i -> open.add(new Pair(parts.get(i), otherParts.get(i))));
                assertThat(!(other instanceof Set<?> set) || set.containsAll(new ArrayList<>(set)))
                        .isTrue();
            }
        }
    }

    /** Null for a plain value. */
    private static List<Object> partsOf(Object object) {
        if (object instanceof Cell cell) {
            return Arrays.asList(cell.id, cell.next, cell instanceof BigCell big ? big.more : null);
        } else if (object instanceof Pair pair) {
            return Arrays.asList(pair.left(), pair.right());
        } else if (object instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                    .map(Object.class::cast)
                    .toList();
        } else if (object instanceof Collection<?> collection) {
            return new ArrayList<>(collection);
        } else if (object instanceof Optional<?> optional) {
            return List.of(optional.orElseThrow());
        } else if (object instanceof AtomicReference<?> holder) {
            return Arrays.asList(new Object[] {holder.get()});
        }
        return object instanceof Object[] array ? Arrays.asList(array) : null;
    }
}
