package org.simsa.core.events;

import java.lang.reflect.Field;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.StateHost;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBuffer;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.types.KeptClass;
import org.simsa.core.typed.MessageHandlers;
import org.simsa.core.typed.SharedState;
import org.simsa.core.typed.TypedDispatcher;

/**
 * One object of a module's class, with what its annotations ask for: kept fields, shared fields and typed messages. For
 * the thread that runs its callbacks.
 */
public final class ModuleObject implements StateHost {
    private static final String CLIENTS = "<clients>";
    private static final String SNAPSHOT = "<snapshot>";
    private static final String PUBLISHED = "<published>";
    private static final String UNSENT = "<unsent>";
    private static final String HIGHEST_ID = "<highest id>";

    private final SimsaModule module;
    private final ObjectContext context;
    private final ObjectHost host;
    private final KeptFields kept;
    private final @Nullable TypedDispatcher typed;
    private volatile @Nullable SharedState shared;

    /** The clients that the restored state knew; null if it does not say. */
    private @Nullable List<Client> knownClients;

    /** Whether a field that cannot be sent is the code's fault, and not that of a value which it was handed. */
    private boolean codeMadeTheState = true;

    /** Of all clients so far. A module may keep their ids, so none of those is to be given out after a restart. */
    private int highestId;

    private boolean clientsHoldCopies;
    private long publishedAt;
    private boolean publishDue;
    private boolean saveDue;
    private boolean ownTaskRan;
    private Runnable saver = () -> {};

    public ModuleObject(SimsaModule module, ObjectContext context) {
        this.module = module;
        this.context = context;
        this.host = context.host();
        kept = new KeptFields(module, this);
        typed = module instanceof TypedModule handlers ? new TypedDispatcher(handlers, context, host) : null;
        if (typed == null) {
            MessageHandlers.requireNone(module.getClass());
        }
        List<Field> sharedFields = KeptClass.of(module.getClass()).shared();
        shared = sharedFields.isEmpty() ? null : new SharedState(module, sharedFields, context, host);
        publishedAt = host.nanoTime() - TimeUnit.DAYS.toNanos(1);
    }

    public SimsaModule module() {
        return module;
    }

    public boolean hasKeptFields() {
        return !kept.isEmpty();
    }

    /** @param work is run a little after each change */
    public void saveWith(Runnable work) {
        saver = work;
    }

    /** Returns the entries that its caller added to {@link #snapshot}. */
    public Map<String, Object> restore(StateBytes bytes, StateOrigin origin) {
        if (!StoredState.isStoredForm(bytes)) {
            if (!bytes.isEmpty()) {
                module.restore(bytes.toArray());
            } else if (origin == StateOrigin.DROPPED && hasKeptFields()) {
                knownClients = List.of();
            }
            return Map.of();
        }
        StoredState state = StoredState.read(bytes);
        Map<String, Object> entries = kept.restore(state, origin, host.fieldChanges());
        if (entries.get(HIGHEST_ID) instanceof Integer highest && origin != StateOrigin.SWAP) {
            idsAreTaken(highest);
        }
        highestId = Math.max(highestId, (int) entries.getOrDefault(HIGHEST_ID, 0));
        // Only an old version that could send its state shows that the new code is to blame.
        codeMadeTheState = origin == StateOrigin.SWAP && !entries.containsKey(UNSENT);

        knownClients = ((List<?>) entries.getOrDefault(CLIENTS, List.of()))
                .stream().map(Client.class::cast).toList();
        if (entries.get(PUBLISHED) instanceof Message published) {
            SharedState copies =
                    Objects.requireNonNullElseGet(shared, () -> new SharedState(module, List.of(), context, host));
            copies.takeOver(published);
            shared = copies;
            clientsHoldCopies = true;
        }

        if (entries.get(SNAPSHOT) instanceof byte[] snapshot) {
            module.restore(snapshot);
        }
        return entries;
    }

    /** As {@link KeptFields#requireSameTypes}. */
    public void requireSameTypes(StoredState state) {
        kept.requireSameTypes(state);
    }

    public List<Client> knownClients() {
        return Objects.requireNonNullElse(knownClients, List.of());
    }

    public void start() {
        context.moveTo(host.now());
        module.onStart(context);
        if (shared != null && !clientsHoldCopies) {
            shared.reset(codeMadeTheState);
        } else if (shared != null && codeMadeTheState) {
            shared.check();
        }
    }

    /** The callbacks that bring the restored state in line with who is connected now. Run each on its own. */
    public List<Runnable> catchUp() {
        List<Runnable> steps = new ArrayList<>();
        Set<Client> known = knownClients == null ? null : new HashSet<>(knownClients);
        knownClients().stream()
                .filter(client -> !isConnected(client))
                .forEach(gone -> steps.add(() -> handle(new RoomEvent.Left(context.now(), gone))));
        for (Client client : context.clients()) {
            boolean isNew = known != null && !known.contains(client);
            SharedState copies = shared;
            if (copies != null && (isNew || !clientsHoldCopies)) {
                steps.add(() -> copies.sendWhole(client));
            }
            if (isNew) {
                steps.add(() -> module.onJoin(client));
            }
        }
        knownClients = null;
        return steps;
    }

