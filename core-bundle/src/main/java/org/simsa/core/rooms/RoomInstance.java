package org.simsa.core.rooms;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Room;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.versions.ModuleVersion;

/**
 * One room in one version: its object and its queue. The methods of {@link Room} are for any thread. The others are for
 * tasks in its queue, or for the version's thread while that queue is held.
 */
final class RoomInstance implements Room {
    private static final String FLAGS = "<room>";

    /** How long a named room that comes back from the store waits for a client. */
    private static final Duration RETURN_TIME = Duration.ofMinutes(1);

    private final String name;
    private final RoomsProgram program;
    private final RoomTable table;
    private final ModuleVersion version;
    private final RoomQueue queue;
    private final RoomContext context;
    private volatile @Nullable ModuleObject object;
    /** Whether it has come from the store and has not started, so that the store has all that there is to know. */
    private volatile boolean asStored;

    private boolean waitsForClients;

    private boolean ended;

    RoomInstance(String name, RoomsProgram program, ModuleVersion version) {
        this.name = name;
        this.program = program;
        this.table = program.table();
        this.version = version;
        this.queue = new RoomQueue(program.threads(), this::afterTask);
        this.context = new RoomContext(this, program, version);
    }

    /** Creates a new room's object. A room that fails here takes no client. */
    void open() {
        boolean started = false;
        try {
            create().start();
            started = true;
        } finally {
            if (!started) {
                object = null;
                context.end();
                table.change(this, entry -> entry.closed = true);
            }
        }
    }

    /** Returns the clients that are still connected. */
    List<Client> restore(StateBytes state, StateOrigin origin) {
        ModuleObject restored = create();
        List<?> flags = (List<?>) restored.restore(state, origin).getOrDefault(FLAGS, List.of());
        List<Client> present =
                restored.knownClients().stream().filter(restored::isConnected).toList();
        present.forEach(context::add);
        boolean fromStore = origin == StateOrigin.STORE || origin == StateOrigin.SET_ASIDE;
        asStored = fromStore;
        if (fromStore || flags.contains("stored")) {
            program.storedBy().put(name, this);
        }
        waitsForClients =
                present.isEmpty() && !name.startsWith(RoomTable.UNNAMED) && (fromStore || flags.contains("waits"));
        table.change(this, entry -> {
            entry.clients = present.size();
            // Its players must be able to come back.
            entry.locked = flags.contains("locked") && !(waitsForClients && !flags.contains("stays"));
            entry.stays = flags.contains("stays");
            entry.closed = flags.contains("closed");
        });
        return present;
    }

    /** Takes out a room that has not started, and leaves its stored state alone. */
    void discard() {
        ended = true;
        object = null;
        program.storedBy().remove(name, this);
        table.remove(this);
        context.end();
        for (Client client : context.clients()) {
            context.remove(client);
            client.disconnect();
        }
    }

    boolean isAsStored() {
        return asStored;
    }

    private ModuleObject create() {
        ModuleObject created = new ModuleObject(program.createModule(), context);
        created.saveWith(this::save);
        object = created;
        return created;
    }

    void start() {
        requireNonNull(object).start();
        asStored = false;
        queue.addFirst(requireNonNull(object).catchUp());
        if (waitsForClients) {
            context.after(RETURN_TIME, () -> {
                waitsForClients = false;
                endIfEmpty();
            });
        }
        queue.add(this::endIfEmpty);
    }

    void join(HostedClient client, RoomEvent.Joined event) {
        ModuleObject started = object;
        if (started == null) {
            client.refuse("the room " + name + " could not start; the server's log says why");
        } else if (table.test(this, entry -> entry.closed || (entry.locked && client.awaitsRoom()))) {
            // An earlier client's onJoin has locked or closed the room since this one was counted in.
            program.placeElsewhere(client, this);
        } else {
            waitsForClients = false;
            context.add(event.client());
            client.admit(name);
            started.handle(event);
        }
    }

    /** Callable from any thread. */
    void post(RoomEvent event) {
        queue.add(() -> handle(event));
    }

    void handle(RoomEvent event) {
        boolean aboutAStranger =
                event instanceof RoomEvent.Absence absence && !context.clients().contains(absence.client());
        if (object != null && !aboutAStranger) {
            object.handle(event);
        }
    }

    void leave(HostedClient client, RoomEvent.Left event) {
        client.markAllHandled();
        queue.add(this::endIfEmpty);
        if (context.remove(event.client())) {
            handle(event);
        }
    }

    void endIfEmpty() {
        if (!asStored && context.clients().isEmpty() && table.removeIfEmpty(this, waitsForClients)) {
            forgetStored();
            stop();
        }
    }

    void stop() {
        ModuleObject ending = object;
        try {
            if (ending != null && !ended) {
                ended = true;
                ending.module().onStop();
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
        return object().map(started -> started.snapshot(flags(program.storedBy().get(name) == this)));
    }

    /** On a single server nobody could come back to an unnamed room, so it is stored only if it stays. */
    boolean isWorthStoring() {
        return !asStored
                && object().filter(ModuleObject::hasKeptFields).isPresent()
                && table.test(
                        this,
                        entry -> !entry.closed
                                && (entry.stays || !name.startsWith(RoomTable.UNNAMED) || version.isInCluster()));
    }

    void save() {
        if (asStored) {
            return;
        }
        ModuleObject started = object;
        if (started != null && isWorthStoring()) {
            program.storedBy().put(name, this);
            // After a failure, an empty task is followed by another try.
            version.state().save(name, limit -> started.write(flags(false), limit), () -> queue.add(() -> {}));
        } else {
            forgetStored();
        }
    }

    /** A closed room's name may be a new room's already, and so may the value under that name. */
    private void forgetStored() {
        version.state().remove(name, () -> program.storedBy().remove(name, this));
    }

    private Map<String, Object> flags(boolean stored) {

        List<String> flags = new ArrayList<>();
        if (isLocked()) {
            flags.add("locked");
        }
        if (table.test(this, entry -> entry.stays)) {
            flags.add("stays");
        }
        if (table.test(this, entry -> entry.closed)) {
            flags.add("closed");
        }
        if (stored) {
            flags.add("stored");
        }
        if (waitsForClients) {
            flags.add("waits");
        }
        return Map.of(FLAGS, flags);
    }

    Optional<ModuleObject> object() {
        return Optional.ofNullable(object);
    }

    RoomQueue queue() {
        return queue;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void lock() {
        table.change(this, entry -> entry.locked = true);
    }

    @Override
    public void unlock() {
        table.change(this, entry -> entry.locked = false);
    }

    @Override
    public boolean isLocked() {
        return table.test(this, entry -> entry.locked);
    }

    @Override
    public void stayWhenEmpty(boolean stay) {
        table.change(this, entry -> entry.stays = stay);
        queue.add(this::endIfEmpty);
    }

    @Override
    public void close() {
        table.change(this, entry -> entry.closed = true);
        queue.add(() -> {
            try {
                object().ifPresent(ModuleObject::publish);
            } finally {
                context.clients().forEach(Client::disconnect);
                queue.add(this::endIfEmpty);
            }
        });
    }
}
