package org.simsa.core.rooms;

import static java.util.Objects.requireNonNull;
import static org.simsa.core.rooms.RoomFlags.Flag.CLOSED;
import static org.simsa.core.rooms.RoomFlags.Flag.LOCKED;
import static org.simsa.core.rooms.RoomFlags.Flag.STAYS;
import static org.simsa.core.rooms.RoomFlags.Flag.UNLISTED;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.Room;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.ObjectKeeper;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.typed.TypedDispatcher;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.routing.Refusal;

/**
 * One room in one version: its object and its queue. Its methods are for tasks in that queue, or for the version's thread
 * while the queue is held.
 */
final class RoomInstance implements ObjectKeeper {
    private static final String FLAGS = "<room>";

    /** How long a named room that comes back from the store waits for a client. */
    private static final Duration RETURN_TIME = Duration.ofMinutes(1);

    private static final Duration BETWEEN_SAVES = Duration.ofMillis(50);

    private final String name;
    private final RoomsProgram program;
    private final RoomTable table;
    private final ModuleVersion version;
    private final RoomQueue queue;
    private final RoomContext context;
    private final RoomMembers members;
    private final RoomHandle handle;
    private volatile @Nullable ModuleObject object;

    /** Whether it has come from the store and has not started, so that the store has all that there is to know. */
    private volatile boolean asStored;

    /** Until it has, it is not stored, and it ends if the module refuses the client for whom it was made. */
    private volatile boolean hadClient;

    private List<Runnable> firstSteps = List.of();
    private long nextSaveNanos;
    private boolean saveDue;
    private boolean onlyRefused;
    private boolean waitsForClients;
    private boolean ended;

    RoomInstance(String name, RoomsProgram program, ModuleVersion version) {
        this.name = name;
        this.program = program;
        this.table = program.table();
        this.version = version;
        this.nextSaveNanos = version.nanoTime();
        this.queue = new RoomQueue(program.threads(), this::afterTask);
        this.handle = new RoomHandle(this, table);
        this.context = new RoomContext(this, program, version);
        this.members = new RoomMembers(this, program, version, context);
    }

    /** Creates a new room's object. A room that fails here takes no client. */
    void open() {
        boolean started = false;
        try {
            ModuleObject created = create();
            created.start(true);
            queue.addFirst(created.catchUp(List.of()));
            started = true;
        } finally {
            if (!started) {
                object = null;
                context.end();
                endObserving();
                table.changeFlags(this, flags -> flags.with(CLOSED, true));
            }
        }
    }

    void restore(StateBytes state, StateOrigin origin) {
        ModuleObject restored = create();
        Map<String, Object> entries = restored.restore(
                state,
                origin,
                stored -> stored.bytesOf(StoredMembers.ENTRY)
                        .ifPresent(bytes -> firstSteps = members.restore(StoredMembers.of(bytes), origin)));
        if (!entries.containsKey(StoredMembers.ENTRY)) {
            members.restorePlain(restored.knownClients().stream()
                    .filter(restored::isConnected)
                    .toList());
        }
        List<?> words = (List<?>) entries.getOrDefault(FLAGS, List.of());
        boolean fromStore = origin == StateOrigin.STORE || origin == StateOrigin.SET_ASIDE;
        asStored = fromStore;
        hadClient = true;
        if (fromStore) {
            members.raiseIdFloor();
        }
        if (fromStore || words.contains("stored")) {
            program.storedBy().put(name, this);
        }
        waitsForClients = members.clients().isEmpty()
                && !name.startsWith(RoomTable.UNNAMED)
                && (fromStore || words.contains("waits"));
        RoomFlags flags = RoomFlags.of(words);
        // Its players must be able to come back.
        table.changeFlags(this, none -> waitsForClients && !flags.has(STAYS) ? flags.with(LOCKED, false) : flags);
    }

    /** Takes out a room that has not started, and leaves its stored state alone. */
    void discard() {
        ended = true;
        object = null;
        program.storedBy().remove(name, this);
        table.remove(this);
        context.end();
        endObserving();
        members.dismissAll();
    }

    boolean isAsStored() {
        return asStored;
    }

    private ModuleObject create() {
        RoomObserver observer = version.newObserver(name, context::random);
        context.setObserver(observer);
        SimsaModule module = observer == null ? program.createModule() : observer.create(program::createModule);
        ModuleObject created = new ModuleObject(module, context, this);
        if (program.options().holdsSeats()) {
            created.saveEvenWithoutFields();
        }
        object = created;
        return created;
    }

    /** For a room that has been restored. One from the store starts later than its version. */
    void start() {
        requireNonNull(object).start(asStored);
        asStored = false;
        queue.addFirst(requireNonNull(object).catchUp(firstSteps));
        firstSteps = List.of();
        if (waitsForClients) {
            context.afterForHost(RETURN_TIME, () -> {
                waitsForClients = false;
                endIfEmpty();
            });
        }
        queue.add(this::endIfEmpty);
    }

    void join(Member member, Member.Connection connection, Instant time) {
        HostedClient client = connection.hosted();
        if (object == null) {
            refuse(member, client, "the room " + name + " could not start; the server's log says why");
        } else if (hasShutOut(member, client)) {
            table.release(member);
            queue.add(this::endIfEmpty);
            program.placeElsewhere(client, member);
        } else {
            Optional<String> refusal = members.admit(member, connection, time);
            if (refusal.isPresent()) {
                onlyRefused = !hadClient;
                refuse(member, client, refusal.get());
                return;
            }
            if (!member.watches) {
                hadClient = true;
                onlyRefused = false;
                waitsForClients = false;
            }
            members.join(member, connection, time);
        }
    }

