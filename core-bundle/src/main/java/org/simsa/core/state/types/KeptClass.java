package org.simsa.core.state.types;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.core.state.bytes.StateException;
import org.slf4j.LoggerFactory;

/** The fields of a module's class, by whether they are kept. */
public record KeptClass(List<Field> kept, List<Field> shared, List<Field> unmarked) {
    private static final ClassValue<KeptClass> KNOWN = new ClassValue<>() {
        @Override
        protected KeptClass computeValue(Class<?> type) {
            return read(type);
        }
    };

    /** @throws StateException if a marked field cannot be kept */
    public static KeptClass of(Class<?> type) {
        return KNOWN.get(type);
    }

    private static KeptClass read(Class<?> type) {
        Map<String, Field> kept = new LinkedHashMap<>();
        List<Field> unmarked = new ArrayList<>();
        for (Class<?> owner = type; !ClassLayout.isJdks(owner); owner = owner.getSuperclass()) {
            for (Field field : declaredFields(owner)) {
                field.setAccessible(true);
                if (!field.isAnnotationPresent(Keep.class) && !field.isAnnotationPresent(Shared.class)) {
                    unmarked.add(field);
                } else if (kept.put(field.getName(), requireKeepable(field, type)) != null) {
                    throw new StateException("two kept fields are named " + field.getName() + "; rename one.");
                }
            }
        }
        List<Field> shared = kept.values().stream()
                .filter(field -> field.isAnnotationPresent(Shared.class))
                .toList();
        return new KeptClass(List.copyOf(kept.values()), shared, unmarked);
    }

    /** Listing fields loads their types, and a module may do without an optional library. */
    private static List<Field> declaredFields(Class<?> type) {
        try {
            return List.of(type.getDeclaredFields());
        } catch (NoClassDefFoundError absent) {
            LoggerFactory.getLogger("org.simsa.module")
                    .warn(
                            "No field of {} can be kept, since the type of one is missing: {}",
                            type.getName(),
                            absent.getMessage());
            return List.of();
        }
    }

    private static Field requireKeepable(Field field, Class<?> module) {
        if (Modifier.isStatic(field.getModifiers()) && module.isAnnotationPresent(Rooms.class)) {
            throw new StateException("the kept field " + field.getName()
                    + " is static, but each room keeps its own fields. Put what rooms share in context.store().");
        }
        if (Modifier.isStatic(field.getModifiers()) && Modifier.isFinal(field.getModifiers())) {
            throw new StateException("the kept field " + field.getName()
                    + " is static and final, so it cannot be set. Remove one of the two.");
        }
        return field;
    }

    /** Whether any kept field is {@link Keep#vital}. */
    public boolean isVital() {
        return kept.stream()
                .anyMatch(field -> !field.isAnnotationPresent(Keep.class)
                        || field.getAnnotation(Keep.class).vital());
    }

    /** The unmarked fields that look like state which this object would lose. */
    public List<String> unmarkedState(Object module) {
        return unmarked.stream()
                .filter(field -> !field.isSynthetic() && !Modifier.isTransient(field.getModifiers()))
                .filter(field -> looksLikeState(field, ClassLayout.get(field, module)))
                .map(Field::getName)
                .toList();
    }

    private static boolean looksLikeState(Field field, @Nullable Object value) {
        Class<?> type = value == null ? field.getType() : value.getClass();
        boolean reassignable = !Modifier.isFinal(field.getModifiers());
        JdkType jdk = JdkTypes.of(type);
        if (type.isArray()
                || (jdk != null && jdk.contents() != JdkType.Contents.NONE)
                || type.getName().contains(".Atomic")) {
            // Constant tables are static and final, and so are some caches.
            return reassignable
                    || !Modifier.isStatic(field.getModifiers())
                    || !field.getName().matches("[A-Z_0-9]+");
        }
        if (Client.class.isAssignableFrom(type) || type.isEnum() || type.isRecord() || type.isPrimitive()) {
            return reassignable;
        }
        if (ClassLayout.isJdks(type)) {
            return reassignable
                    && (jdk != null
                            || Comparable.class.isAssignableFrom(type)
                            || Collection.class.isAssignableFrom(type));
        }
        return type.getClassLoader() == field.getDeclaringClass().getClassLoader()
                && !type.getName().startsWith("org.simsa.api.")
                && !ClassLayout.isHosts(type)
                && !type.isHidden()
                && !Modifier.isStatic(field.getModifiers());
    }
}
