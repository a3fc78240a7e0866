package org.simsa.core.recording;

import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.KeptClass;

/** Finds the static fields through which other rooms, or earlier versions, can reach into a recorded room. */
final class StaticFields {
    private StaticFields() {}

    /** @param fromTheMiddle whether the recording lacks the object's beginning */
    static Optional<String> warningFor(SimsaModule module, boolean fromTheMiddle) {
        boolean hasRooms = module.getClass().isAnnotationPresent(Rooms.class);
        return KeptClass.of(module.getClass()).unmarked().stream()
                .filter(field -> Modifier.isStatic(field.getModifiers()) && !field.isSynthetic())
                .filter(field -> Modifier.isFinal(field.getModifiers())
                        ? (hasRooms || fromTheMiddle) && canChange(ClassLayout.get(field, module))
                        : hasRooms && !Random.class.isAssignableFrom(field.getType()))
                .findFirst()
                .map(field -> "The module has the static field " + field.getName()
                        + ". Changes to it from outside this recording cannot be replayed.");
    }

    private static boolean canChange(@Nullable Object value) {
        String type = value == null ? "" : value.getClass().getName();
        boolean isContainer = value instanceof Collection<?> || value instanceof Map<?, ?> || type.contains(".atomic.");
        return isContainer && !type.matches(".*(Immutable|Unmodifiable|Empty|Singleton|Arrays\\$).*");
    }
}
