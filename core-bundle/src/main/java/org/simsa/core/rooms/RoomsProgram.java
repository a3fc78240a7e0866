package org.simsa.core.rooms;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.ObjectKeeper;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.versions.HostedContext;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Seating;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A module with {@link Rooms}. The version's thread runs none of the rooms' callbacks while it serves: it only passes
 * each task from the mailbox to its room's queue. For a swap it holds all the queues, so all rooms move or none does.
 */
public final class RoomsProgram implements ModuleProgram {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** The heap that a room is reckoned to take, with its clients and some state. */
    private static final int BYTES_PER_ROOM = 16 * 1024;

    private final Map<HostedClient, Member> memberOf = new IdentityHashMap<>();
    private final List<Runnable> heldTicks = new ArrayList<>();
    private final SimsaModule prototype;
    private final ModuleVersion version;
    private final HostedLink link;
    private final RoomThreads threads;
    private final RoomOptions options;
    private final RoomTable table;
    private final boolean keepsFields;

    /** For each name, the room whose fields the store has under it. */
    private final Map<String, RoomInstance> storedBy = new ConcurrentHashMap<>();

    private @Nullable RoomRestorer restorer;
    private volatile boolean pausing;
    private boolean tidiesStore;
    private boolean begun;

    /** @param prototype an object that is never started, from which the others get their injected services */
    public RoomsProgram(SimsaModule prototype, ModuleVersion version) {
        options = RoomOptions.of(prototype.getClass());
        options.patchTime().ifPresent(version::setPatchTime);
        this.prototype = prototype;
        this.version = version;
        this.link = version.link().module();
        if (version.source().stateless() && version.isInCluster()) {
            throw new AdminException(
                    "it has @Rooms and is stateless, so each node would have its own room of a name. Remove 'stateless = true'.");
        }
        ModuleObject unused = new ModuleObject(prototype, new HostedContext(version, never -> {}), ObjectKeeper.NONE);
        if (options.holdsSeats()) {
            unused.saveEvenWithoutFields();
        }
        keepsFields = unused.keepsState();
        version.state().setVital(unused.hasVitalState());
        restorer = new RoomRestorer(this, version, unused);
        threads = new RoomThreads(version);
        table = new RoomTable(options, this::roomLimit, this::newRoom);
    }

    private int roomLimit() {
        return (int) Math.min(
                version.settings().get(HostingSettings.ROOM_LIMIT),
                Runtime.getRuntime().maxMemory() / BYTES_PER_ROOM);
    }

    private RoomInstance newRoom(String name) {
        RoomInstance room = new RoomInstance(name, this, version);
        room.queue().add(room::open);
        return room;
    }

    SimsaModule createModule() {
        return version.source().createLike(prototype);
    }

    public RoomTable table() {
        return table;
    }

    RoomOptions options() {
        return options;
    }

    RoomThreads threads() {
        return threads;
    }

    Map<String, RoomInstance> storedBy() {
        return storedBy;
    }

    /** A room whose object is still to be restored. */
    RoomInstance addRoom(String name) {
        return table.addRestored(new RoomInstance(name, this, version));
    }

    @Override
    public Admission admission() {
        return options.holdsSeats() ? Admission.WITH_SEATS : Admission.BY_MODULE;
    }

    @Override
    public void restore(StateBytes state, StateOrigin origin) {
        tidiesStore = keepsFields && origin == StateOrigin.DROPPED;
        requireNonNull(restorer).restore(state, origin);
    }

    @Override
    public void start() {
        for (RoomInstance room : requireNonNull(restorer).start()) {
            for (Member member : room.members().all()) {
                Optional.ofNullable(member.connection)
                        .ifPresent(connection -> memberOf.put(connection.hosted(), member));
            }
        }
        restorer = null;
    }

    @Override
    public void resume() {
        pausing = false;
        if (!begun) {
            begun = true;
            if (tidiesStore) {
                version.state().removeAll();
            }
            // Watchers come last, since they make no room.
            link.clients().values().stream()
                    .sorted(Comparator.comparing(client -> client.request.watches()))
                    .forEach(this::placeAfterStart);
        }
        table.all().forEach(room -> room.queue().release());
        heldTicks.forEach(Runnable::run);
        heldTicks.clear();
    }

    private void placeAfterStart(HostedClient client) {
        Member member = memberOf.get(client);
        if (member == null) {
            join(client, version.now());
        } else if (client.awaitsRoom()) {
            // The answer was lost with the node that ran the module before.
            client.admit(member.seating());
        } else {
            client.seating = member.seating();
        }
    }

    @Override
    public void join(HostedClient client, Instant time) {
        Optional<Refusal> unfit = client.refusalBy(admission());
        if (unfit.isPresent()) {
            client.refuse(unfit.get());
            return;
        }
        Optional<Member> held = table.returnTo(client);
        Member member;
        try {
            member = held.orElseGet(() -> table.place(client));
        } catch (NotPlaced refused) {
            client.refuse(refused.refusal());
            return;
        }
        memberOf.put(client, member);
        Member.Connection connection =
                new Member.Connection(client, version.link().handleOf(client));
        RoomInstance room = member.room;
        room.queue()
                .add(
                        held.isPresent()
                                ? () -> room.takeBack(member, connection, time)
                                : () -> room.join(member, connection, time));

        room.queue().release();
    }

