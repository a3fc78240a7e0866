package org.simsa.core.state.types;

import java.util.ArrayList;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.IdentityHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.ObjectNumbers;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;

/**
 * Views that do not tell which collection they show, such as a {@code keySet()} or a {@code subList}. One stays a view
 * if that collection is among the kept objects, and otherwise becomes a collection of its own.
 */
public final class CollectionViews {
    /** A view as it is stored: the collection that it shows, and for a sublist its bounds. */
    public record Connected(JdkType type, Object... parts) {}

    public static final String KEYS = "keysView";
    public static final String VALUES = "valuesView";
    public static final String ENTRIES = "entriesView";
    public static final String SUBLIST = "subListView";

    /** Stands in a list for a moment, in the place of the first element of some sublists. */
    private record Marker(@Nullable Object element, List<List<Object>> sublists) {}

    private CollectionViews() {}

    /** For a class that {@link JdkTypes} does not list. A map's entry counts, as a view of that map. */
    public static boolean isView(Object object) {
        Class<?> type = object.getClass();
        return (object instanceof Collection<?> || object instanceof Map<?, ?> || object instanceof Map.Entry<?, ?>)
                && type.getName().startsWith("java.util.")
                && (type.getName().contains("$") || type.getName().contains("ReverseOrder"));
    }

    /** Tells the keys of a map from {@code ConcurrentHashMap.newKeySet()}, which has the same class. */
    public static boolean isKeysOfAMap(Object object) {
        return object instanceof ConcurrentHashMap.KeySetView<?, ?> keys && keys.getMappedValue() == null;
    }

    public static boolean showsAMap(StateShape shape) {
        return shape.kind() == StateShape.Kind.JDK
                && (shape.name().equals(KEYS)
                        || shape.name().equals(VALUES)
                        || shape.name().equals(ENTRIES));
    }

    /** What the view becomes if it is not connected. */
    public static JdkType typeOfCopy(Object view) {
        if (isStale(view)) {
            throw new StateException("a subList of a list that has grown or shrunk since");
        }
        String name;
        if (view instanceof Map.Entry<?, ?>) {
            name = "Entry";
        } else if (view instanceof Map<?, ?>) {
            name = view instanceof ConcurrentNavigableMap<?, ?>
                    ? "ConcurrentSkipListMap"
                    : view instanceof SortedMap<?, ?> ? "TreeMap" : "LinkedHashMap";
        } else if (view instanceof Set<?>) {
            name = view instanceof SortedSet<?> ? "TreeSet" : isKeysOfAMap(view) ? "ConcurrentSet" : "LinkedHashSet";
        } else {
            name = view instanceof Queue<?> ? "LinkedList" : "ArrayList";
        }
        return JdkTypes.named(name);
    }

    public static @Nullable Object[] headOfCopy(Object view, JdkType copy) {
        return copy.name().equals("LinkedHashMap")
                ? new Object[] {false}
                : copy.parts().apply(view);
    }

    /** A sublist checks the list that it shows at every use. */
    private static boolean isStale(Object view) {
        try {
            return view instanceof List<?> list && list.size() < 0;
        } catch (ConcurrentModificationException stale) {
            return true;
        }
    }

    /** Those of the views whose collections are among the objects. */
    public static Map<Object, Connected> connect(List<Object> views, ObjectNumbers objects) {
        Map<Object, Connected> connected = new IdentityHashMap<>(0);
        if (views.stream().anyMatch(view -> view instanceof Collection<?> && !(view instanceof List<?>))) {
            connectToMaps(objects, connected);
        }
        if (views.stream().anyMatch(List.class::isInstance)) {
            connectToLists(views, objects, connected);
        }
        return connected;
    }

    /** A map hands out the same view each time. */
    private static void connectToMaps(ObjectNumbers objects, Map<Object, Connected> connected) {
        for (int number = 1; number <= objects.count(); number++) {
            if (objects.get(number) instanceof Map<?, ?> map && !isLooseView(map)) {
                Map.<String, Object>of(KEYS, map.keySet(), VALUES, map.values(), ENTRIES, map.entrySet())
                        .forEach((name, view) -> {
                            // A map of the module's own may hand out a collection that it keeps in a field.
                            if (objects.contains(view) && isView(view) && ClassLayout.isJdks(definerOfViews(map))) {
                                connected.putIfAbsent(view, new Connected(JdkTypes.named(name), map));
                            }
                        });
            }
        }
    }

    private static Class<?> definerOfViews(Map<?, ?> map) {
        try {
            return map.getClass().getMethod("entrySet").getDeclaringClass();
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException("Every map has that method", e);
        }
    }

    private static boolean isLooseView(Object object) {
        return JdkTypes.of(object.getClass()) == null && isView(object);
    }

    /** Marks each sublist's first element, and looks where the marks show. All is as before afterwards. */
    @SuppressWarnings("unchecked")
    private static void connectToLists(List<Object> views, ObjectNumbers objects, Map<Object, Connected> connected) {
        List<Marker> markers = new ArrayList<>();
        try {
            for (Object view : views) {
                if (view instanceof List<?> list && !list.isEmpty() && isMarkable(list)) {
                    mark((List<Object>) list, markers);
                }
            }
            for (int number = 1; number <= objects.count() && !markers.isEmpty(); number++) {
                Object object = objects.get(number);
                if (object instanceof ArrayList<?> || object instanceof LinkedList<?> || object instanceof Vector<?>) {
                    findMarks((List<?>) object, connected);
                }
            }
        } finally {
            markers.forEach(marker -> marker.sublists().get(0).set(0, marker.element()));
        }
    }

    /** Setting an element of a copy-on-write list would spoil its other sublists. */
    private static boolean isMarkable(List<?> list) {
        return list.getClass().getName().matches("java\\.util\\.(Array|Abstract)List\\$.*SubList");
    }

    private static void mark(List<Object> sublist, List<Marker> markers) {
        if (sublist.get(0) instanceof Marker earlier) {
            earlier.sublists().add(sublist);
            return;
        }
        Marker marker = new Marker(sublist.get(0), new ArrayList<>(List.of(sublist)));
        try {
            sublist.set(0, marker);
            markers.add(marker);
        } catch (UnsupportedOperationException | ArrayStoreException | ClassCastException unchangeable) {
            // It becomes a list of its own.
        }
    }

    private static void findMarks(List<?> list, Map<Object, Connected> connected) {
        // Such a list is filled last, which would spoil a sublist that was made before.
        if (list.getClass().isAnonymousClass()) {
            return;
        }
        int index = 0;
        for (Object element : list) {
            if (element instanceof Marker marker) {
                for (List<?> sublist : marker.sublists()) {
                    connected.put(sublist, new Connected(JdkTypes.named(SUBLIST), list, index, index + sublist.size()));
                }
            }
            index++;
        }
    }
}
