package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.Ints;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.ClassPlan;
import org.simsa.core.state.types.CollectionViews;
import org.simsa.core.state.types.JdkType;
import org.simsa.core.state.types.JdkTypes;
import org.simsa.core.state.types.JdkValues;
import org.simsa.core.state.types.StoredClasses;
import org.simsa.core.state.types.Widening;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.ForeignFailure;

/**
 * Makes a new version's objects of stored nodes. An object is first created, from the values that it cannot exist
 * without, and then filled with the rest, which is what lets it be part of a cycle.
 *
 * <p>Its exceptions' messages follow a field's name, as in "holds a ...".
 */
final class GraphBuilder implements CycleFinder.Listener {
    /** A guess, which only sets how often the heap is looked at. */
    private static final int BYTES_PER_VALUE = 48;

    private final BitSet creating = new BitSet();

    /** Lists that have their length already, because a sublist in the same cycle needed it. */
    private final BitSet padded = new BitSet();

    private final List<Integer> refills = new ArrayList<>();
    private final @Nullable Object[] objects;
    private final CycleFinder finder;
    private final NodeWidenings widenings;
    private final StoredState state;
    private final StoredClasses classes;
    private final Function<StoredClient, Client> clients;
    private final Function<String, Optional<Object>> ownObjects;
    private final Function<String, @Nullable Object> initialValues;
    private final Copying copying;
    private int current;

    GraphBuilder(
            StoredState state,
            StoredClasses classes,
            Function<StoredClient, Client> clients,
            Function<String, Optional<Object>> ownObjects,
            Function<String, @Nullable Object> initialValues,
            Copying copying) {
        this.state = state;
        this.classes = classes;
        this.clients = clients;
        this.ownObjects = ownObjects;
        this.initialValues = initialValues;
        this.copying = copying;
        copying.step(2L * Integer.BYTES * state.starts.size());
        objects = new Object[state.starts.size()];
        finder = new CycleFinder(state, this, copying);
        widenings = new NodeWidenings(objects.length);
    }

    @Nullable
    Object objectOf(@Nullable Object stored, Widening widening) {
        if (stored instanceof NodeReader.Link link) {
            current = link.node();
            widenings.reach(link.node(), widening, !finder.hasVisited(link.node()));
            finder.search(link.node());
            return widening.apply(objects[link.node()]);
        }
        return widening.apply(stored);
    }

    /** The node that it was working on, for an error message. */
    int current() {
        return current;
    }

    /** Has the node's contents replace those of this container, unless it has one already. */
    void offer(int node, Object container) {
        if (objects[node] == null) {
            objects[node] = container;
            JdkType.fill(container, () -> null, 0);
        }
    }

    /** Fills the collections that came from initialisers. It is last, as their comparators may read other fields. */
    void refill(int node) {
        if (refills.remove((Integer) node)) {
            current = node;
            fillContainer(state.open(node).skip(1));
        }
    }

    /** One is left if a field's first collection has moved into another field. */
    void requireAllRefilled() {
        if (!refills.isEmpty()) {
            throw new StateException(
                    "the kept field " + state.open(refills.get(0)).shape.name()
                            + " has handed its collection, with a lambda or an anonymous class, to another field.");
        }
    }

    @Override
    public boolean follows(NodeReader parent, int child, boolean first) {
        current = parent.node;
        if (isDropped(parent, parent.done - 1)) {
            return false;
        }
        // A map's own declaration says what becomes of its numbers, and a view of it follows suit.
        if (first || !CollectionViews.showsAMap(parent.shape)) {
            widenings.reach(child, wideningOfLast(parent), first);
        }
        return true;
    }

    /** Whether the value is that of a field which has been removed. */
    private boolean isDropped(NodeReader node, int index) {
        return node.shape.kind() == StateShape.Kind.OBJECT
                && !classes.planOf(node.shape).keeps(index);
    }

    private Widening wideningOfLast(NodeReader node) {
        int fields = node.shape.fields().size();
        if (node.shape.kind() == StateShape.Kind.OBJECT && node.done <= fields) {
            return classes.planOf(node.shape).wideningOf(node.done - 1);
        }
        if (widenings.of(node.node) == Widening.NONE) {
            return Widening.NONE;
        }
        JdkType container = classes.containerOf(node.shape);
        int head = node.shape.kind() == StateShape.Kind.INITIAL ? 1 : container == null ? 0 : container.head();
        return widenings.ofPart(node, fields + head);
    }

