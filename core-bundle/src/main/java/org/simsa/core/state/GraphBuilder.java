package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.spi.guard.ForeignFailure;

/**
 * Makes a new version's objects of stored nodes. An object is first created, from the values that it cannot exist
 * without, and then filled with the rest, which is what lets it be part of a cycle.
 *
 * <p>Its exceptions' messages follow a field's name, as in "holds a ...".
 */
final class GraphBuilder {
    private final CycleFinder finder = new CycleFinder(this::prepare, this::build);
    private final Map<StateShape, ClassPlan> plans = new IdentityHashMap<>();
    private final Map<StateShape, Class<?>> classes = new IdentityHashMap<>();
    private final List<StateNode> refills = new ArrayList<>();
    private final StoredState state;
    private final StateHost host;
    private final Object module;
    private final Function<String, @Nullable Object> initialValues;
    private final Collection<String> changes;

    GraphBuilder(
            StoredState state,
            StateHost host,
            Object module,
            Function<String, @Nullable Object> initialValues,
            Collection<String> changes) {
        this.state = state;
        this.host = host;
        this.module = module;
        this.initialValues = initialValues;
        this.changes = changes;
    }

    @Nullable
    Object objectOf(@Nullable Object stored) {
        if (stored instanceof StateNode node) {
            finder.search(node);
            return node.object;
        }
        return stored;
    }

    /** Fills the collections that came from initialisers. It is last, as their comparators may read other fields. */
    void refill(StateNode node) {
        if (refills.remove(node)) {
            fillContainer(node, 1);
        }
    }

    /** One is left if a field's first collection has moved into another field. */
    void requireAllRefilled() {
        if (!refills.isEmpty()) {
            throw new StateException("the kept field " + refills.get(0).shape.name()
                    + " has handed its collection, with a lambda or an anonymous class, to another field.");
        }
    }

    private void prepare(StateNode node) {
        if (node.shape.kind() == StateShape.Kind.OBJECT) {
            ClassPlan plan = planOf(node);
            for (int i = 0; i < plan.fieldCount(); i++) {
                node.values[i] = plan.keeps(i) ? node.values[i] : null;
            }
        }
    }

    private void build(List<StateNode> group) {
        if (group.size() == 1) {
            StateNode node = group.get(0);
            create(node);
            fill(node);
            check(node);
            return;
        }
        List<StateNode> nodes = new ArrayList<>(group);
        Collections.reverse(nodes);
        // Constructors and hash codes may look at an object, so it gets all the fields that can be had early.
        List<StateNode> plain = nodes.stream().filter(this::isPlainObject).toList();
        plain.forEach(this::create);
        plain.forEach(this::setFields);
        nodes.forEach(this::create);
        nodes.stream().filter(node -> !isLookup(node)).forEach(this::fill);
        List<StateNode> lookups = nodes.stream().filter(this::isLookup).toList();
        // A key's hash code may depend on another of them, which is whole only after the first round.
        for (int round = 0; round < Math.min(2, lookups.size()); round++) {
            lookups.forEach(this::fill);
        }
        nodes.forEach(this::check);
        nodes.forEach(GraphBuilder::checkLookups);
    }

    private boolean isPlainObject(StateNode node) {
        return node.shape.kind() == StateShape.Kind.OBJECT
                && !planOf(node).isRecord()
                && planOf(node).container() == null;
    }

    private boolean isLookup(StateNode node) {
        JdkType type = containerOf(node);
        return type != null && type.contents() == JdkType.Contents.LOOKUP;
    }

    private @Nullable JdkType containerOf(StateNode node) {
        return switch (node.shape.kind()) {
            case JDK -> JdkTypes.named(node.shape.name());
            case OBJECT -> planOf(node).container();
            default -> null;
        };
    }

