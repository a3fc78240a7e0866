package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;

/** Writes values and all that they refer to. It keeps a queue and does not recurse, so a chain may have any length. */
final class GraphWriter {
    private static final StateShape CLIENT = new StateShape(StateShape.Kind.CLIENT, "");

    private final StateOutput out;
    private final Map<Object, Integer> numbers;
    private final List<Object> queue;

    /** For each queued object, the field through which it was reached, which an error message names. */
    private final List<@Nullable Field> reachedBy;

    private final Map<Class<?>, StateShape> shapes = new HashMap<>();
    private final Map<Class<?>, ClassLayout> layouts = new HashMap<>();
    private final Class<?> moduleType;
    private final Map<Client, Client> clients = new HashMap<>();
    private final Map<Object, String> hostNames = new IdentityHashMap<>();
    private final Map<Object, String> initialValues;
    private final StateHost host;
    private boolean refused;

    /** @param initialValues the collections that only their fields' initialisers can make, each with the field's name */
    GraphWriter(StateHost host, Class<?> moduleType, Map<Object, String> initialValues, StateSize expected) {
        this.host = host;
        this.moduleType = moduleType;
        this.initialValues = initialValues;
        this.out = new StateOutput(expected.bytes());
        this.numbers = new IdentityHashMap<>(expected.objects());
        this.queue = new ArrayList<>(expected.objects());
        this.reachedBy = new ArrayList<>(expected.objects());
        host.ownObjects().forEach((name, object) -> hostNames.put(object, name));
    }

    /** What cannot be carried is written as a note, which matters only if the next version still wants it. */
    byte[] write(StateShape root, @Nullable Object[] values) {
        node(root, values, List.of(), null);
        for (int next = 0; next < queue.size(); next++) {
            Field via = reachedBy.get(next);
            try {
                object(queue.get(next), via);
            } catch (StateException what) {
                refused = true;
                String place =
                        via == null ? "" : " in " + via.getDeclaringClass().getSimpleName() + "." + via.getName();
                out.beginNode(new StateShape(StateShape.Kind.REFUSED, what.getMessage() + place), 0);
            }
        }
        return out.toBytes();
    }

    boolean hasRefused() {
        return refused;
    }

    int objects() {
        return queue.size();
    }

    private void object(Object object, @Nullable Field via) {
        Class<?> type = object instanceof EnumSet<?> ? EnumSet.class : object.getClass();
        ClassLayout layout = layouts.get(type);
        if (layout != null && type != moduleType) {
            node(layout.shape(), layout.valuesOf(object), layout.fields(), via);
        } else if (hostNames.containsKey(object)) {
            out.beginNode(new StateShape(StateShape.Kind.HOST, requireNonNull(hostNames.get(object))), 0);
        } else if (initialValues.containsKey(object)) {
            @Nullable Object[] parts = JdkType.contentsOf(object, 1);
            parts[0] = object instanceof Map<?, ?>;
            node(new StateShape(StateShape.Kind.INITIAL, requireNonNull(initialValues.get(object))), parts, via);
        } else {
            byClass(object, type, via);
        }
    }

    private void byClass(Object object, Class<?> type, @Nullable Field via) {
        JdkType jdk = JdkTypes.of(type);
        if (jdk != null) {
            node(jdk.shape(), jdk.parts().apply(object), via);
        } else if (object instanceof Enum<?> constant) {
            node(shape(StateShape.Kind.ENUM, constant.getDeclaringClass()), new Object[] {constant.name()}, via);
        } else if (type.isArray()) {
            node(
                    shape(StateShape.Kind.ARRAY, type),
                    object instanceof Object[] all ? all : new Object[] {ByteBlock.of(object)},
                    via);
        } else if (object instanceof Client client) {
            Object[] parts = {client.id(), client.name(), client.address(), client.transport(), host.isConnected(client)
            };
            node(CLIENT, parts, via);
        } else if (object instanceof Class<?> named && !named.isPrimitive() && !named.isAnonymousClass()) {
            out.beginNode(new StateShape(StateShape.Kind.CLASS, named.getName()), 0);
        } else if (JdkValues.carries(type)) {
            node(shape(StateShape.Kind.SERIAL, type), new Object[] {JdkValues.write(object)}, via);
        } else {
            ClassLayout layout = ClassLayout.of(type);
            layouts.put(type, layout);
            node(layout.shape(), layout.valuesOf(object), layout.fields(), via);
        }
    }

    private StateShape shape(StateShape.Kind kind, Class<?> type) {
        return shapes.computeIfAbsent(
                type,
                first -> new StateShape(kind, type.getName(), List.of(), List.of(), ClassLayout.supertypesOf(type)));
    }

    private void node(StateShape shape, @Nullable Object[] values, @Nullable Field via) {
        node(shape, values, List.of(), via);
    }

    private void node(StateShape shape, @Nullable Object[] values, List<Field> fields, @Nullable Field via) {
        out.beginNode(shape, values.length);
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            if (!out.plainValue(value)) {
                reference(requireNonNull(value), i < fields.size() ? fields.get(i) : via);
            }
        }
    }

    private void reference(Object value, @Nullable Field via) {
        Object object = value instanceof Client client ? clients.computeIfAbsent(client, first -> first) : value;
        int next = queue.size() + 1;
        Integer known = numbers.putIfAbsent(object, next);
        if (known == null) {
            queue.add(object);
            reachedBy.add(via);
        }
        out.reference(known == null ? next : known);
    }
}
