package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.JdkType;
import org.simsa.core.state.types.JdkTypes;
import org.simsa.core.state.types.StoredClasses;
import org.simsa.core.state.types.Widening;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.ForeignFailure;

/** Sets one object's kept fields from a stored state, and words the refusal if one does not fit. Used once. */
final class FieldRestorer {
    private static final String WAY_OUT = " To start that field afresh, rename it or remove its @Keep.";

    private final Map<String, @Nullable Object> initial = new HashMap<>();
    private final Object module;
    private final StoredState state;
    private final StateOrigin origin;
    private final Collection<String> changes;
    private final GraphBuilder builder;

    FieldRestorer(
            Object module,
            StoredState state,
            StateOrigin origin,
            StateHost host,
            Collection<String> changes,
            Copying copying) {
        this.module = module;
        this.state = state;
        this.origin = origin;
        this.changes = changes;
        this.builder = new GraphBuilder(
                state,
                new StoredClasses(state.shapes, module, changes),
                new RestoredClients(state, host, origin),
                host::named,
                initial::get,
                copying);
    }

    /** Returns the server's own entries. */
    Map<String, Object> restore(List<Field> fields) {
        List<Field> carried = carriedOf(fields);
        for (Field field : fields) {
            if (state.shapes.contains(new StateShape(StateShape.Kind.INITIAL, field.getName()))) {
                initial.put(field.getName(), ClassLayout.get(field, module));
            }
        }
        reuseEmptyCollections(carried);
        for (Field field : carried) {
            Object stored = state.valueOf(field.getName());
            Widening widening = wideningOf(field, state);
            inField(field, () -> ClassLayout.set(field, module, builder.objectOf(stored, widening)));
        }
        for (Field field : carried) {
            if (state.valueOf(field.getName()) instanceof NodeReader.Link link) {
                inField(field, () -> builder.refill(link.node()));
            }
        }
        builder.requireAllRefilled();
        Map<String, Object> entries = new HashMap<>();
        for (String name : state.root().fields()) {
            if (name.startsWith("<")) {
                entries.put(name, requireNonNull(builder.objectOf(state.valueOf(name), Widening.NONE)));
            }
        }
        return entries;
    }

    private List<Field> carriedOf(List<Field> fields) {
        // A swap can still be refused. Elsewhere the value is gone already, and the rest is worth having.
        Map<String, String> lost = origin == StateOrigin.SWAP ? Map.of() : state.refusals();
        lost.forEach(
                (field, what) -> changes.add("the kept field " + field + " held " + what + ", so it starts afresh"));
        state.fields().stream()
                .filter(name ->
                        fields.stream().noneMatch(field -> field.getName().equals(name)))
                .forEach(name -> changes.add("the kept field " + name + " was removed, and its value is dropped"));
        fields.stream()
                .filter(field -> !state.has(field.getName()))
                .forEach(field -> changes.add("the kept field " + field.getName() + " was added, and starts afresh"));
        return fields.stream()
                .filter(field -> state.has(field.getName()) && !lost.containsKey(field.getName()))
                .toList();
    }

    /** Another initialiser may hold on to a field's first collection, as {@code comparing(scores::get)} does. */
    private void reuseEmptyCollections(List<Field> carried) {
        Set<Object> reused = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Field field : carried) {
            Object first = ClassLayout.get(field, module);
            if (first != null && state.valueOf(field.getName()) instanceof NodeReader.Link link) {
                if (isReusable(field, first, state.open(link.node())) && reused.add(first)) {
                    builder.offer(link.node(), first);
                }
            }
        }
    }

    private boolean isReusable(Field field, Object first, NodeReader node) {
        JdkType type = JdkTypes.of(first.getClass());
        // After a reload a static field still holds the old contents, which the heap may not have room for twice.
        boolean outdated = Modifier.isStatic(field.getModifiers()) && origin != StateOrigin.SWAP;
        return type != null
                && type.contents() != JdkType.Contents.NONE
                && node.shape.equals(type.shape())
                && node.count >= type.head()
                && Stream.of(type.parts().apply(first)).allMatch(part -> Objects.equals(part, node.next()))
                && (outdated || JdkType.elementsOf(first).isEmpty());
    }

    /** @throws StateException if the field's type has changed in more than the width of its numbers */
    static Widening wideningOf(Field field, StoredState state) {
        String before = state.typeOf(field.getName());
        return Widening.between(before, field)
                .orElseThrow(() -> new StateException("the type of the kept field " + field.getName()
                        + " has changed from " + ClassLayout.shortName(before) + " to "
                        + ClassLayout.shortName(field.getGenericType().getTypeName()) + "." + WAY_OUT));
    }

    private void inField(Field field, Runnable step) {
        String problem;
        try {
            step.run();
            return;
        } catch (Copying.NoRoom full) {
            throw full;
        } catch (StateException refusal) {
            problem = String.valueOf(refusal.getMessage());
        } catch (RuntimeException | StackOverflowError e) {
            // From the module's own hashCode or compareTo, or a value that no longer fits its array.
            problem = "cannot be rebuilt: that " + ForeignFailure.of(e).predicate() + ".";
        }
        Optional<StatePath> path = StatePath.find(state, field.getName(), node -> node.node == builder.current());
        if (path.isPresent()) {
            boolean refused = state.open(path.get().node()).shape.kind() == StateShape.Kind.REFUSED;
            problem = refused
                    ? problem.replace(
                            ", which cannot", path.get().holder() + path.get().way() + ", which cannot")
                    : problem.substring(0, problem.length() - 1) + path.get().way() + ".";
        }
        throw new StateException("the kept field " + field.getName() + " " + problem + WAY_OUT);
    }
}
