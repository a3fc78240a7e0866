package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.state.bytes.NodeWriter;
import org.simsa.core.state.bytes.ObjectNumbers;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateOutput;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.CollectionViews;
import org.simsa.core.state.types.JdkType;
import org.simsa.core.state.types.JdkTypes;
import org.simsa.core.state.types.JdkValues;
import org.simsa.spi.guard.Copying;

/**
 * Writes values and all that they refer to. It does not recurse, so a chain may have any length, and it copies no
 * collection or array. What cannot be carried is written as a note, which matters only if the next version wants it.
 */
final class GraphWriter {

    /** For its number, and for the parts that are taken out of it. */
    private static final int BYTES_PER_OBJECT = 32;

    private record Parts(StateShape shape, @Nullable Object[] values, boolean hasElements) {}

    private final Map<Class<?>, StateShape> shapes = new HashMap<>();
    private final Map<String, StateShape> refusals = new HashMap<>();
    private final Map<Class<?>, ClassLayout> layouts = new HashMap<>();

    private final Map<Object, String> hostNames = new IdentityHashMap<>();
    private final List<Object> looseViews = new ArrayList<>();
    private final Class<?> moduleType;
    private final Map<Object, String> initialValues;
    private final StateHost host;
    private final ObjectNumbers numbers;
    private final Copying copying;
    private Map<Object, CollectionViews.Connected> connectedViews = Collections.emptyMap();

    /** @param initialValues the collections that only their fields' initialisers can make, each with the field's name */
    GraphWriter(StateHost host, Class<?> moduleType, Map<Object, String> initialValues, int expected, Copying copying) {
        this.host = host;
        this.moduleType = moduleType;
        this.initialValues = initialValues;
        this.copying = copying;
        this.numbers = new ObjectNumbers(expected, copying);
        host.ownObjects().forEach((name, object) -> hostNames.put(object, name));
    }

    void write(StateShape root, @Nullable Object[] values, StateOutput output) {
        NodeWriter out = new NodeWriter(output, numbers);
        node(root, values, null, out);
        out.flush();
        for (int next = 1; next <= numbers.count(); next++) {
            copying.step(BYTES_PER_OBJECT);
            if (next % ObjectNumbers.FETCHED_AT_ONCE == 0) {
                out.fetched += numbers.peekAfter(next);
            }
            object(numbers.get(next), out);
            if (next == numbers.count()) {
                out.flush();
            }
        }
    }

    /**
     * Only when all has been written is it known whether the collection that a view shows is kept as well. If one is,
     * this makes ready to write again.
     */
    boolean connectViews() {
        connectedViews = CollectionViews.connect(looseViews, numbers);
        if (!connectedViews.isEmpty()) {
            numbers.clear();
        }
        return !connectedViews.isEmpty();
    }

    boolean hasRefused() {
        return !refusals.isEmpty();
    }

    int objects() {
        return numbers.count();
    }

    private void object(Object object, NodeWriter out) {
        Class<?> type = object instanceof EnumSet<?> ? EnumSet.class : object.getClass();
        ClassLayout layout = layouts.get(type);
        if (layout != null && type != moduleType) {
            node(layout.shape(), layout.valuesOf(object), layout.container() == null ? null : object, out);
        } else if (type == String.class || type == StringBuilder.class) {
            out.begin(JdkTypes.named(type.getSimpleName()).shape(), 1);
            out.flush().string((CharSequence) object);
        } else if (hostNames.containsKey(object)) {
            out.begin(new StateShape(StateShape.Kind.HOST, requireNonNull(hostNames.get(object))), 0);
        } else if (initialValues.containsKey(object)) {
            StateShape shape = new StateShape(StateShape.Kind.INITIAL, requireNonNull(initialValues.get(object)));
            node(shape, new Object[] {object instanceof Map<?, ?>}, object, out);
        } else if (connectedViews.containsKey(object)) {
            CollectionViews.Connected view = requireNonNull(connectedViews.get(object));
            node(view.type().shape(), view.parts(), null, out);
        } else {
            byClass(object, type, out);
        }
    }

    private void byClass(Object object, Class<?> type, NodeWriter out) {
        if (object instanceof Client client) {
            StoredClient.write(client, host.isConnected(client), out);
        } else if (object instanceof Enum<?> constant) {
            out.begin(shape(StateShape.Kind.ENUM, constant.getDeclaringClass()), 1);
            out.flush().string(constant.name());
        } else if (type.isArray() && type.getComponentType().isPrimitive()) {
            out.begin(shape(StateShape.Kind.ARRAY, type), 1);
            out.flush().primitives(object);
        } else {
            Parts parts = partsOrRefusal(object, type);
            node(parts.shape(), parts.values(), parts.hasElements() ? object : null, out);
        }
    }

    private Parts partsOrRefusal(Object object, Class<?> type) {
        try {
            return partsOf(object, type);
        } catch (StateException what) {
            StateShape shape = host.nameOf(object)
                    .map(name -> new StateShape(StateShape.Kind.HOST, name))
                    .orElseGet(() -> refusals.computeIfAbsent(
                            String.valueOf(what.getMessage()), name -> new StateShape(StateShape.Kind.REFUSED, name)));
            return new Parts(shape, new Object[0], false);
        }
    }

    private Parts partsOf(Object object, Class<?> type) {
        JdkType jdk = JdkTypes.of(type);
        if (jdk != null && !CollectionViews.isKeysOfAMap(object)) {
            host.writing(object);
            return new Parts(jdk.shape(), jdk.parts().apply(object), jdk.hasElements());
        } else if (object instanceof Object[] all) {
            return new Parts(shape(StateShape.Kind.ARRAY, type), all, false);
        } else if (object instanceof Class<?> named && !named.isPrimitive() && !named.isAnonymousClass()) {
            return new Parts(new StateShape(StateShape.Kind.CLASS, named.getName()), new Object[0], false);
        } else if (CollectionViews.isView(object)) {
            JdkType own = CollectionViews.typeOfCopy(object);
            looseViews.add(object);
            return new Parts(own.shape(), CollectionViews.headOfCopy(object, own), own.hasElements());
        } else if (JdkValues.carries(type)) {
            return new Parts(shape(StateShape.Kind.SERIAL, type), new Object[] {JdkValues.write(object)}, false);
        }
        ClassLayout layout = ClassLayout.of(type);
        layouts.put(type, layout);
        return new Parts(layout.shape(), layout.valuesOf(object), layout.container() != null);
    }

    private StateShape shape(StateShape.Kind kind, Class<?> type) {
        return shapes.computeIfAbsent(
                type,
                first -> new StateShape(kind, type.getName(), List.of(), List.of(), ClassLayout.supertypesOf(type)));
    }

    /** @param container its elements, or its keys and values in turn, follow the other values */
    private void node(StateShape shape, @Nullable Object[] values, @Nullable Object container, NodeWriter out) {
        Collection<?> elements = container == null ? List.of() : JdkType.elementsOf(container);
        boolean pairs = container instanceof Map<?, ?>;
        int left = elements.size();
        out.begin(shape, values.length + (pairs ? 2 * left : left));
        for (Object value : values) {
            out.value(value);
        }
        if (container == null) {
            return;
        }
        for (Object element : elements) {
            left--;
            if (pairs && element instanceof Map.Entry<?, ?> entry) {
                out.value(entry.getKey());
                out.value(entry.getValue());
            } else {
                out.value(element);
            }
        }
        if (left != 0) {
            throw new ConcurrentModificationException("A kept collection changed while it was read.");
        }
    }
}
