package org.simsa.core.state.types;

import static java.util.Objects.requireNonNull;
import static org.simsa.core.state.types.JdkType.Contents.LOOKUP;
import static org.simsa.core.state.types.JdkType.Contents.SEQUENCE;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.WeakHashMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;

/** The JDK's classes that may hold a module's objects, and the values that are too common for {@link JdkValues}. */
public final class JdkTypes {
    private static final Object[] NO_PARTS = {};
    private static final Map<Class<?>, JdkType> BY_CLASS = new HashMap<>();
    private static final Map<String, JdkType> BY_NAME = new HashMap<>();

    static {
        addPlainContainers();
        addConfiguredContainers();
        addUnchangeableCollections();
        JdkViews.addAll();
        addHolders();
        addValues();
    }

    private JdkTypes() {}

    public static @Nullable JdkType of(Class<?> type) {
        return BY_CLASS.get(type);
    }

    public static JdkType named(String name) {
        JdkType type = BY_NAME.get(name);
        if (type == null) {
            throw new StateException("holds a " + name + ", which only a newer release of SIMSA can read.");
        }
        return type;
    }

    private static void addPlainContainers() {
        // With no capacity to start from, it gets just what its elements need.
        plain(SEQUENCE, () -> new ArrayList<>(0));
        plain(SEQUENCE, LinkedList::new);
        plain(SEQUENCE, ArrayDeque::new);
        plain(SEQUENCE, Vector::new);
        plain(SEQUENCE, Stack::new);
        plain(SEQUENCE, CopyOnWriteArrayList::new);
        plain(SEQUENCE, ConcurrentLinkedQueue::new);
        plain(SEQUENCE, ConcurrentLinkedDeque::new);
        plain(SEQUENCE, LinkedTransferQueue::new);
        plain(SEQUENCE, AtomicReference::new);
        plain(LOOKUP, HashSet::new);
        plain(LOOKUP, LinkedHashSet::new);
        plain(LOOKUP, CopyOnWriteArraySet::new);
        plain(LOOKUP, HashMap::new);
        plain(LOOKUP, Hashtable::new);
        plain(LOOKUP, IdentityHashMap::new);
        plain(LOOKUP, WeakHashMap::new);
        plain(LOOKUP, ConcurrentHashMap::new);
    }

    private static void addConfiguredContainers() {
        configured(
                TreeSet.class,
                LOOKUP,
                container -> ((SortedSet<?>) container).comparator(),
                order -> new TreeSet<>(comparator(order)));
        configured(
                TreeMap.class,
                LOOKUP,
                container -> ((SortedMap<?, ?>) container).comparator(),
                order -> new TreeMap<>(comparator(order)));
        configured(
                ConcurrentSkipListSet.class,
                LOOKUP,
                container -> ((SortedSet<?>) container).comparator(),
                order -> new ConcurrentSkipListSet<>(comparator(order)));
        configured(
                ConcurrentSkipListMap.class,
                LOOKUP,
                container -> ((SortedMap<?, ?>) container).comparator(),
                order -> new ConcurrentSkipListMap<>(comparator(order)));
        configured(
                PriorityQueue.class,
                LOOKUP,
                container -> ((PriorityQueue<?>) container).comparator(),
                order -> new PriorityQueue<>(comparator(order)));
        configured(
                PriorityBlockingQueue.class,
                LOOKUP,
                container -> ((PriorityBlockingQueue<?>) container).comparator(),
                order -> new PriorityBlockingQueue<>(11, comparator(order)));
        configured(
                ArrayBlockingQueue.class,
                SEQUENCE,
                JdkTypes::capacityOf,
                capacity -> new ArrayBlockingQueue<>((int) requireNonNull(capacity)));
        configured(
                LinkedBlockingQueue.class,
                SEQUENCE,
                JdkTypes::capacityOf,
                capacity -> new LinkedBlockingQueue<>((int) requireNonNull(capacity)));
        configured(
                LinkedBlockingDeque.class,
                SEQUENCE,
                JdkTypes::capacityOf,
                capacity -> new LinkedBlockingDeque<>((int) requireNonNull(capacity)));
        configured(
                LinkedHashMap.class,
                LOOKUP,
                JdkInternals::isInAccessOrder,
                accessOrder -> new LinkedHashMap<>(16, 0.75f, Boolean.TRUE.equals(accessOrder)));
        configured(ConcurrentHashMap.KeySetView.class, LOOKUP, keys -> true, unused -> ConcurrentHashMap.newKeySet());
        configured(EnumMap.class, SEQUENCE, JdkInternals::enumTypeOf, type -> new EnumMap<>(enumType(type)));
        configured(EnumSet.class, SEQUENCE, JdkInternals::enumTypeOf, type -> EnumSet.noneOf(enumType(type)));
    }

