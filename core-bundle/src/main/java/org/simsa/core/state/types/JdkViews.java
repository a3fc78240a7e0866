package org.simsa.core.state.types;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of {@link JdkTypes} for views. A view is stored as what it shows, so that the two stay connected. */
@SuppressWarnings("unchecked")
final class JdkViews {
    private JdkViews() {}

    static void addAll() {
        addWrappers();
        addRarerWrappers();
        addConnectedViews();
    }

    private static void addWrappers() {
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

    private static void addRarerWrappers() {
        view(
                "unmodifiableNavigableSetView",
                inner -> Collections.unmodifiableNavigableSet((NavigableSet<Object>) inner),
                new TreeSet<>());
        view(
                "unmodifiableNavigableMapView",
                inner -> Collections.unmodifiableNavigableMap((NavigableMap<Object, Object>) inner),
                new TreeMap<>());
        view(
                "synchronizedNavigableSetView",
                inner -> Collections.synchronizedNavigableSet((NavigableSet<Object>) inner),
                new TreeSet<>());
        view(
                "synchronizedNavigableMapView",
                inner -> Collections.synchronizedNavigableMap((NavigableMap<Object, Object>) inner),
                new TreeMap<>());
        view("lifoView", inner -> Collections.asLifoQueue((Deque<Object>) inner), new ArrayDeque<>());
        view("setFromMapView", inner -> setFromMap((Map<Object, Boolean>) inner), new HashMap<>());
        // Which class a checked view lets in cannot be found out, so the collection itself takes its place.
        JdkTypes.value(
                "checkedView",
                view -> new Object[] {JdkInternals.backingOf(view)},
                parts -> requireNonNull(parts[0]),
                Collections.checkedCollection(new ArrayList<>(), Object.class),
                Collections.checkedList(new ArrayList<>(), Object.class),
                Collections.checkedList(new LinkedList<>(), Object.class),
                Collections.checkedQueue(new LinkedList<>(), Object.class),
                Collections.checkedSet(new HashSet<>(), Object.class),
                Collections.checkedSortedSet(new TreeSet<>(), Object.class),
                Collections.checkedNavigableSet(new TreeSet<>(), Object.class),
                Collections.checkedMap(new HashMap<>(), Object.class, Object.class),
                Collections.checkedSortedMap(new TreeMap<>(), Object.class, Object.class),
                Collections.checkedNavigableMap(new TreeMap<>(), Object.class, Object.class));
    }

    /** The JDK makes such a set only of an empty map. */
    private static Object setFromMap(Map<Object, Boolean> map) {
        List<Object> keys = new ArrayList<>(map.keySet());
        map.clear();
        Set<Object> set = Collections.newSetFromMap(map);
        set.addAll(keys);
        return set;
    }

    /** {@link CollectionViews} finds their parts. */
    private static void addConnectedViews() {
        connected(CollectionViews.KEYS, parts -> mapOf(parts).keySet());
        connected(CollectionViews.VALUES, parts -> mapOf(parts).values());
        connected(CollectionViews.ENTRIES, parts -> mapOf(parts).entrySet());
        connected(
                CollectionViews.SUBLIST,
                parts -> ((List<?>) requireNonNull(parts[0]))
                        .subList((int) requireNonNull(parts[1]), (int) requireNonNull(parts[2])));
    }

    private static Map<?, ?> mapOf(@Nullable Object[] parts) {
        return (Map<?, ?>) requireNonNull(parts[0]);
    }

    private static void connected(String name, Function<@Nullable Object[], Object> create) {
        JdkTypes.value(name, view -> new Object[0], create);
    }

    private static void view(String name, UnaryOperator<Object> wrap, Object... samples) {
        JdkTypes.value(
                name,
                view -> new Object[] {JdkInternals.backingOf(view)},
                parts -> wrap.apply(requireNonNull(parts[0])),
                Stream.of(samples).map(wrap).toArray());
    }
}
