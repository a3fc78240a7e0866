package org.simsa.core.state.types;

import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;

/** The new version's class for each stored shape. Its exceptions' messages follow a field's name. */
public final class StoredClasses {
    private final Map<StateShape, ClassPlan> plans = new IdentityHashMap<>();
    private final Map<StateShape, Class<?>> classes = new IdentityHashMap<>();
    private final List<StateShape> shapes;
    private final Object module;
    private final Collection<String> changes;

    /** A plan is asked for several times for each value. */
    private @Nullable StateShape lastShape;

    private @Nullable ClassPlan lastPlan;

    /** @param changes collects a sentence for each field that has been added or removed */
    public StoredClasses(List<StateShape> shapes, Object module, Collection<String> changes) {
        this.shapes = shapes;
        this.module = module;
        this.changes = changes;
    }

    public ClassPlan planOf(StateShape shape) {
        ClassPlan plan = shape == lastShape ? lastPlan : plans.get(shape);
        if (plan == null) {
            plan = new ClassPlan(shape, classOf(shape), module, changes);
            plans.put(shape, plan);
        }
        if (shape != lastShape) {
            lastShape = shape;
            lastPlan = plan;
        }
        return plan;
    }

    public boolean isRecord(StateShape shape) {
        return shape.kind() == StateShape.Kind.OBJECT && planOf(shape).isRecord();
    }

    public boolean isPlainObject(StateShape shape) {
        return shape.kind() == StateShape.Kind.OBJECT && !isRecord(shape) && containerOf(shape) == null;
    }

    public boolean isLookup(StateShape shape) {
        JdkType type = containerOf(shape);
        return type != null && type.contents() == JdkType.Contents.LOOKUP;
    }

    /** The JDK's type that it is, or that it extends. */
    @Nullable
    public JdkType containerOf(StateShape shape) {
        return switch (shape.kind()) {
            case JDK -> JdkTypes.named(shape.name());
            case OBJECT -> planOf(shape).container();
            default -> null;
        };
    }

    public Object constant(StateShape shape, String name) {
        Class<?> type = classOf(shape);
        return Stream.of(type.isEnum() ? type.getEnumConstants() : new Object[0])
                .filter(constant -> ((Enum<?>) constant).name().equals(name))
                .findFirst()
                .orElseThrow(() -> new StateException("holds " + ClassLayout.shortName(type.getName()) + "." + name
                        + ", and the new version has no such constant."));
    }

    public Class<?> classOf(StateShape stored) {
        return classes.computeIfAbsent(stored, shape -> {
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
        return shapes.stream().flatMap(shape -> shape.types().stream()).anyMatch(argument.asPredicate());
    }
}