    @Override
    public void found(Ints nodes, int from) {
        if (nodes.size() - from == 1) {
            current = nodes.get(from);
            NodeReader node = state.open(current);
            create(node, true);
            fill(node);
            return;
        }
        // Constructors and hash codes may look at an object, so it gets all the fields that can be had early.
        forEach(nodes, from, classes::isPlainObject, node -> create(node, false));
        forEach(nodes, from, classes::isPlainObject, this::setPresentFields);
        forEach(nodes, from, any -> true, node -> create(node, false));
        forEach(nodes, from, shape -> !classes.isLookup(shape), this::fill);
        // A key's hash code may depend on another of them, which is whole only after the first round.
        forEach(nodes, from, classes::isLookup, this::fill);
        forEach(nodes, from, classes::isLookup, this::fill);
        forEach(nodes, from, classes::isRecord, node -> checkRecord(node, values(node, node.count)));
        forEach(nodes, from, any -> true, node -> JdkType.checkLookups(objects[node.node]));
    }

    private void forEach(Ints nodes, int from, Predicate<StateShape> wanted, Consumer<NodeReader> step) {
        NodeReader reader = state.open(0);
        for (int i = nodes.size() - 1; i >= from; i--) {
            current = nodes.get(i);
            if (wanted.test(reader.open(current).shape)) {
                step.accept(reader);
            }
        }
    }