    private static void addUnchangeableCollections() {
        // Unlike List.of, this list takes null.
        fixed(
                "fixed.List",
                parts -> Arrays.stream(parts).toList(),
                List.of(),
                Collections.emptyList(),
                Collections.singletonList(1),
                Collections.nCopies(2, 1),
                List.of(1, 2, 3).subList(0, 1));
        fixed("fixed.ShortList", parts -> List.copyOf(Arrays.asList(parts)), List.of(1));
        fixed("fixed.Set", JdkTypes::fixedSet, Set.of(), Set.of(1), Collections.emptySet(), Collections.singleton(1));
        fixed(
                "fixed.Map",
                JdkTypes::fixedMap,
                Map.of(),
                Map.of(1, 1),
                Collections.emptyMap(),
                Collections.singletonMap(1, 1));
    }

    private static void addHolders() {
        value("Object", lock -> parts(), parts -> new Object(), new Object());
        value(
                "Optional",
                optional -> ((Optional<?>) optional).stream().toArray(),
                parts -> Arrays.stream(parts).findFirst(),
                Optional.empty());
        value(
                "OptionalInt",
                optional -> ((OptionalInt) optional).stream().boxed().toArray(),
                parts -> Arrays.stream(parts).mapToInt(Integer.class::cast).findFirst(),
                OptionalInt.empty());
        value(
                "OptionalLong",
                optional -> ((OptionalLong) optional).stream().boxed().toArray(),
                parts -> Arrays.stream(parts).mapToLong(Long.class::cast).findFirst(),
                OptionalLong.empty());
        value(
                "OptionalDouble",
                optional -> ((OptionalDouble) optional).stream().boxed().toArray(),
                parts -> Arrays.stream(parts).mapToDouble(Double.class::cast).findFirst(),
                OptionalDouble.empty());
        value(
                "Entry",
                JdkTypes::keyAndValue,
                parts -> new AbstractMap.SimpleEntry<>(parts[0], parts[1]),
                new AbstractMap.SimpleEntry<>(1, 1));
        value(
                "fixed.Entry",
                JdkTypes::keyAndValue,
                parts -> new AbstractMap.SimpleImmutableEntry<>(parts[0], parts[1]),
                Map.entry(1, 1),
                new AbstractMap.SimpleImmutableEntry<>(1, 1));
        value(
                "reversed",
                order -> parts(comparator(order).reversed()),
                parts -> Collections.reverseOrder(comparator(parts[0])),
                String.CASE_INSENSITIVE_ORDER.reversed());
    }

    private static void addValues() {
        value(
                "Message",
                message -> parts(ByteBlock.of(((Message) message).bytes())),
                parts -> Message.of(((ByteBlock) requireNonNull(parts[0])).bytes()),
                Message.of(""));
        // The writer takes these two apart itself, without a copy.
        value("String", text -> parts(), parts -> String.valueOf(parts[0]));
        value("StringBuilder", text -> parts(), parts -> new StringBuilder(String.valueOf(parts[0])));
        value("time.Date", date -> parts(((Date) date).getTime()), parts -> new Date(number(parts, 0)), new Date(0));
        value("Path", path -> parts(path.toString()), parts -> Path.of(String.valueOf(parts[0])), Path.of(""));
        value(
                "ThreadLocalRandom",
                random -> parts(),
                parts -> ThreadLocalRandom.current(),
                ThreadLocalRandom.current());
        value(
                "AtomicInteger",
                counter -> parts(((AtomicInteger) counter).get()),
                parts -> new AtomicInteger((int) number(parts, 0)),
                new AtomicInteger());
        value(
                "AtomicLong",
                counter -> parts(((AtomicLong) counter).get()),
                parts -> new AtomicLong(number(parts, 0)),
                new AtomicLong());
        value("UUID", id -> parts(id.toString()), parts -> UUID.fromString(String.valueOf(parts[0])), new UUID(0, 0));
        value(
                "BigDecimal",
                amount -> parts(amount.toString()),
                parts -> new BigDecimal(String.valueOf(parts[0])),
                BigDecimal.ONE);
        value(
                "time.Instant",
                time -> parts(((Instant) time).getEpochSecond(), ((Instant) time).getNano()),
                parts -> Instant.ofEpochSecond(number(parts, 0), number(parts, 1)),
                Instant.EPOCH);
        value(
                "time.Duration",
                time -> parts(((Duration) time).getSeconds(), ((Duration) time).getNano()),
                parts -> Duration.ofSeconds(number(parts, 0), number(parts, 1)),
                Duration.ZERO);
        value(
                "time.LocalDate",
                date -> parts(((LocalDate) date).toEpochDay()),
                parts -> LocalDate.ofEpochDay(number(parts, 0)),
                LocalDate.EPOCH);
        value(
                "time.LocalDateTime",
                time -> parts(((LocalDateTime) time).toEpochSecond(ZoneOffset.UTC), ((LocalDateTime) time).getNano()),
                parts -> LocalDateTime.ofEpochSecond(number(parts, 0), (int) number(parts, 1), ZoneOffset.UTC),
                LocalDateTime.MIN);
    }

