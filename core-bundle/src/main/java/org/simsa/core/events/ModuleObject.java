package org.simsa.core.events;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Admit;
import org.simsa.api.Atomic;
import org.simsa.api.Client;
import org.simsa.api.Keep;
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
import org.simsa.core.typed.AdmitCall;
import org.simsa.core.typed.MarkedMethods;
import org.simsa.core.typed.MessageHandlers;
import org.simsa.core.typed.TypedDispatcher;

/**
 * One object of a module's class, with what its annotations ask for: kept fields, shared fields, views, alarms
 * and typed messages. For the thread that runs its callbacks.
 */
public final class ModuleObject implements StateHost {
    private static final String CLIENTS = "<clients>";
    private static final String SNAPSHOT = "<snapshot>";
    private static final String HIGHEST_ID = "<highest id>";
    private static final String ALARMS = "<alarms>";
    private static final String RANDOM = "random";

    private final SimsaModule module;
    private final ObjectContext context;
    private final ObjectHost host;
    private final KeptFields kept;
    private final ObjectKeeper keeper;
    private final ObjectCallbacks callbacks;
    private final Alarms alarms;
    private final boolean hasAlarms;
    private final @Nullable TypedDispatcher typed;
    private final StatePublisher publisher;
    private final ObservedObject observed;

    /** The clients that the restored state knew; null if it does not say. */
    private @Nullable List<Client> knownClients;

    /** Of all clients so far. A module may keep their ids, so none of those is to be given out after a restart. */
    private int highestId;

    private boolean saveDue;
    private boolean ownTaskRan;

    private boolean alwaysSaved;
    private boolean restored;
    private long numberAfterStart;
    private final Runnable noteOwnTask = () -> ownTaskRan = true;

    public ModuleObject(SimsaModule module, ObjectContext context, ObjectKeeper keeper) {
        this.module = module;
        this.context = context;
        this.keeper = keeper;
        this.host = context.host();
        Class<?> type = module.getClass();
        kept = new KeptFields(module, this);
        MarkedMethods methods = MarkedMethods.of(type);
        publisher = new StatePublisher(module, methods.views(), context);
        callbacks = new ObjectCallbacks(context, kept, keeper, publisher, type.isAnnotationPresent(Atomic.class));
        typed = module instanceof TypedModule handlers ? new TypedDispatcher(handlers, context, callbacks, host) : null;
        if (typed == null) {
            MessageHandlers.requireNone(type);
        }
        alarms = new Alarms(methods.alarms(), context);
        hasAlarms = !methods.alarms().isEmpty();
        context.setAlarms(alarms);
        observed = new ObservedObject(this, context);
        Optional.ofNullable(context.observer()).ifPresent(observer -> observer.attach(observed));
    }

    public SimsaModule module() {
        return module;
    }

    /** Whether it has anything to store: kept fields, alarms, or its room's seats. */
    public boolean keepsState() {
        return !kept.isEmpty() || hasAlarms || alwaysSaved;
    }

    /** As {@link Keep#vital}, for all that it has to store. */
    public boolean hasVitalState() {
        return hasAlarms || alwaysSaved || KeptClass.of(module.getClass()).isVital();
    }

    /** For a room that holds seats. */
    public void saveEvenWithoutFields() {
        alwaysSaved = true;
    }

    /** The time of its next alarm, or end of a hold. */
    public Optional<Instant> wakeTime() {
        return Stream.concat(alarms.first().stream(), context.firstEndOfHold().stream())
                .min(Comparator.naturalOrder());
    }

    public int highestClientId() {
        return highestId;
    }

