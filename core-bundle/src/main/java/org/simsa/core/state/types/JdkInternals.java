package org.simsa.core.state.types;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;

/** Finds out what the JDK's collections do not tell, without opening their fields. */
final class JdkInternals {
    /** Writing an object shows this stream what the object holds. It looks no deeper than that. */
    private static final class Probe extends ObjectOutputStream {
        private final List<Object> objects = new ArrayList<>();
        private final List<Class<?>> classes = new ArrayList<>();

        Probe() throws IOException {
            super(OutputStream.nullOutputStream());
            enableReplaceObject(true);
        }

        @Override
        protected void annotateClass(Class<?> type) {
            classes.add(type);
        }

        @Override
        protected @Nullable Object replaceObject(Object object) {
            objects.add(object);
            return objects.size() == 1 ? object : null;
        }
    }

    private JdkInternals() {}

    /** The collection or array that a view such as {@code Collections.unmodifiableList} shows. */
    static Object backingOf(Object view) {
        return probe(view).objects.get(1);
    }

    /** The type of an {@code EnumSet}'s elements, or of an {@code EnumMap}'s keys. */
    static Object enumTypeOf(Object container) {
        Collection<?> constants = container instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) container;
        return constants.isEmpty()
                ? probe(container).classes.stream()
                        .filter(Class::isEnum)
                        .findFirst()
                        .orElseThrow()
                : ((Enum<?>) constants.iterator().next()).getDeclaringClass();
    }

    /** Whether reading a key of this {@code LinkedHashMap} moves it to the end. The order is as before afterwards. */
    @SuppressWarnings("unchecked")
    static Object isInAccessOrder(Object linkedHashMap) {
        LinkedHashMap<Object, Object> map = (LinkedHashMap<Object, Object>) linkedHashMap;
        if (map.size() < 2) {
            map = (LinkedHashMap<Object, Object>) map.clone();
            map.putAll(Map.of(new Object(), 1, new Object(), 2));
        }
        Object first = map.keySet().iterator().next();
        map.get(first);
        if (map.keySet().iterator().next() == first) {
            return false;
        }
        new ArrayList<>(map.keySet()).subList(0, map.size() - 1).forEach(map::get);
        return true;
    }

    private static Probe probe(Object object) {
        try (Probe probe = new Probe()) {
            probe.writeObject(object);
            return probe;
        } catch (IOException e) {
            throw new StateException("a " + object.getClass().getName());
        }
    }
}