    private static void plain(JdkType.Contents contents, Supplier<Object> create) {
        Class<?> type = create.get().getClass();
        add(
                new JdkType(
                        shape(type.getSimpleName()), contents, 0, true, container -> NO_PARTS, head -> create.get()),
                type);
    }

    /** A container whose constructor needs one thing. */
    private static void configured(
            Class<?> type,
            JdkType.Contents contents,
            Function<Object, @Nullable Object> setting,
            Function<@Nullable Object, Object> create) {
        StateShape shape = shape(type.getSimpleName().replace("KeySetView", "ConcurrentSet"));
        add(
                new JdkType(
                        shape,
                        contents,
                        1,
                        true,
                        container -> new Object[] {setting.apply(container)},
                        head -> create.apply(head[0])),
                type);
    }

    /** A collection that is created with its elements. */
    private static void fixed(String name, Function<@Nullable Object[], Object> create, Object... samples) {
        add(
                new JdkType(shape(name), JdkType.Contents.NONE, 0, true, container -> NO_PARTS, create),
                classesOf(samples));
    }

    static void value(
            String name,
            Function<Object, @Nullable Object[]> parts,
            Function<@Nullable Object[], Object> create,
            Object... samples) {
        add(new JdkType(shape(name), JdkType.Contents.NONE, 0, false, parts, create), classesOf(samples));
    }

    /** Samples stand for their classes, many of which have no public name. */
    private static Class<?>[] classesOf(Object[] samples) {
        return Stream.of(samples).map(Object::getClass).toArray(Class<?>[]::new);
    }

    private static StateShape shape(String name) {
        return new StateShape(StateShape.Kind.JDK, name);
    }

    private static void add(JdkType type, Class<?>... classes) {
        BY_NAME.put(type.name(), type);
        Stream.of(classes).forEach(each -> BY_CLASS.put(each, type));
    }

    /** Only {@code Collections.singleton} can hold null. */
    private static Object fixedSet(@Nullable Object[] parts) {
        return parts.length == 1 ? Collections.singleton(parts[0]) : Set.copyOf(filled(new HashSet<>(), parts));
    }

    private static Object fixedMap(@Nullable Object[] parts) {
        return parts.length == 2
                ? Collections.singletonMap(parts[0], parts[1])
                : Map.copyOf(filled(new HashMap<>(), parts));
    }

    private static <T> T filled(T container, @Nullable Object[] parts) {
        return JdkType.fill(container, Arrays.asList(parts).iterator()::next, parts.length);
    }

    private static @Nullable Object[] keyAndValue(Object entry) {
        return parts(((Map.Entry<?, ?>) entry).getKey(), ((Map.Entry<?, ?>) entry).getValue());
    }

    private static Object capacityOf(Object queue) {
        return ((BlockingQueue<?>) queue).remainingCapacity() + ((BlockingQueue<?>) queue).size();
    }

    private static @Nullable Object[] parts(@Nullable Object... parts) {
        return parts;
    }

    private static long number(@Nullable Object[] parts, int index) {
        return ((Number) requireNonNull(parts[index])).longValue();
    }

    /** Null, which stands for the natural order, passes. */
    @SuppressWarnings({"unchecked", "NullAway"})
    private static Comparator<Object> comparator(@Nullable Object order) {
        return (Comparator<Object>) order;
    }

    /** Any enum will do for the compiler. */
    @SuppressWarnings("unchecked")
    private static Class<Thread.State> enumType(@Nullable Object type) {
        return (Class<Thread.State>) requireNonNull(type);
    }
}
