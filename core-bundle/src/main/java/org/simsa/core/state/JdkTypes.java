package org.simsa.core.state;

import static java.util.Objects.requireNonNull;
import static org.simsa.core.state.JdkType.Contents.LOOKUP;
import static org.simsa.core.state.JdkType.Contents.SEQUENCE;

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
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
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
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;

/** The JDK's classes that may hold a module's objects, and the values that are too common for {@link JdkValues}. */
final class JdkTypes {
    private static final Map<Class<?>, JdkType> BY_CLASS = new HashMap<>();
    private static final Map<String, JdkType> BY_NAME = new HashMap<>();

    static {
        addPlainContainers();
        addConfiguredContainers();
        addUnchangeableCollections();
        addViews();
        addHolders();
        addValues();
    }

    private JdkTypes() {}

    static @Nullable JdkType of(Class<?> type) {
        return BY_CLASS.get(type);
    }

    static JdkType named(String name) {
        JdkType type = BY_NAME.get(name);
        if (type == null) {
            throw new StateException("holds a " + name + ", which only a newer release of SIMSA can read.");
        }
        return type;
    }

    private static void addPlainContainers() {
        plain(SEQUENCE, ArrayList::new);
        plain(SEQUENCE, LinkedList::new);
        plain(SEQUENCE, ArrayDeque::new);
        plain(SEQUENCE, Vector::new);
        plain(SEQUENCE, Stack::new);
        plain(SEQUENCE, CopyOnWriteArrayList::new);
        plain(SEQUENCE, ConcurrentLinkedQueue::new);
        plain(SEQUENCE, ConcurrentLinkedDeque::new);
        plain(SEQUENCE, AtomicReference::new);
        plain(LOOKUP, HashSet::new);
        plain(LOOKUP, LinkedHashSet::new);
        plain(LOOKUP, CopyOnWriteArraySet::new);
        plain(LOOKUP, HashMap::new);
        plain(LOOKUP, Hashtable::new);
        plain(LOOKUP, IdentityHashMap::new);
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
        configured(
                ConcurrentHashMap.KeySetView.class,
                LOOKUP,
                JdkInternals::requireOwnKeySet,
                unused -> ConcurrentHashMap.newKeySet());
        configured(EnumMap.class, SEQUENCE, JdkInternals::enumTypeOf, type -> new EnumMap<>(enumType(type)));
        configured(EnumSet.class, SEQUENCE, JdkInternals::enumTypeOf, type -> EnumSet.noneOf(enumType(type)));
    }

    private static void addUnchangeableCollections() {
        Function<Object, @Nullable Object[]> contents = container -> JdkType.contentsOf(container, 0);
        // Unlike List.of, this list takes null.
        value(
                "fixed.List",
                contents,
                parts -> Arrays.stream(parts).toList(),
                List.of(),
                List.of(1),
                Collections.emptyList(),
                Collections.singletonList(1));
        value(
                "fixed.Set",
                contents,
                JdkTypes::fixedSet,
                Set.of(),
                Set.of(1),
                Collections.emptySet(),
                Collections.singleton(1));
        value(
                "fixed.Map",
                contents,
                JdkTypes::fixedMap,
                Map.of(),
                Map.of(1, 1),
                Collections.emptyMap(),
                Collections.singletonMap(1, 1));
    }

    @SuppressWarnings("unchecked")
    private static void addViews() {
        view("arrayView", inner -> Arrays.asList((Object[]) inner), (Object) new Object[0]);
        view(
                "unmodifiableListView",
                inner -> Collections.unmodifiableList((List<Object>) inner),
                new ArrayList<>(),
                new LinkedList<>());
        view("unmodifiableSetView", inner -> Collections.unmodifiableSet((Set<Object>) inner), new HashSet<>());
        view("unmodifiableMapView", inner -> Collections.unmodifiableMap((Map<Object, Object>) inner), new HashMap<>());
        view(
                "unmodifiableSortedSetView",
                inner -> Collections.unmodifiableSortedSet((SortedSet<Object>) inner),
                new TreeSet<>());
        view(
                "unmodifiableSortedMapView",
                inner -> Collections.unmodifiableSortedMap((SortedMap<Object, Object>) inner),
                new TreeMap<>());
        view(
                "unmodifiableCollectionView",
                inner -> Collections.unmodifiableCollection((Collection<Object>) inner),
                new ArrayList<>());
        view(
                "synchronizedListView",
                inner -> Collections.synchronizedList((List<Object>) inner),
                new ArrayList<>(),
                new LinkedList<>());
        view("synchronizedSetView", inner -> Collections.synchronizedSet((Set<Object>) inner), new HashSet<>());
        view("synchronizedMapView", inner -> Collections.synchronizedMap((Map<Object, Object>) inner), new HashMap<>());
        view(
                "synchronizedSortedSetView",
                inner -> Collections.synchronizedSortedSet((SortedSet<Object>) inner),
                new TreeSet<>());
        view(
                "synchronizedSortedMapView",
                inner -> Collections.synchronizedSortedMap((SortedMap<Object, Object>) inner),
                new TreeMap<>());
        view(
                "synchronizedCollectionView",
                inner -> Collections.synchronizedCollection((Collection<Object>) inner),
                new ArrayList<>());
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
                message -> parts(new ByteBlock(((Message) message).bytes())),
                parts -> Message.of(((ByteBlock) requireNonNull(parts[0])).bytes()),
                Message.of(""));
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
                type,
                type.getSimpleName(),
                contents,
                0,
                container -> JdkType.contentsOf(container, 0),
                head -> create.get());
    }

    /** A container whose constructor needs one thing. */
    private static void configured(
            Class<?> type,
            JdkType.Contents contents,
            Function<Object, @Nullable Object> setting,
            Function<@Nullable Object, Object> create) {
        Function<Object, @Nullable Object[]> parts = container -> {
            @Nullable Object[] all = JdkType.contentsOf(container, 1);
            all[0] = setting.apply(container);
            return all;
        };
        add(
                type,
                type.getSimpleName().replace("KeySetView", "ConcurrentSet"),
                contents,
                1,
                parts,
                head -> create.apply(head[0]));
    }

    /** A view is stored as what it shows, so that the two stay connected. */
    private static void view(String name, UnaryOperator<Object> wrap, Object... samples) {
        value(
                name,
                view -> parts(JdkInternals.backingOf(view)),
                parts -> wrap.apply(requireNonNull(parts[0])),
                Stream.of(samples).map(wrap).toArray());
    }

    /** The samples stand for their classes, many of which have no public name. */
    private static void value(
            String name,
            Function<Object, @Nullable Object[]> parts,
            Function<@Nullable Object[], Object> create,
            Object... samples) {
        for (Object sample : samples) {
            add(sample.getClass(), name, JdkType.Contents.NONE, 0, parts, create);
        }
    }

    private static void add(
            Class<?> type,
            String name,
            JdkType.Contents contents,
            int head,
            Function<Object, @Nullable Object[]> parts,
            Function<@Nullable Object[], Object> create) {
        BY_NAME.putIfAbsent(
                name, new JdkType(new StateShape(StateShape.Kind.JDK, name), contents, head, parts, create));
        BY_CLASS.put(type, named(name));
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
        if (!JdkType.fill(container, parts, 0)) {
            throw GraphBuilder.lostElements(container);
        }
        return container;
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