    /** @param whole whether all that the node refers to is complete */
    private void create(NodeReader node, boolean whole) {
        if (objects[node.node] != null) {
            return;
        }
        if (creating.get(node.node)) {
            throw new StateException("holds a cycle of objects that each need the next to be made.");
        }
        // It stays set, since a node that has its object is not asked about.
        creating.set(node.node);
        copying.step(BYTES_PER_VALUE);
        try {
            if (classes.isRecord(node.shape)) {
                @Nullable Object[] given = values(node, node.count);
                objects[node.node] = classes.planOf(node.shape).createRecord(given);
                if (whole) {
                    checkRecord(node, given);
                }
            } else {
                objects[node.node] = newObject(node);
            }
        } catch (ReflectiveOperationException e) {
            throw new StateException("holds a " + node.shape.name() + " that the new version's constructor refuses: "
                    + ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e)) + ".");
        }
    }

    private Object newObject(NodeReader node) throws ReflectiveOperationException {
        String name = node.shape.name();
        return switch (node.shape.kind()) {
            case OBJECT -> ownObject(node, classes.planOf(node.shape));
            case JDK -> jdkObject(node, JdkTypes.named(name));
            case ENUM -> classes.constant(node.shape, String.valueOf(node.next()));
            case ARRAY -> array(node, widenings.of(node.node));
            case SERIAL -> JdkValues.read((ByteBlock) requireNonNull(node.next()));
            case CLASS -> classes.classOf(node.shape);
            case CLIENT -> clients.apply(StoredClient.of(node));
            case INITIAL -> initialContainer(node);
            case HOST ->
                ownObjects
                        .apply(name)
                        .orElseThrow(() -> new StateException("holds the " + name + ", which the new version lacks."));
            case REFUSED, ROOT -> throw new StateException("holds " + name + ", which cannot be carried over.");
        };
    }

    private Object ownObject(NodeReader node, ClassPlan plan) throws ReflectiveOperationException {
        JdkType container = plan.container();
        int head = container == null ? 0 : container.head();
        int parts = node.count - plan.fieldCount();
        if (container == null ? parts > 0 : parts < head) {
            throw new StateException("holds a " + node.shape.name() + ", which now extends another class.");
        }
        return plan.createEmpty(head == 0 ? null : next(node.skip(plan.fieldCount())));
    }

    private Object jdkObject(NodeReader node, JdkType type) {
        if (node.count == 1) {
            copying.step(2L * node.nextTextLength());
        }
        @Nullable Object[] parts = values(node, type.contents() == JdkType.Contents.NONE ? node.count : type.head());
        if (type.name().equals(CollectionViews.SUBLIST) && parts[0] instanceof List<?> list && list.isEmpty()) {
            NodeReader shown = state.open(state.open(node.node).nextLink());
            list.addAll(Collections.nCopies(shown.count - shown.shape.fields().size(), null));
            padded.set(shown.node);
        }
        Object made = type.create().apply(parts);
        return widenings.of(node.node).target() == AtomicLong.class
                ? new AtomicLong(((Number) made).longValue())
                : made;
    }

    private Object array(NodeReader node, Widening widening) {
        Class<?> stored = classes.classOf(node.shape);
        Class<?> type = Objects.requireNonNullElse(widening.target(), stored);
        if (!stored.getComponentType().isPrimitive()) {
            copying.step((long) Integer.BYTES * node.count);
            return Array.newInstance(type.getComponentType(), node.count);
        }
        ByteBlock block = (ByteBlock) requireNonNull(node.next());
        int length = block.length() / ByteBlock.width(stored);
        copying.step((long) length * ByteBlock.width(type));
        if (type == stored) {
            return block.toArray(type);
        }
        Object wider = Array.newInstance(type.getComponentType(), length);
        for (int i = 0; i < length; i++) {
            Array.set(wider, i, widening.ofElement(0).apply(block.element(stored, i)));
        }
        return wider;
    }

    private Object initialContainer(NodeReader node) {
        Object initial = initialValues.apply(node.shape.name());
        if (!(Boolean.TRUE.equals(node.next()) ? initial instanceof Map<?, ?> : initial instanceof Collection<?>)) {
            throw new StateException(
                    "holds a collection with a lambda or an anonymous class, which only the initialiser of "
                            + node.shape.name() + " could make again.");
        }
        refills.add(node.node);
        return requireNonNull(initial);
    }

    private void fill(NodeReader node) {
        boolean hasFields = node.shape.kind() == StateShape.Kind.OBJECT && !classes.isRecord(node.shape);
        if (hasFields) {
            setFields(node.open(node.node));
        } else if (node.shape.kind() == StateShape.Kind.ARRAY && objects[node.node] instanceof Object[] array) {
            for (node.open(node.node); node.hasNext(); ) {
                array[node.done] = next(node);
            }
        }
        JdkType container = classes.containerOf(node.shape);
        if (container != null && container.contents() != JdkType.Contents.NONE) {
            fillContainer(node.open(node.node).skip(node.shape.fields().size() + container.head()));
            if (hasFields) {
                // Its own add or put may have counted.
                setFields(node.open(node.node));
            }
        }
    }

    private void setFields(NodeReader node) {
        ClassPlan plan = classes.planOf(node.shape);
        for (int i = 0; i < plan.fieldCount(); i++) {
            plan.set(requireNonNull(objects[node.node]), i, next(node));
        }
    }

    /** Leaves out the fields whose objects have not been created yet. */
    private void setPresentFields(NodeReader node) {
        ClassPlan plan = classes.planOf(node.shape);
        for (int i = 0; i < plan.fieldCount(); i++) {
            Object stored = node.next();
            Object value = stored instanceof NodeReader.Link link ? objects[link.node()] : stored;
            if (value != null) {
                plan.set(
                        requireNonNull(objects[node.node]),
                        i,
                        plan.wideningOf(i).apply(value));
            }
        }
    }

    /** The reader is at the first element. */
    private void fillContainer(NodeReader node) {
        Object container = requireNonNull(objects[node.node]);
        int count = node.count - node.done;
        copying.step((long) Integer.BYTES * count);
        if (padded.get(node.node)) {
            JdkType.overwrite((List<?>) container, () -> next(node));
        } else {
            JdkType.fill(container, () -> next(node), count);
        }
    }

    /** A record's constructor may change what it is given. A copy will do only if nothing else holds the original. */
    private void checkRecord(NodeReader node, @Nullable Object[] given) {
        ClassPlan plan = classes.planOf(node.shape);
        for (int i = 0; i < plan.fieldCount(); i++) {
            Object held = plan.keeps(i) ? plan.get(requireNonNull(objects[node.node]), i) : null;
            if (held != given[i] && (!Objects.deepEquals(held, given[i]) || isShared(node, i, held))) {
                throw new StateException(
                        "holds a " + ClassLayout.shortName(node.shape.name()) + " whose constructor would change its "
                                + node.shape.fields().get(i) + ".");
            }
        }
    }

    private boolean isShared(NodeReader parent, int index, @Nullable Object held) {
        if (held instanceof String
                || (held instanceof Number && !held.getClass().getName().contains("atomic"))) {
            return false;
        }
        int child = state.open(parent.node).skip(index).nextLink();
        return state.shared.get(child) && !state.open(child).shape.name().startsWith("fixed.");
    }

    private @Nullable Object[] values(NodeReader node, int count) {
        copying.step((long) Integer.BYTES * count);
        @Nullable Object[] values = new Object[count];
        for (int i = 0; i < count; i++) {
            values[i] = next(node);
        }
        return values;
    }

    /** The node's next value, as an object of the new version. */
    private @Nullable Object next(NodeReader node) {
        if (isDropped(node, node.done)) {
            node.skip(1);
            return null;
        }
        copying.step(BYTES_PER_VALUE);
        Object value = node.next();
        if (value instanceof NodeReader.Link link) {
            if (objects[link.node()] == null) {
                create(state.open(link.node()), false);
            }
            value = objects[link.node()];
        }
        return wideningOfLast(node).apply(value);
    }
}
