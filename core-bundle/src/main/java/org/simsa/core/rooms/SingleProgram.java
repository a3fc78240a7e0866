package org.simsa.core.rooms;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.ObjectKeeper;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.StoredValues;
import org.simsa.core.typed.MarkedMethods;
import org.simsa.core.versions.HostedContext;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;

/** A module without rooms: one object, on the version's own thread. */
public final class SingleProgram implements ModuleProgram, ObjectKeeper {
    private final ModuleVersion version;
    private final HostedContext context;
    private final ModuleObject object;
    private final List<HostedClient> waiting = new ArrayList<>(0);
    private boolean storedStateIsVoid;
    private boolean begun;
    private boolean stopping;

    /** @param observer the one under which the module was made, if any */
    public SingleProgram(SimsaModule module, ModuleVersion version, @Nullable RoomObserver observer) {
        this.version = version;
        this.context = new HostedContext(version, this::handle);
        context.setObserver(observer);
        this.object = new ModuleObject(module, context, this);
        version.state().setVital(object.hasVitalState());
    }

    @Override
    public Admission admission() {
        return MarkedMethods.of(object.module().getClass()).admit().isPresent()
                ? Admission.BY_MODULE
                : Admission.AT_ONCE;
    }

    @Override
    public void restore(StateBytes state, StateOrigin origin) {
        if (RoomsSnapshot.isOne(state)) {
            throw new StateException("it no longer has @Rooms, and the rooms that run cannot become one.");
        }
        if (origin == StateOrigin.STORE && object.keepsState()) {
            try (StateBytes stored = readStored()) {
                object.restore(stored, origin, first -> {});
            }
        } else {
            storedStateIsVoid = object.keepsState() ? origin == StateOrigin.DROPPED : StoredState.isStoredForm(state);
            object.restore(state, origin, first -> {});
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
        // Those who waited for the module on another node join once it has started.
        for (HostedClient client : version.link().module().clients().values()) {
            if (client.awaitsRoom()
                    && !object.knownClients().contains(version.link().handleOf(client))) {
                version.link().module().clients().remove(client.id());
                waiting.add(client);
            }
        }
        object.start(false);
    }

    @Override
    public void resume() {
        if (!begun) {
            begun = true;
            if (storedStateIsVoid) {
                version.state().removeAll();
            }
            version.link().module().clients().values().forEach(SingleProgram::keepOrDismiss);
            object.catchUp(List.of()).forEach(version::attempt);
            waiting.forEach(client -> version.attempt(() -> join(client, version.now())));
            waiting.clear();
        }
    }

    /** The version before may have had rooms with watchers, or its answer may have been lost with its node. */
    private static void keepOrDismiss(HostedClient client) {
        if (client.request.watches()) {
            client.refuse(Refusal.NO_WATCHERS);
        } else if (!client.isAdmitted()) {
            client.admit(Seating.NONE);
        }
    }

    @Override
    public void join(HostedClient client, Instant time) {
        Client handle = version.link().handleOf(client);
        // It is none of the module's clients before it has been admitted.
        version.link().module().clients().remove(client.id());
        Optional<Refusal> refusal = client.refusalBy(Admission.AT_ONCE)
                .or(() ->
                        object.refusalOf(handle, client.request.options(), time).map(Refusal::because));
        if (refusal.isPresent()) {
            client.refuse(refusal.get());
        } else {
            version.link().module().clients().put(client.id(), client);
            client.admit(Seating.NONE);
            handle(new RoomEvent.Joined(time, handle));
        }
    }

    @Override
    public void receive(HostedClient from, Instant time, Message message) {
        if (!from.isDismissed()) {
            handle(new RoomEvent.Received(time, version.link().handleOf(from), message));
        }
    }

    @Override
    public void setAway(HostedClient client, Instant time, boolean away) {
        if (!client.isDismissed()) {
            handle(new RoomEvent.Absence(time, version.link().handleOf(client), away));
        }
    }

    @Override
    public void leave(HostedClient client, Instant time, boolean givesUpSeat) {
        client.markAllHandled();
        if (!client.isDismissed()) {
            handle(new RoomEvent.Left(time, version.link().handleOf(client)));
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
        if (object.keepsState()) {
            // After a failure, an empty task is followed by another try.
            version.state()
                    .save(
                            StoredValues.NO_ROOM,
                            object,
                            Map::of,
                            () -> version.link().post(same -> {}));
        }
    }

    @Override
    public void saveWith(StagedWrites writes) {
        version.store()
                .store(
                        writes,
                        changes -> object.keepsState() && !stopping
                                ? version.state().saveWith(StoredValues.NO_ROOM, object, Map.of(), changes)
                                : version.state().saveAlone(changes));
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
        return object.keepsState();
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
        // Its fields are the next version's by now, or have been stored for the last time.
        stopping = true;
        object.stop();
    }

    @Override
    public boolean mayHaveState() {
        return object.keepsState() || object.writesItsOwnSnapshot();
    }

    @Override
    public List<ModuleObject> objects() {
        return List.of(object);
    }
}