    private void create(StateNode node) {
        if (node.object != null) {
            return;
        }
        if (node.creating) {
            throw new StateException("holds a cycle of objects that each need the next to be made.");
        }
        node.creating = true;
        try {
            node.object = newObject(node);
        } catch (ReflectiveOperationException e) {
            throw new StateException("holds a " + node.shape.name() + " that the new version's constructor refuses: "
                    + ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e)) + ".");
        }
    }

    private Object newObject(StateNode node) throws ReflectiveOperationException {
        String name = node.shape.name();
        @Nullable Object[] values = node.values;
        return switch (node.shape.kind()) {
            case OBJECT -> ownObject(node, planOf(node));
            case JDK -> {
                JdkType type = JdkTypes.named(name);
                int head = type.contents() == JdkType.Contents.NONE ? values.length : type.head();
                yield type.create().apply(resolved(values, head));
            }
            case ENUM -> constant(classOf(node), String.valueOf(values[0]));
            case ARRAY ->
                classOf(node).getComponentType().isPrimitive()
                        ? ((ByteBlock) requireNonNull(values[0])).toArray(classOf(node))
                        : Array.newInstance(classOf(node).getComponentType(), values.length);
            case SERIAL -> JdkValues.read((ByteBlock) requireNonNull(values[0]));
            case CLASS -> classOf(node);
            case CLIENT -> client(values);
            case INITIAL -> initialContainer(node);
            case HOST ->
                Optional.ofNullable(host.ownObjects().get(name))
                        .orElseThrow(() -> new StateException("holds the " + name + ", which the new version lacks."));
            case REFUSED, ROOT -> throw new StateException("holds " + name + ", which cannot be carried over.");
        };
    }

    private Object ownObject(StateNode node, ClassPlan plan) throws ReflectiveOperationException {
        JdkType container = plan.container();
        int head = container == null ? 0 : container.head();
        int parts = node.values.length - plan.fieldCount();
        if (container == null ? parts > 0 : parts < head) {
            throw new StateException("holds a " + node.shape.name() + ", which now extends another class.");
        }
        return plan.isRecord()
                ? plan.createRecord(resolved(node.values, plan.fieldCount()))
                : plan.createEmpty(head == 0 ? null : resolved(node.values[plan.fieldCount()]));
    }

    private Object initialContainer(StateNode node) {
        Object initial = initialValues.apply(node.shape.name());
        if (!(Boolean.TRUE.equals(node.values[0]) ? initial instanceof Map<?, ?> : initial instanceof Collection<?>)) {
            throw new StateException(
                    "holds a collection with a lambda or an anonymous class, which only the initialiser of "
                            + node.shape.name() + " could make again.");
        }
        refills.add(node);
        return requireNonNull(initial);
    }

    private Client client(@Nullable Object[] values) {
        int id = (int) requireNonNull(values[0]);
        String name = String.valueOf(values[1]);
        return host.client(id, name)
                .filter(connected -> Boolean.TRUE.equals(values[4]))
                .orElseGet(() -> new GoneClient(id, name, String.valueOf(values[2]), String.valueOf(values[3])));
    }

    private static Object constant(Class<?> type, String name) {
        return Stream.of(type.isEnum() ? type.getEnumConstants() : new Object[0])
                .filter(constant -> ((Enum<?>) constant).name().equals(name))
                .findFirst()
                .orElseThrow(() -> new StateException("holds " + ClassLayout.shortName(type.getName()) + "." + name
                        + ", and the new version has no such constant."));
    }

    private void fill(StateNode node) {
        JdkType container = containerOf(node);
        boolean ownClass = node.shape.kind() == StateShape.Kind.OBJECT;
        if (ownClass && !planOf(node).isRecord()) {
            setFields(node);
        } else if (node.shape.kind() == StateShape.Kind.ARRAY && node.object instanceof Object[] array) {
            System.arraycopy(resolved(node.values, array.length), 0, array, 0, array.length);
        }
        if (container != null && container.contents() != JdkType.Contents.NONE) {
            fillContainer(node, node.shape.fields().size() + container.head());
            if (ownClass) {
                // Its own add or put may have counted.
                setFields(node);
            }
        }
    }

    private void setFields(StateNode node) {
        ClassPlan plan = planOf(node);
        Object object = requireNonNull(node.object);
        for (int i = 0; i < plan.fieldCount(); i++) {
            Object value = node.values[i];
            plan.set(object, i, value instanceof StateNode child ? child.object : value);
        }
    }

    private void fillContainer(StateNode node, int from) {
        Object container = requireNonNull(node.object);
        if (!JdkType.fill(container, resolved(node.values, node.values.length), from)) {
            throw lostElements(container);
        }
    }

    static StateException lostElements(Object container) {
        return new StateException("holds a " + (container instanceof Map<?, ?> ? "map" : "collection")
                + " that would lose entries, as when the new version takes two of its keys for equal.");
    }

    /** A record's constructor may change what it is given. A copy will do only if nothing else holds the original. */
    private void check(StateNode node) {
        if (node.shape.kind() != StateShape.Kind.OBJECT || !planOf(node).isRecord()) {
            return;
        }
        ClassPlan plan = planOf(node);
        for (int i = 0; i < plan.fieldCount(); i++) {
            Object given = resolved(node.values[i]);
            Object held = plan.keeps(i) ? plan.get(requireNonNull(node.object), i) : null;
            boolean shared = node.values[i] instanceof StateNode child
                    && child.references > 1
                    && !child.shape.name().startsWith("fixed.");
            if (held != given && (shared || !Objects.deepEquals(held, given))) {
                throw new StateException(
                        "holds a " + ClassLayout.shortName(node.shape.name()) + " whose constructor would change its "
                                + node.shape.fields().get(i) + ".");
            }
        }
    }

    /** In a cycle, a key may have been hashed before it was complete. */
    private static void checkLookups(StateNode node) {
        Object keys = node.object instanceof Map<?, ?> map ? map.keySet() : node.object;
        // A copy, since looking a key up may reorder the map.
        if (keys instanceof Set<?> set && !set.containsAll(new ArrayList<>(set))) {
            throw new StateException("holds a set or a map in a cycle that its keys' hash codes depend on.");
        }
    }

    private @Nullable Object[] resolved(@Nullable Object[] values, int count) {
        @Nullable Object[] objects = new Object[count];
        for (int i = 0; i < count; i++) {
            objects[i] = resolved(values[i]);
        }
        return objects;
    }

    private @Nullable Object resolved(@Nullable Object value) {
        if (value instanceof StateNode node) {
            create(node);
            return node.object;
        }
        return value;
    }

    private ClassPlan planOf(StateNode node) {
        ClassPlan plan = plans.get(node.shape);
        if (plan == null) {
            plan = new ClassPlan(node.shape, classOf(node), module, changes);
            plans.put(node.shape, plan);
        }
        return plan;
    }

    private Class<?> classOf(StateNode node) {
        return classes.computeIfAbsent(node.shape, shape -> {
            Class<?> type = ClassLayout.load(shape.name(), module.getClass().getClassLoader());
            List<String> supertypes = shape.supertypes().isEmpty() ? List.of() : ClassLayout.supertypesOf(type);
            for (String former : shape.supertypes()) {
                if (!supertypes.contains(former) && isTypeArgument(former)) {
                    throw new StateException("holds a " + shape.name() + ", which is no longer a " + former + ".");
                }
            }
            return type;
        });
    }

    /** Nothing checks the elements of a {@code List<Animal>} until the module reads one. */
    private boolean isTypeArgument(String className) {
        Pattern argument = Pattern.compile("[< ]" + Pattern.quote(className) + "[<>,\\[]");
        return state.shapes.stream().flatMap(shape -> shape.types().stream()).anyMatch(argument.asPredicate());
    }
}
