package org.simsa.core.rooms;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.simsa.api.SimsaModule;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.StoredValues;
import org.simsa.core.versions.HostedContext;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.admin.StatePolicy;

/** A module without rooms: one object, on the version's own thread. */
public final class SingleProgram implements ModuleProgram {
    private final ModuleVersion version;
    private final HostedContext context;
    private final ModuleObject object;
    private boolean storedStateIsVoid;
    private boolean begun;

    public SingleProgram(SimsaModule module, ModuleVersion version) {
        this.version = version;
        this.context = new HostedContext(version, this::handle);
        this.object = new ModuleObject(module, context);
        object.saveWith(this::save);
    }

    @Override
    public void restore(StateBytes state, StateOrigin origin) {
        if (RoomsSnapshot.isOne(state)) {
            throw new StateException("it no longer has @Rooms, and the rooms that run cannot become one.");
        }
        if (origin == StateOrigin.STORE && object.hasKeptFields()) {
            try (StateBytes stored = readStored()) {
                object.restore(stored, origin);
            }
        } else {
            storedStateIsVoid =
                    object.hasKeptFields() ? origin == StateOrigin.DROPPED : StoredState.isStoredForm(state);
            object.restore(state, origin);
        }
    }

    private StateBytes readStored() {
        List<String> rooms = version.state().storedRooms();
        if (!rooms.isEmpty() && !rooms.contains(StoredValues.NO_ROOM)) {
            throw new StateException("it no longer has @Rooms, and the stored state of its rooms cannot become one.");
        }
        return rooms.isEmpty() ? StateBytes.EMPTY : version.state().read(StoredValues.NO_ROOM);
    }

    @Override
    public void start() {
        object.start();
    }

    @Override
    public void resume() {
        if (!begun) {
            begun = true;
            if (storedStateIsVoid) {
                version.state().removeAll();
            }
            object.catchUp().forEach(version::attempt);
        }
    }

    @Override
    public void join(HostedClient client, Instant time) {
        client.admit("");
        handle(new RoomEvent.Joined(time, version.link().handleOf(client)));
    }

    @Override
    public void pass(HostedClient client, RoomEvent event) {
        handle(event);
    }

    @Override
    public void leave(HostedClient client, RoomEvent.Left event) {
        client.markAllHandled();
        if (!client.isRefused()) {
            handle(event);
        }
    }

    private void handle(RoomEvent event) {
        object.handle(event);
    }

    @Override
    public void release() {
        context.end();
    }

    @Override
    public void afterTask() {
        object.afterTask();
    }

    @Override
    public StateBytes snapshot(StatePolicy policy, Duration limit) {
        return object.snapshot(Map.of());
    }

    @Override
    public void save() {
        if (object.hasKeptFields()) {
            // After a failure, an empty task is followed by another try.
            version.state()
                    .save(
                            StoredValues.NO_ROOM,
                            limit -> object.write(Map.of(), limit),
                            () -> version.link().post(same -> {}));
        }
    }

    @Override
    public Map<String, CompletableFuture<StateBytes>> inspect(Predicate<String> room) {
        return Map.of(
                StoredValues.NO_ROOM,
                CompletableFuture.supplyAsync(
                        object::inspect, task -> version.link().post(same -> task.run())));
    }

    @Override
    public boolean keepsFields() {
        return object.hasKeptFields();
    }

    @Override
    public List<String> storedRooms() {
        return keepsFields() ? List.of(StoredValues.NO_ROOM) : List.of();
    }

    @Override
    public Map<String, String> unsent() {
        return object.unsent()
                .map(sentence -> Map.of(StoredValues.NO_ROOM, sentence))
                .orElse(Map.of());
    }

    @Override
    public void stop() {
        object.module().onStop();
    }

    @Override
    public boolean mayHaveState() {
        return object.hasKeptFields() || object.writesItsOwnSnapshot();
    }

    @Override
    public List<ModuleObject> objects() {
        return List.of(object);
    }
}