    /** For a client whose place was gone when its room got to it. Callable from any thread. */
    void placeElsewhere(HostedClient client, Member former) {
        version.link().post(version.link().outstanding(() -> {
            if (memberOf.remove(client, former)) {
                client.seating = Seating.NONE;
                join(client, version.now());
            }
        }));
    }

    @Override
    public void receive(HostedClient from, Instant time, Message message) {
        Member member = memberOf.get(from);
        if (member != null) {
            member.room.queue().add(new RoomMessage(member, from, time, message));
        }
    }

    @Override
    public void setAway(HostedClient client, Instant time, boolean away) {
        Member member = memberOf.get(client);
        if (member != null) {
            member.room.queue().add(() -> member.room.setAway(member, client, away, time));
        }
    }

    @Override
    public void leave(HostedClient client, Instant time, boolean givesUpSeat) {
        Member member = memberOf.remove(client);
        if (member == null) {
            client.markAllHandled();
        } else {
            boolean ends = table.disconnect(member, client, givesUpSeat);
            member.room.queue().add(() -> member.room.leave(member, client, ends, time));
        }
    }

    @Override
    public void afterTask() {}

    @Override
    public void beginPause() {
        pausing = true;
    }

    /** With timers that go on, some room would always be at work, and a pause would never come. */
    void unlessPausing(Runnable tick) {
        if (pausing) {
            heldTicks.add(tick);
        } else {
            tick.run();
        }
    }

    @Override
    public StateBytes snapshot(StatePolicy policy, Duration limit) {
        Deadline deadline = new Deadline(limit.dividedBy(2));
        try (RoomsSnapshot snapshot = new RoomsSnapshot()) {
            for (RoomInstance room : table.all()) {
                if (hold(room, deadline)) {
                    Copying.noteProgress();
                    room.snapshot().ifPresent(state -> {
                        try (state) {
                            snapshot.add(room.name(), state);
                        }
                    });
                } else if (room.isAsStored()) {
                    snapshot.add(room.name(), StateBytes.EMPTY);
                } else if (policy == StatePolicy.KEEP) {
                    throw new StateException(
                            "the room " + room.name() + " is stuck in a callback (module.stuck-time).");
                } else {
                    LOG.warn(
                            "{}: the room {} is stuck, so it starts afresh",
                            version.source().name(),
                            Printable.of(room.name()));
                }
            }
            table.setAside().keySet().forEach(name -> snapshot.add(name, StateBytes.EMPTY));
            return snapshot.finish();
        }
    }

    private boolean hold(RoomInstance room, Deadline deadline) {
        Duration stuckTime = version.settings().get(HostingSettings.STUCK_TIME);
        while (!room.queue().tryHold()) {
            if (deadline.hasPassed() || room.queue().hasBeenLateFor(stuckTime)) {
                return false;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
        return true;
    }

    @Override
    public void save() {
        List<RoomInstance> busy = new ArrayList<>();
        for (RoomInstance room : table.all()) {
            if (room.queue().tryHold()) {
                room.save();
            } else if (room.isWorthStoring()) {
                busy.add(room);
            }
        }
        Deadline deadline =
                new Deadline(version.settings().get(HostingSettings.START_TIME).dividedBy(2));
        for (RoomInstance room : busy) {
            if (!room.queue().isLate() && hold(room, deadline)) {
                room.save();
            } else {
                version.state().lose(room.name(), "it is stuck in a callback.");
            }
        }
    }

    @Override
    public Map<String, CompletableFuture<StateBytes>> inspect(Predicate<String> wanted) {
        Map<String, CompletableFuture<StateBytes>> states = new LinkedHashMap<>();
        for (RoomInstance room : table.all()) {
            if (wanted.test(room.name())) {
                room.object()
                        .ifPresent(object -> states.put(
                                room.name(), CompletableFuture.supplyAsync(object::inspect, room.queue()::add)));
            }
        }
        return states;
    }

    @Override
    public boolean keepsFields() {
        return keepsFields;
    }

    @Override
    public List<String> storedRooms() {
        return table.all().stream()
                .filter(RoomInstance::isWorthStoring)
                .map(RoomInstance::name)
                .toList();
    }

    @Override
    public Map<String, String> unsent() {
        Map<String, String> sentences = new TreeMap<>();
        table.all()
                .forEach(room -> room.object()
                        .flatMap(ModuleObject::unsent)
                        .ifPresent(sentence -> sentences.put(room.name(), sentence)));
        return sentences;
    }

    @Override
    public Map<String, String> setAside() {
        return table.setAside();
    }

    @Override
    public void stop() {

        table.all().stream().filter(room -> room.queue().tryHold()).forEach(room -> version.attempt(room::stop));
    }

    @Override
    public void release() {
        threads.close();
        for (RoomInstance room : table.all()) {
            for (Runnable task : room.queue().drain()) {
                if (task instanceof RoomMessage message) {
                    message.uncount();
                    message.failed("The room " + room.name() + " was stuck, and did not handle this message.");
                }
            }
        }
    }

    @Override
    public boolean mayHaveState() {
        return true;
    }

    @Override
    public List<ModuleObject> objects() {
        return table.all().stream().flatMap(room -> room.object().stream()).toList();
    }

    @Override
    public List<RoomStatus> rooms() {
        return table.statuses();
    }

    @Override
    public String lateness() {
        return threads.lateness();
    }
}
