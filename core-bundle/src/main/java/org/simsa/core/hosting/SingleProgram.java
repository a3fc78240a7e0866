package org.simsa.core.hosting;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.core.state.StateBytes;
import org.simsa.core.state.StateException;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.spi.admin.StatePolicy;

/** A module without rooms: one object, on the version's own thread. */
final class SingleProgram implements ModuleProgram {
    private final ModuleInstance version;
    private final InstanceContext context;
    private final ModuleObject object;
    private boolean storedStateIsVoid;
    private boolean begun;

    SingleProgram(SimsaModule module, ModuleInstance version) {
        this.version = version;
        this.context = version.context();
        this.object = new ModuleObject(module, context, version);
        object.saveWith(this::save);
    }

    @Override
    public void restore(StateHandover handover) {
        if (RoomsSnapshot.isOne(handover.state())) {
            throw new StateException("it no longer has @Rooms, and the rooms that run cannot become one.");
        }
        if (handover.origin() == StateOrigin.STORE && object.hasKeptFields()) {
            try (StateBytes stored = readStored()) {
                object.restore(stored, handover.origin());
            }
        } else {
            storedStateIsVoid = object.hasKeptFields()
                    ? handover.origin() == StateOrigin.DROPPED
                    : StoredState.isStoredForm(handover.state());
            object.restore(handover.state(), handover.origin());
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
    public void join(HostedClient client) {
        client.admit("");
        object.join(context.handleOf(client));
    }

    @Override
    public void message(HostedClient client, Message message) {
        object.message(context.handleOf(client), message);
    }

    @Override
    public void tell(HostedClient client, BiConsumer<SimsaModule, Client> callback) {
        callback.accept(object.module(), context.handleOf(client));
    }

    @Override
    public void leave(HostedClient client, Client handle) {
        client.markAllHandled();
        if (!client.isRefused()) {
            object.leave(handle);
        }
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
                    .save(StoredValues.NO_ROOM, limit -> object.write(Map.of(), limit), () -> version.post(same -> {}));
        }
    }

    @Override
    public Map<String, CompletableFuture<StateBytes>> inspect(Predicate<String> room) {
        return Map.of(
                StoredValues.NO_ROOM,
                CompletableFuture.supplyAsync(object::inspect, task -> version.post(same -> task.run())));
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
