package org.simsa.core.hosting;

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
import org.simsa.api.ModuleContext;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.core.state.KeptClass;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.StateHost;
import org.simsa.core.state.StoredState;
import org.simsa.core.typed.MessageHandlers;
import org.simsa.core.typed.SharedState;
import org.simsa.core.typed.TypedDispatcher;
import org.simsa.spi.catalogue.HostingSettings;

/**
 * One object of a module's class, with what its annotations ask for: kept fields, shared fields and typed messages. For
 * the thread that runs its callbacks.
 */
final class ModuleObject implements StateHost {
    private static final String CLIENTS = "<clients>";
    private static final String SNAPSHOT = "<snapshot>";
    private static final String PUBLISHED = "<published>";

    private final SimsaModule module;
    private final ModuleContext context;
    private final ModuleInstance version;
    private final KeptFields kept;
    private final @Nullable TypedDispatcher typed;
    private @Nullable SharedState shared;

    /** The clients that the restored state knew; null if it does not say. */
    private @Nullable List<Client> knownClients;

    private boolean clientsHoldCopies;
    private long publishedAt;
    private boolean publishDue;
    private boolean saveDue;
    private boolean ownTaskRan;
    private Runnable saver = () -> {};

    ModuleObject(SimsaModule module, ModuleContext context, ModuleInstance version) {
        this.module = module;
        this.context = context;
        this.version = version;
        kept = new KeptFields(module, this);
        typed = module instanceof TypedModule handlers
                ? new TypedDispatcher(handlers, context, version::handlerFailed)
                : null;
        if (typed == null) {
            MessageHandlers.requireNone(module.getClass());
        }
        List<Field> sharedFields = KeptClass.of(module.getClass()).shared();
        shared = sharedFields.isEmpty() ? null : new SharedState(module, sharedFields, context);
        publishedAt = version.now() - TimeUnit.DAYS.toNanos(1);
    }

    SimsaModule module() {
        return module;
    }

    boolean hasKeptFields() {
        return !kept.isEmpty();
    }

    /** @param work is run a little after each change */
    void saveWith(Runnable work) {
        saver = work;
    }

    /** Returns the entries that its caller added to {@link #snapshot}. */
    Map<String, Object> restore(byte[] bytes, StateHandover.Origin origin) {
        if (!StoredState.isStoredForm(bytes)) {
            if (bytes.length > 0) {
                module.restore(bytes.clone());
            } else if (origin == StateHandover.Origin.DROPPED && hasKeptFields()) {
                knownClients = List.of();
            }
            return Map.of();
        }
        StoredState state = StoredState.read(bytes);
        // A swap can still be refused. Elsewhere the value is gone already, and the rest is worth having.
        Map<String, String> lost = origin == StateHandover.Origin.SWAP ? Map.of() : state.refusals();
        lost.forEach((field, what) ->
                version.changes().add("the kept field " + field + " held " + what + ", so it starts afresh"));
        Map<String, Object> entries = kept.restore(state, lost.keySet(), version.changes());
        knownClients = ((List<?>) entries.getOrDefault(CLIENTS, List.of()))
                .stream().map(Client.class::cast).toList();
        if (entries.get(PUBLISHED) instanceof Message published) {
            shared = Objects.requireNonNullElseGet(shared, () -> new SharedState(module, List.of(), context));
            shared.takeOver(published);
            clientsHoldCopies = true;
        }
        if (entries.get(SNAPSHOT) instanceof byte[] snapshot) {
            module.restore(snapshot);
        }
        return entries;
    }

    List<Client> knownClients() {
        return Objects.requireNonNullElse(knownClients, List.of());
    }

    void start() {
        module.onStart(context);
        if (shared != null && clientsHoldCopies) {
            shared.check();
        } else if (shared != null) {
            shared.reset();
        }
    }

    /** The callbacks that bring the restored state in line with who is connected now. Run each on its own. */
    List<Runnable> catchUp() {
        List<Runnable> steps = new ArrayList<>();
        Set<Client> known = knownClients == null ? null : new HashSet<>(knownClients);
        knownClients().stream()
                .filter(client -> !isConnected(client))
                .forEach(gone -> steps.add(() -> module.onLeave(gone)));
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

    void join(Client client) {
        try {
            if (shared != null) {
                shared.sendWhole(client);
            }
        } finally {
            module.onJoin(client);
        }
    }

    void message(Client from, Message message) {
        if (typed == null) {
            module.onMessage(from, message);
        } else {
            typed.dispatch(from, message);
        }
    }

    /** Nothing runs for an idle object: publishing and saving are set off only here. */
    void afterTask() {
        if (ownTaskRan) {
            ownTaskRan = false;
            return;
        }
        if (!saveDue && hasKeptFields()) {
            saveDue = true;
            context.after(version.settings().get(HostingSettings.SAVE_TIME), this::saveLater);
        }
        if (shared != null && !publishDue) {
            long wait = publishedAt + version.patchNanos() - version.now();
            if (wait > 0) {
                publishDue = true;
                context.after(Duration.ofNanos(wait), this::publishLater);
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
    void publish() {
        if (shared != null) {
            try {
                shared.publish();
            } finally {
                publishedAt = version.now();
            }
        }
    }

    /** A module without annotations hands on just its own snapshot, which any release can take. */
    byte[] snapshot(Map<String, Object> extra) {
        byte[] own = Objects.requireNonNullElse(module.snapshot(), StateHandover.NO_STATE);
        if (!hasKeptFields() && extra.isEmpty()) {
            return own;
        }
        Map<String, Object> entries = new HashMap<>(extra);
        if (own.length > 0) {
            entries.put(SNAPSHOT, own);
        }
        if (shared != null) {
            entries.put(PUBLISHED, shared.published());
        }
        return write(entries).bytes();
    }

    KeptFields.Written write(Map<String, Object> extra) {
        Map<String, Object> entries = new HashMap<>(extra);
        entries.put(CLIENTS, context.clients());
        return kept.write(entries);
    }

    boolean writesItsOwnSnapshot() {
        try {
            return module.getClass().getMethod("snapshot").getDeclaringClass() != SimsaModule.class;
        } catch (NoSuchMethodException | LinkageError unknown) {
            return true;
        }
    }

    /** The fields that a swap would reset without its author having a say. */
    List<String> unmarkedState() {
        return writesItsOwnSnapshot()
                ? List.of()
                : KeptClass.of(module.getClass()).unmarkedState(module);
    }

    @Override
    public Map<String, Object> ownObjects() {
        Map<String, Object> objects = new HashMap<>(
                Map.of("module", module, "context", context, "store", context.store(), "log", context.log()));
        if (context instanceof RoomContext) {
            objects.put("room", context.room());
        }
        return objects;
    }

    @Override
    public boolean isConnected(Client client) {
        return version.context().client(client.id()).filter(client::equals).isPresent();
    }

    @Override
    public Optional<Client> client(int id, String name) {
        return version.context().client(id).filter(client -> client.name().equals(name));
    }
}