    /**
     * Returns the entries that its caller added to {@link #snapshot}.
     *
     * @param first may look at the state before the fields are built, to bring back the clients that they name
     */
    public Map<String, Object> restore(StateBytes bytes, StateOrigin origin, Consumer<StoredState> first) {
        restored = !bytes.isEmpty();
        if (!StoredState.isStoredForm(bytes)) {
            if (!bytes.isEmpty()) {
                module.restore(bytes.toArray());
            } else if (origin == StateOrigin.DROPPED && keepsState()) {
                knownClients = List.of();
            }
            return Map.of();
        }
        StoredState state = StoredState.read(bytes);
        first.accept(state);
        Map<String, Object> entries = kept.restore(state, origin, host.fieldChanges());
        if (entries.get(HIGHEST_ID) instanceof Integer highest && origin != StateOrigin.SWAP) {
            idsAreTaken(highest);
        }
        highestId = Math.max(highestId, (int) entries.getOrDefault(HIGHEST_ID, 0));
        publisher.restore(entries, origin);

        setRestoredClients((List<?>) entries.getOrDefault(CLIENTS, List.of()));

        if (entries.get(ALARMS) instanceof Map<?, ?> stored) {
            alarms.restore(stored, host.fieldChanges());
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

    /** @param serving whether its version has started already. If not, a failure undoes the whole start. */
    public void start(boolean serving) {
        context.moveTo(host.now());
        context.step(RoomObserver::starting, () -> {
            if (serving) {
                callbacks.run(() -> module.onStart(context));
            } else {
                module.onStart(context);
            }
            publisher.start();
        });
        numberAfterStart = context.lastNumber();
    }

    public void stop() {
        context.step(RoomObserver::stopping, () -> callbacks.run(module::onStop));
    }

    /**
     * The callbacks that bring the restored state in line with who is connected now, and with the time. Run each on its own.
     *
     * @param aboutSeats those of the room's own
     */
    public List<Runnable> catchUp(List<Runnable> aboutSeats) {
        Set<Client> fresh = freshClients();
        List<Runnable> steps = new ArrayList<>(resend(fresh).stream().toList());
        knownClients().stream()
                .filter(client -> !isConnected(client))
                .forEach(gone -> steps.add(() -> handle(new RoomEvent.Left(context.now(), gone))));
        fresh.forEach(client -> steps.add(() -> handle(new RoomEvent.Joined(context.now(), client))));
        steps.addAll(aboutSeats);
        alarms.start().forEach(overdue -> steps.add(() -> handle(overdue)));
        knownClients = null;
        return steps;
    }

    /** Those who are connected, and whom the restored state does not know. */
    Set<Client> freshClients() {
        Set<Client> fresh = new LinkedHashSet<>(knownClients == null ? List.of() : context.clients());
        knownClients().forEach(fresh::remove);
        return fresh;
    }

    Optional<Runnable> resend(Set<Client> fresh) {
        return publisher.catchUp(fresh).map(send -> () -> context.step(RoomObserver::resending, send));
    }

    /** Why its {@link Admit} method refuses the client, if it does. */
    public Optional<String> refusalOf(Client client, String options, Instant time) {
        return observed.admit(
                client, options, time, () -> AdmitCall.refusalOf(client, options, module, callbacks, host));
    }

    /** Everything that the object reacts to comes through here. */
    public void handle(RoomEvent event) {
        RoomObserver observer = event.changesClients() ? context.observer() : observed.updatedObserver();
        context.moveTo(event.time());
        if (observer == null || !observed.awaits(event)) {
            dispatch(event);
        } else {
            observer.handling(event);
            observer.run(() -> dispatch(event));
        }
    }

    private void dispatch(RoomEvent event) {
        if (event instanceof RoomEvent.Received received) {
            message(received.from(), received.message());
        } else if (event instanceof RoomEvent.Joined joined) {
            highestId = Math.max(highestId, joined.client().id());
            greet(joined.client(), module::onJoin);
        } else if (event instanceof RoomEvent.Returned returned) {
            greet(returned.client(), module::onBack);
        } else if (event instanceof RoomEvent.Left left) {
            publisher.forget(left.client());
            callbacks.run(() -> module.onLeave(left.client()));
        } else if (event instanceof RoomEvent.Absence absence && absence.away()) {
            callbacks.run(() -> module.onAway(absence.client()));
        } else if (event instanceof RoomEvent.Absence absence) {
            callbacks.run(() -> module.onBack(absence.client()));
        } else if (event instanceof RoomEvent.AlarmDue due) {
            alarms.ring(due).ifPresent(method -> callbacks.run(() -> MarkedMethods.invoke(method, module)));
        } else {
            context.runCallback(event, callbacks);
        }
    }

    /** A view may need what the callback sets up, so with views the state follows it. */
    private void greet(Client client, Consumer<Client> callback) {
        if (publisher.hasViews()) {
            try {
                callbacks.run(() -> callback.accept(client));
            } finally {
                publisher.sendWhole(client);
            }
        } else {
            try {
                publisher.sendWhole(client);
            } finally {
                callbacks.run(() -> callback.accept(client));
            }
        }
    }

    /** The watcher holds a copy of the state from now on. */
    public void sendWhole(Client watcher) {
        context.step(observer -> observer.watching(watcher), () -> publisher.sendWhole(watcher));
    }

    /** It has no connection any more. */
    public void forgetCopy(Client client) {
        publisher.forget(client);
        Optional.ofNullable(context.observer()).ifPresent(observer -> observer.lostConnection(client));
    }

    private void message(Client from, Message message) {
        if (typed == null) {
            callbacks.run(() -> module.onMessage(from, message));
        } else {
            typed.dispatch(from, message);
        }
    }

    /** Nothing runs for an idle object: publishing and saving are set off only here. */
    public void afterTask() {
        if (ownTaskRan) {
            ownTaskRan = false;
        } else {
            saveAndPublish();
        }
        RoomObserver observer = context.observer();
        if (observer != null) {
            observer.taskEnded();
        }
    }

    private void saveAndPublish() {
        if (!saveDue && keepsState()) {
            saveDue = true;
            context.afterForHost(host.saveTime(), this::saveLater);
        }
        publisher.afterTask(noteOwnTask);
    }

    private void saveLater() {
        ownTaskRan = true;
        saveDue = false;
        keeper.save();
    }

    /** Sends the clients what has changed, whenever that was last done. */
    public void publish() {
        publisher.publish();
    }

    /** A module without annotations hands on just its own snapshot, which any release can take. */
    public StateBytes snapshot(Map<String, Object> extra) {
        byte[] own = Objects.requireNonNullElse(module.snapshot(), new byte[0]);
        if (!keepsState() && !publisher.hasViews() && extra.isEmpty()) {
            return StateBytes.of(own);
        }
        Map<String, Object> entries = new HashMap<>(extra);
        if (own.length > 0) {
            entries.put(SNAPSHOT, own);
        }
        publisher.describe(entries);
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
        if (alarms.first().isPresent()) {
            entries.put(ALARMS, alarms.stored());
        }
        return kept.write(entries, limit);
    }

    /** Why its shared fields cannot be sent. Callable from any thread. */
    public Optional<String> unsent() {
        return publisher.problem();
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
    public Optional<String> nameOf(Object value) {
        return value instanceof RoomRandom ? Optional.of(RANDOM) : Optional.empty();
    }

    @Override
    public Optional<Object> named(String name) {
        return name.equals(RANDOM) ? Optional.of(context.random()) : StateHost.super.named(name);
    }

    @Override
    public boolean isConnected(Client client) {
        return ownClient(client.id()).filter(client::equals).isPresent()
                || host.client(client.id()).filter(client::equals).isPresent();
    }

    @Override
    public Optional<Client> client(int id) {
        return host.client(id);
    }

    @Override
    public Optional<Client> ownClient(int id) {
        return context.client(id);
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

    Optional<List<Client>> restoredClients() {
        return Optional.ofNullable(knownClients);
    }

    void setRestoredClients(List<?> known) {
        knownClients = known.stream().map(Client.class::cast).toList();
    }

    boolean wasRestored() {
        return restored || knownClients != null;
    }

    /** The timers and connections up to this one were made by {@code onStart}. */
    long numberAfterStart() {
        return numberAfterStart;
    }

    KeptFields kept() {
        return kept;
    }

    StatePublisher publisher() {
        return publisher;
    }
}
