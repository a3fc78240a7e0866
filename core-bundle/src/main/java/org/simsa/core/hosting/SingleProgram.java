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
import org.simsa.core.state.StateException;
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
        byte[] state = handover.state();
        if (RoomsSnapshot.isOne(state)) {
            throw new StateException("it no longer has @Rooms, and the rooms that run cannot become one.");
        }
        if (handover.origin() == StateHandover.Origin.STORE && object.hasKeptFields()) {
            Map<String, byte[]> stored = version.keptStore().readByRoom();
            state = stored.getOrDefault(KeptStore.NO_ROOM, state);
            if (state.length == 0 && !stored.isEmpty()) {
                version.changes().add("it no longer has @Rooms, so the stored state of its rooms is dropped");
            }
        }
        storedStateIsVoid = object.hasKeptFields() ? state.length == 0 : StoredState.isStoredForm(state);
        object.restore(state, handover.origin());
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
                version.keptStore().removeAll();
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
            object.module().onLeave(handle);
        }
    }

    @Override
    public void afterTask() {
        object.afterTask();
    }

    @Override
    public byte[] snapshot(StatePolicy policy, Duration limit) {
        return object.snapshot(Map.of());
    }

    @Override
    public void save() {
        if (object.hasKeptFields()) {
            // After a failure, an empty task is followed by another try.
            version.keptStore().save(KeptStore.MODULE_KEY, object.write(Map.of()), () -> version.post(same -> {}));
        }
    }

    @Override
    public Map<String, CompletableFuture<byte[]>> inspect(Predicate<String> room) {
        return Map.of(
                "",
                CompletableFuture.supplyAsync(
                        () -> object.write(Map.of()).bytes(), task -> version.post(same -> task.run())));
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