    /** Everything that the object reacts to comes through here. */
    public void handle(RoomEvent event) {
        context.moveTo(event.time());
        if (event instanceof RoomEvent.Received received) {
            message(received.from(), received.message());
        } else if (event instanceof RoomEvent.Joined joined) {
            join(joined.client());
        } else if (event instanceof RoomEvent.Left left) {
            leave(left.client());
        } else if (event instanceof RoomEvent.Absence absence && absence.away()) {
            module.onAway(absence.client());
        } else if (event instanceof RoomEvent.Absence absence) {
            module.onBack(absence.client());
        } else {
            context.runCallback(event);
        }
    }

    private void join(Client client) {
        highestId = Math.max(highestId, client.id());
        try {
            if (shared != null) {
                shared.sendWhole(client);
            }
        } finally {
            module.onJoin(client);
        }
    }

    private void leave(Client client) {
        if (shared != null) {
            shared.forget(client);
        }
        module.onLeave(client);
    }

    private void message(Client from, Message message) {
        if (typed == null) {
            module.onMessage(from, message);
        } else {
            typed.dispatch(from, message);
        }
    }

    /** Nothing runs for an idle object: publishing and saving are set off only here. */
    public void afterTask() {
        if (ownTaskRan) {
            ownTaskRan = false;
            return;
        }
        if (!saveDue && hasKeptFields()) {
            saveDue = true;
            context.afterForHost(host.saveTime(), this::saveLater);
        }
        if (shared != null && !publishDue) {
            long wait = publishedAt + host.patchNanos() - host.nanoTime();
            if (wait > 0) {
                publishDue = true;
                context.afterForHost(Duration.ofNanos(wait), this::publishLater);
            } else {
                publish();
            }
        }
    }

    private void saveLater() {
        ownTaskRan = true;
        saveDue = false;
        saver.run();
    }

    private void publishLater() {
        ownTaskRan = true;
        publishDue = false;
        publish();
    }

    /** Sends the clients what has changed, whenever that was last done. */
    public void publish() {
        if (shared != null) {
            try {
                shared.publish();
            } finally {
                publishedAt = host.nanoTime();
            }
        }
    }

    /** A module without annotations hands on just its own snapshot, which any release can take. */
    public StateBytes snapshot(Map<String, Object> extra) {
        byte[] own = Objects.requireNonNullElse(module.snapshot(), new byte[0]);
        if (!hasKeptFields() && extra.isEmpty()) {
            return StateBytes.of(own);
        }
        Map<String, Object> entries = new HashMap<>(extra);
        if (own.length > 0) {
            entries.put(SNAPSHOT, own);
        }
        SharedState copies = shared;
        if (copies != null) {
            copies.published().ifPresent(published -> entries.put(PUBLISHED, published));
            if (!copies.problem().isEmpty() || (publishDue && !copies.isExpressible())) {
                entries.put(UNSENT, true);
            }
        }
        return write(entries, StateBuffer.LARGEST).bytes();
    }

    /** The kept fields, to be shown. The result is the caller's to close. */
    public StateBytes inspect() {
        return write(Map.of(), StateBuffer.LARGEST).bytes();
    }

    public KeptFields.Written write(Map<String, Object> extra, int limit) {
        Map<String, Object> entries = new HashMap<>(extra);
        List<Client> clients = context.clients();
        clients.forEach(client -> highestId = Math.max(highestId, client.id()));
        entries.put(CLIENTS, clients);
        entries.put(HIGHEST_ID, highestId);
        return kept.write(entries, limit);
    }

    /** Why its shared fields cannot be sent. Callable from any thread. */
    public Optional<String> unsent() {
        return Optional.ofNullable(shared).map(SharedState::problem).filter(sentence -> !sentence.isEmpty());
    }

    public boolean writesItsOwnSnapshot() {
        try {
            return module.getClass().getMethod("snapshot").getDeclaringClass() != SimsaModule.class;
        } catch (NoSuchMethodException | LinkageError unknown) {
            return true;
        }
    }

    /** The fields that a swap would reset without its author having a say. */
    public List<String> unmarkedState() {
        return writesItsOwnSnapshot()
                ? List.of()
                : KeptClass.of(module.getClass()).unmarkedState(module);
    }

    @Override
    public Map<String, Object> ownObjects() {
        Map<String, Object> objects = new HashMap<>(
                Map.of("module", module, "context", context, "store", context.store(), "log", context.log()));
        if (module.getClass().isAnnotationPresent(Rooms.class)) {
            objects.put("room", context.room());
        }
        return objects;
    }

    @Override
    public boolean isConnected(Client client) {
        return host.client(client.id()).filter(client::equals).isPresent();
    }

    @Override
    public Optional<Client> client(int id, String name) {
        return host.client(id).filter(client -> client.name().equals(name));
    }

    @Override
    public void idsAreTaken(int highest) {
        highestId = Math.max(highestId, highest);
        host.reserveClientIds(highest);
    }

    /** Whether the module has a timer, work or a connection under way in this object. Callable from any thread. */
    public boolean awaitsEvents() {
        return context.awaitsEvents();
    }
}
