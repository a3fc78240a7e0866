package org.simsa.core.events;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.simsa.api.Client;
import org.simsa.api.Rooms;
import org.simsa.api.Scheduled;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.StateHost;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.KeptClass;

/**
 * Writes what a replay needs to go on from the middle of an object's life, and puts it back. For an object that is running,
 * that is more than a swap carries: its unmarked fields, its timers and connections, and what its clients hold.
 */
final class ObjectImage implements StateHost {
    private static final String KNOWN_CLIENTS = "<known clients>";
    private static final String ALARMS = "<alarms>";
    private static final String CALLBACKS = "<callbacks>";
    private static final String LAST_NUMBER = "<last number>";
    private static final String TABLES = "<tables>";
    private static final String TIMER = "timer ";
    private static final String CALL = "call ";

    private final Map<Object, Integer> tables = new IdentityHashMap<>();
    private final ModuleObject object;
    private final ObjectContext context;
    private final boolean running;

    ObjectImage(ModuleObject object, ObjectContext context, boolean running) {
        this.object = object;
        this.context = context;
        this.running = running;
    }

    /** Before its start, only a module's own {@code restore} can have changed an unmarked field. */
    private List<Field> fields() {
        Class<?> type = object.module().getClass();
        Map<String, Field> fields = new LinkedHashMap<>();
        KeptClass.of(type).kept().forEach(field -> fields.put(field.getName(), field));
        if (running || object.writesItsOwnSnapshot()) {
            KeptClass.of(type).unmarked().stream()
                    .filter(field -> canChange(field, type))
                    .forEach(field -> fields.putIfAbsent(field.getName(), field));
        }
        return List.copyOf(fields.values());
    }

    private boolean canChange(Field field, Class<?> type) {
        boolean isFinal = Modifier.isFinal(field.getModifiers());
        if (Modifier.isStatic(field.getModifiers())) {
            return !isFinal && !field.isSynthetic() && !type.isAnnotationPresent(Rooms.class);
        }
        Object value = ClassLayout.get(field, object.module());
        boolean isConstant = field.getType().isPrimitive() || value instanceof String;
        return !(isFinal && isConstant) && !(value != null && value.getClass().isHidden());
    }

    /**
     * @param gaps is told of each thing that the image lacks, in words that follow "without"
     * @throws StateException if it would have more bytes than the limit
     */
    byte[] write(int limit, Consumer<String> gaps) {
        Map<String, Object> entries = new HashMap<>();
        object.restoredClients().ifPresent(known -> entries.put(KNOWN_CLIENTS, known));
        entries.put(ALARMS, context.alarms().stored());
        entries.put(LAST_NUMBER, context.lastNumber());
        Map<Long, List<Object>> callbacks = new TreeMap<>();
        context.awaitedByModule().forEach((number, awaited) -> {
            boolean whole = awaited.origin != null && canHold(SavedCallback.of(awaited, true), limit);
            callbacks.put(number, SavedCallback.of(awaited, whole));
            if (!whole && (awaited.origin == null || number > object.numberAfterStart())) {
                gaps.accept("a timer, a connection or work that was under way");
            }
        });
        entries.put(CALLBACKS, callbacks);
        tables.clear();
        object.publisher().describeCopies(entries, running);
        KeptFields.Written written = object.kept().with(fields(), this).write(entries, limit);
        // A table that holds what cannot be restored would take the whole image with it.
        if (!tables.isEmpty() && !written.incomplete()) {
            written.bytes().close();
            entries.put(
                    TABLES,
                    tables.entrySet().stream()
                            .map(table -> List.of(table.getKey(), table.getValue()))
                            .toList());
            written = object.kept().with(fields(), this).write(entries, limit);
        }
        try (StateBytes bytes = written.bytes()) {
            if (written.incomplete()) {
                StoredState.read(bytes)
                        .refusals()
                        .forEach((field, what) -> gaps.accept("the field " + field + ", which holds " + what));
            }
            return bytes.toArray();
        }
    }

    private boolean canHold(Object value, int limit) {
        KeptFields.Written written = object.kept().with(List.of(), this).write(Map.of(CALLBACKS, value), limit);
        written.bytes().close();
        return !written.incomplete();
    }

    /** @throws StateException if it does not fit the code */
    void restore(byte[] image) {
        if (!StoredState.isStoredForm(StateBytes.of(image))) {
            throw StateException.damaged();
        }
        Map<String, Object> entries = object.kept()
                .with(fields(), this)
                .restore(StoredState.read(StateBytes.of(image)), StateOrigin.STOPPED, new ArrayList<>());
        if (entries.get(KNOWN_CLIENTS) instanceof List<?> known) {
            object.setRestoredClients(known);
        }
        for (Object table : (List<?>) entries.getOrDefault(TABLES, List.of())) {
            HashTables.grow(((List<?>) table).get(0), (int) ((List<?>) table).get(1));
        }
        context.alarms().end();
        context.alarms().restore((Map<?, ?>) requireNonNull(entries.get(ALARMS)), new ArrayList<>());
        object.publisher().restoreCopies(entries);
        if (running) {
            Map<Long, AwaitedCallback> fromStart = context.awaitedByModule();
            Map<Long, AwaitedCallback> restored = new TreeMap<>();
            ClassLoader code = object.module().getClass().getClassLoader();
            ((Map<?, ?>) requireNonNull(entries.get(CALLBACKS)))
                    .forEach((number, saved) -> SavedCallback.restore(
                                    (List<?>) saved, fromStart.get((Long) number), code)
                            .ifPresent(awaited -> restored.put((Long) number, awaited)));
            context.awaitInstead(restored, (long) requireNonNull(entries.get(LAST_NUMBER)));
            context.alarms().start();
        }
    }

    @Override
    public Map<String, Object> ownObjects() {
        return object.ownObjects();
    }

    @Override
    public void writing(Object value) {
        HashTables.unusualSizeOf(value).ifPresent(size -> tables.put(value, size));
    }

    @Override
    public Optional<String> nameOf(Object value) {
        return value instanceof CallbackHandle handle
                ? Optional.of((handle instanceof Scheduled ? TIMER : CALL) + handle.number())
                : object.nameOf(value);
    }

    @Override
    public Optional<Object> named(String name) {
        if (!name.startsWith(TIMER) && !name.startsWith(CALL)) {
            return object.named(name);
        }
        long number = Long.parseLong(name.substring(name.indexOf(' ') + 1));
        return Optional.of(
                name.startsWith(TIMER)
                        ? new CallbackHandle.OfTimer(context, number)
                        : new CallbackHandle.OfCall(context, number));
    }

    @Override
    public boolean isConnected(Client client) {
        return ownClient(client.id()).filter(client::equals).isPresent();
    }

    @Override
    public Optional<Client> client(int id) {
        return ownClient(id);
    }

    /** A watcher is none of the context's clients, but it holds a copy of the state. */
    @Override
    public Optional<Client> ownClient(int id) {
        return context.client(id)
                .or(() -> context.audience().stream()
                        .filter(client -> client.id() == id)
                        .findFirst());
    }
}
