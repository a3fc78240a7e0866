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
import org.simsa.spi.guard.Copying;

/**
 * Writes values and all that they refer to. It does not recurse, so a chain may have any length, and it copies no
 * collection or array. What cannot be carried is written as a note, which matters only if the next version wants it.
 */
final class GraphWriter {

    /** For its number, and for the parts that are taken out of it. */
    private static final int BYTES_PER_OBJECT = 32;

    private final Map<Class<?>, StateShape> shapes = new HashMap<>();
    private final Map<String, StateShape> refusals = new HashMap<>();
    private final Map<Class<?>, ClassLayout> layouts = new HashMap<>();
    private final Map<Client, Client> clients = new HashMap<>();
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

    void write(StateShape root, @Nullable Object[] values, StateOutput out) {
        node(root, values, null, out);
        for (int next = 1; next <= numbers.count(); next++) {
            copying.step(BYTES_PER_OBJECT);
            object(numbers.get(next), out);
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

    private void object(Object object, StateOutput out) {
        Class<?> type = object instanceof EnumSet<?> ? EnumSet.class : object.getClass();
        ClassLayout layout = layouts.get(type);
        if (layout != null && type != moduleType) {
            node(layout.shape(), layout.valuesOf(object), layout.container() == null ? null : object, out);
        } else if (type == String.class || type == StringBuilder.class) {
            out.beginNode(JdkTypes.named(type.getSimpleName()).shape(), 1);
            out.string((CharSequence) object);
        } else if (hostNames.containsKey(object)) {
            out.beginNode(new StateShape(StateShape.Kind.HOST, requireNonNull(hostNames.get(object))), 0);
        } else if (initialValues.containsKey(object)) {
            StateShape shape = new StateShape(StateShape.Kind.INITIAL, requireNonNull(initialValues.get(object)));
            node(shape, new Object[] {object instanceof Map<?, ?>}, object, out);
        } else if (connectedViews.containsKey(object)) {
            CollectionViews.Connected view = requireNonNull(connectedViews.get(object));
            node(view.type().shape(), view.parts(), null, out);
        } else {
            int before = out.nodes();
            try {
                byClass(object, type, out);
            } catch (StateException what) {
                if (out.nodes() != before) {
                    // The node has been begun, so this is about the output and not the object.
                    throw what;
                }
                out.beginNode(
                        refusals.computeIfAbsent(
                                String.valueOf(what.getMessage()),
                                name -> new StateShape(StateShape.Kind.REFUSED, name)),
                        0);
            }
        }
    }

    private void byClass(Object object, Class<?> type, StateOutput out) {
        JdkType jdk = JdkTypes.of(type);
        if (jdk != null && !CollectionViews.isKeysOfAMap(object)) {
            node(jdk.shape(), jdk.parts().apply(object), jdk.hasElements() ? object : null, out);
        } else if (object instanceof Enum<?> constant) {
            out.beginNode(shape(StateShape.Kind.ENUM, constant.getDeclaringClass()), 1);
            out.string(constant.name());
        } else if (object instanceof Object[] all) {
            node(shape(StateShape.Kind.ARRAY, type), all, null, out);
        } else if (type.isArray()) {
            out.beginNode(shape(StateShape.Kind.ARRAY, type), 1);
            out.primitives(object);
        } else if (object instanceof Client client) {
            StoredClient.write(client, host.isConnected(client), out);
        } else if (object instanceof Class<?> named && !named.isPrimitive() && !named.isAnonymousClass()) {
            out.beginNode(new StateShape(StateShape.Kind.CLASS, named.getName()), 0);
        } else if (CollectionViews.isView(object)) {
            JdkType own = CollectionViews.typeOfCopy(object);
            looseViews.add(object);
            node(own.shape(), CollectionViews.headOfCopy(object, own), own.hasElements() ? object : null, out);
        } else if (JdkValues.carries(type)) {
            node(shape(StateShape.Kind.SERIAL, type), new Object[] {JdkValues.write(object)}, null, out);
        } else {
            ClassLayout layout = ClassLayout.of(type);
            node(layout.shape(), layout.valuesOf(object), layout.container() == null ? null : object, out);
            layouts.put(type, layout);
        }
    }

    private StateShape shape(StateShape.Kind kind, Class<?> type) {
        return shapes.computeIfAbsent(
                type,
                first -> new StateShape(kind, type.getName(), List.of(), List.of(), ClassLayout.supertypesOf(type)));
    }

    /** @param container its elements, or its keys and values in turn, follow the other values */
    private void node(StateShape shape, @Nullable Object[] values, @Nullable Object container, StateOutput out) {
        Collection<?> elements = container == null ? List.of() : JdkType.elementsOf(container);
        boolean pairs = container instanceof Map<?, ?>;
        int left = elements.size();
        out.beginNode(shape, values.length + (pairs ? 2 * left : left));
        for (Object value : values) {
            value(value, out);
        }
        if (container == null) {
            return;
        }
        for (Object element : elements) {
            left--;
            if (pairs && element instanceof Map.Entry<?, ?> entry) {
                value(entry.getKey(), out);
                value(entry.getValue(), out);
            } else {
                value(element, out);
            }
        }
        if (left != 0) {
            throw new ConcurrentModificationException("A kept collection changed while it was read.");
        }
    }

    private void value(@Nullable Object value, StateOutput out) {
        if (!out.plainValue(value)) {
            Object object = value instanceof Client client
                    ? clients.computeIfAbsent(client, first -> first)
                    : requireNonNull(value);
            out.reference(numbers.numberOf(object));
        }
    }
}