    /** An earlier client's callbacks may have changed the room since this one was counted in. */
    private boolean hasShutOut(Member member, HostedClient client) {
        RoomFlags flags = handle.flags();
        boolean isTaken = flags.has(LOCKED)
                || members.clients().size() >= flags.sizeOr(program.options().size())
                || (flags.has(UNLISTED) && hadClient && client.wantedRoom.isEmpty());
        return flags.has(CLOSED) || (isTaken && client.awaitsRoom() && !member.watches);
    }

    private void refuse(Member member, HostedClient client, String reason) {
        table.release(member);
        // First, so that the room is gone by the time that the client hears of it.
        try {
            endIfEmpty();
        } finally {
            client.refuse(Refusal.because(reason));
        }
    }

    void takeBack(Member member, Member.Connection connection, Instant time) {
        if (member.present) {
            members.takeBack(member, connection, time);
        } else {
            program.placeElsewhere(connection.hosted(), member);
        }
    }

    void receive(Member member, HostedClient from, Instant time, Message message) {
        if (!member.isOn(from)) {
            return;
        }
        if (!member.watches) {
            handle(new RoomEvent.Received(time, member.client(), message));
        } else if (requireNonNull(object).module() instanceof TypedModule) {
            TypedDispatcher.refuse(member.client(), message, "A watcher may send nothing.");
        } else {
            from.tellOfFailure("a watcher may send nothing");
        }
    }

    void setAway(Member member, HostedClient client, boolean away, Instant time) {
        if (member.isOn(client)) {
            members.setAway(member, away, time);
        }
    }

    /** @param ends whether the table has counted it out */
    void leave(Member member, HostedClient client, boolean ends, Instant time) {
        client.markAllHandled();
        queue.add(this::endIfEmpty);
        if (member.isOn(client)) {
            members.leave(member, ends, time);
        }
    }

    /** Callable from any thread. */
    void post(RoomEvent event) {
        queue.add(() -> handle(event));
    }

    void handle(RoomEvent event) {
        if (object != null) {
            object.handle(event);
        }
    }

    /** Disconnects its clients, after what has changed. */
    void empty() {
        try {
            object().ifPresent(ModuleObject::publish);
        } finally {
            members.clients().forEach(Client::disconnect);
            queue.add(this::endIfEmpty);
        }
    }

    void endIfEmpty() {
        if (asStored || !members.clients().isEmpty() || !table.removeIfEmpty(this, !onlyRefused, waitsForClients)) {
            return;
        }
        forgetStored();
        try {
            if (!members.audience().isEmpty()) {
                object().ifPresent(ModuleObject::publish);
            }
            stop();
        } finally {
            endObserving();
            members.dismissAll();
        }
    }

    private void endObserving() {
        Optional.ofNullable(context.observer()).ifPresent(observer -> observer.end(true));
    }

    void stop() {
        ModuleObject ending = object;
        try {
            if (ending != null && !ended) {
                ended = true;
                ending.stop();
            }
        } finally {
            context.end();
        }
    }

    private void afterTask() {
        if (object != null && !ended) {
            object.afterTask();
        }
    }

    /** Empty for a room whose object has failed to start. */
    Optional<StateBytes> snapshot() {
        return object().map(
                        started -> started.snapshot(entries(program.storedBy().get(name) == this)));
    }

    /** On a single server nobody could come back to an unnamed room, unless it stays or holds a seat. For any thread. */
    boolean isWorthStoring() {
        return !asStored && belongsInStore();
    }

    private boolean belongsInStore() {
        RoomFlags flags = handle.flags();
        return hadClient
                && object().filter(ModuleObject::keepsState).isPresent()
                && !flags.has(CLOSED)
                && (flags.has(STAYS)
                        || members.hasSeats()
                        || !name.startsWith(RoomTable.UNNAMED)
                        || version.isInCluster());
    }

    @Override
    public void save() {
        if (isWorthStoring()) {
            program.storedBy().put(name, this);
            // After a failure, an empty task is followed by another try.
            version.state().save(name, requireNonNull(object), () -> entries(false), () -> queue.add(() -> {}));
        } else if (!asStored) {
            forgetStored();
        }
    }

    /** After the current task; or in a room whose seats change all the time, a little later. */
    void saveSoon() {
        if (!saveDue) {
            saveDue = true;
            context.afterForHost(Duration.ofNanos(nextSaveNanos - version.nanoTime()), () -> {
                saveDue = false;
                nextSaveNanos = version.nanoTime() + BETWEEN_SAVES.toNanos();
                save();
            });
        }
    }

    @Override
    public void saveWith(StagedWrites writes) {
        version.store().store(writes, changes -> {
            if (ended) {
                return version.state().saveAlone(changes);
            }
            if (!belongsInStore()) {
                return version.state()
                        .removeWith(name, () -> equals(program.storedBy().get(name)), changes);
            }
            program.storedBy().put(name, this);
            return version.state().saveWith(name, requireNonNull(object), entries(false), changes);
        });
    }

    /** A closed room's name may be a new room's already, and so may the value under that name. */
    private void forgetStored() {
        version.state().remove(name, () -> program.storedBy().remove(name, this));
    }

    private Map<String, Object> entries(boolean stored) {
        List<String> words = handle.flags().toWords();
        if (stored) {
            words.add("stored");
        }
        if (waitsForClients) {
            words.add("waits");
        }
        return Map.of(FLAGS, words, StoredMembers.ENTRY, members.stored().toBytes());
    }

    /** Callable from any thread, as the following are. */
    Optional<ModuleObject> object() {
        return Optional.ofNullable(object);
    }

    RoomQueue queue() {
        return queue;
    }

    RoomContext context() {
        return context;
    }

    RoomMembers members() {
        return members;
    }

    Room handle() {
        return handle;
    }

    String name() {
        return name;
    }
}
