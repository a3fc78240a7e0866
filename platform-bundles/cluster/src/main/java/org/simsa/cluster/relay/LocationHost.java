package org.simsa.cluster.relay;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;

/**
 * A module's location on this node. It acts as the router for the module's link, and sends the module's output to the
 * nodes of its clients.
 */
public final class LocationHost implements ModuleSession {
    /** How long a new location waits for a node that does not attach, and a successor for its state. */
    private static final long ATTACH_PATIENCE = TimeUnit.SECONDS.toNanos(2);

    private static final long STATE_PATIENCE = TimeUnit.SECONDS.toNanos(10);

    private final Map<NodeChannel, AttachedNode> attachedNodes = new LinkedHashMap<>();
    private final List<RemoteClient> inherited = new ArrayList<>();
    private final CompletableFuture<byte[]> opened = new CompletableFuture<>();
    private final List<AttachedNode> goneDuringHandover = new ArrayList<>();
    private final LocationHosts hosts;
    private final NodeChannels channels;
    private final String name;
    private final ModuleLocation location;
    private @Nullable ListedModule listing;
    private @Nullable ModuleLink link;
    private @Nullable HostInput input;
    private byte @Nullable [] handedState;
    private CompletableFuture<Void> drained = new CompletableFuture<>();
    private BooleanSupplier entitled = () -> true;
    private long linkedAt;
    private boolean serving;
    private boolean hasRooms;
    private boolean linkPaused;
    private boolean handingOver;
    private volatile boolean closed;

    LocationHost(LocationHosts hosts, NodeChannels channels, String name, ModuleLocation location) {
        this.hosts = hosts;
        this.channels = channels;
        this.name = name;
        this.location = location;
    }

    /**
     * Completes with the inherited state, once the link has been accepted and has the inherited clients. They send
     * nothing until {@link #serve}.
     *
     * @param mayAct asked before each message from the module, which is dropped if not
     */
    public CompletableFuture<byte[]> open(ModuleLink moduleLink, BooleanSupplier mayAct) {
        channels.thread().requireCurrent();
        entitled = mayAct;
        link = moduleLink;
        linkedAt = channels.thread().nanoTime();
        advance();
        return opened;
    }

    /** The module has started. Until now its messages waited on their own nodes, so a failed start loses none. */
    public void serve() {
        serving = true;
        advance();
    }

    /** Completes when no node sends any more, and the link has been given all that they did send. */
    public CompletableFuture<Void> beginHandover() {
        channels.thread().requireCurrent();
        handingOver = true;
        drained = new CompletableFuture<>();
        for (AttachedNode attachedNode : attachedNodes.values()) {
            attachedNode.paused = false;
            attachedNode.channel.say(RelayOperation.PAUSE, location.id());
        }
        advance();
        return drained;
    }

    public boolean isDrained() {
        return drained.isDone();
    }

    public void cancelHandover() {
        handingOver = false;
        goneDuringHandover.forEach(requireNonNull(input)::leaveAll);
        goneDuringHandover.clear();
        attachedNodes.values().forEach(attachedNode -> attachedNode.ready = false);
        advance();
    }

    /** Sets the state that goes to the next location when this one closes. */
    public void handOverState(byte[] state) {
        channels.thread().requireCurrent();
        handedState = state;
    }

    void listed(ListedModule current) {
        listing = current;
    }

    /** Takes whichever step has become possible. Called on every event that could allow one, and on each tick. */
    void advance() {
        List.copyOf(attachedNodes.keySet()).stream()
                .filter(channel -> !channel.isOpen())
                .forEach(this::detach);
        long waited = channels.thread().nanoTime() - linkedAt;
        // Waiting for every node means that once a module is told it is up, a client on any node finds it.
        boolean allAttached = attachedNodes.size() == channels.all().size() || waited > ATTACH_PATIENCE;
        // In a move the state is certain to come, or else the move is taken back.
        boolean hasState = !location.successor()
                || hosts.hasInheritance(location)
                || (waited > STATE_PATIENCE
                        && listing().flatMap(ListedModule::fallback).isEmpty());
        if (input == null && link != null && listing != null && !closed && allAttached && hasState) {
            Inheritance inheritance = hosts.takeInheritance(location);
            input = new HostInput(link, location.id());
            link.accepted(this);
            inherited.stream()
                    .filter(client -> attachedNodes.containsValue(client.attachedNode))
                    .forEach(input::adopt);
            inherited.clear();
            input.dismissMissing(inheritance.clients());
            reconsiderPause();
            opened.complete(inheritance.state());
        }
        if (serving && input != null && !handingOver) {
            tellReadiness(requireNonNull(link).placesClients());
        }
        if (handingOver
                && attachedNodes.values().stream().allMatch(attachedNode -> attachedNode.paused)
                && (input == null || input.isEmpty())) {
            drained.complete(null);
        }
    }

    /** A swap may add or remove the rooms, so that is told again when it changes. */
    private void tellReadiness(boolean nowHasRooms) {
        boolean anyNew = false;
        for (AttachedNode attachedNode : attachedNodes.values()) {
            if (!attachedNode.ready || nowHasRooms != hasRooms) {
                attachedNode
                        .channel
                        .say(RelayOperation.HAS_ROOMS, location.id())
                        .add(nowHasRooms);
            }
            if (!attachedNode.ready) {
                attachedNode.ready = true;
                anyNew = true;
                attachedNode.channel.say(RelayOperation.READY, location.id());
            }
        }
        hasRooms = nowHasRooms;
        if (anyNew) {
            clients().forEach(requireNonNull(input)::acceptIfRoomless);
        }
    }

    void hear(NodeChannel from, RelayOperation op, ByteBuffer in) {
        AttachedNode attachedNode = attachedNodes.get(from);
        if (op == RelayOperation.END) {
            close(DisconnectReason.valueOf(BinaryFields.text(in)));
        } else if (op == RelayOperation.ATTACH && attachedNode == null && !handingOver) {
            attach(from, in);
        } else if (attachedNode != null) {
            hear(attachedNode, op, in);
        }
    }

    private void hear(AttachedNode attachedNode, RelayOperation op, ByteBuffer in) {
        switch (op) {
            case MESSAGE -> {
                int id = in.getInt();
                int length = BinaryFields.count(in);
                requireNonNull(input).message(attachedNode, id, in.array(), in.position(), length);
            }
            case JOIN -> requireNonNull(input).join(new RemoteClient(attachedNode, in));
            case LEAVE ->
                Optional.ofNullable(requireNonNull(input).find(in.getInt())).ifPresent(requireNonNull(input)::leave);
            case AWAY -> requireNonNull(input).setAway(in.getInt(), BinaryFields.flag(in));
            case LIST_ROOMS -> requireNonNull(input).listRooms(attachedNode.channel);
            case INTEREST -> attachedNode.interested = BinaryFields.flag(in);
            case HOLD -> {
                attachedNode.holding = BinaryFields.flag(in);
                reconsiderPause();
            }
            case PAUSED -> {
                attachedNode.paused = true;
                advance();
            }
            case DETACH -> detach(attachedNode.channel);
            default -> {
                // An ATTACH that was repeated before READY arrived.
            }
        }
    }

    private void attach(NodeChannel from, ByteBuffer in) {
        AttachedNode attachedNode = new AttachedNode(from, this::reconsiderPause);
        attachedNodes.put(from, attachedNode);
        attachedNode.interested = BinaryFields.flag(in);
        attachedNode.holding = BinaryFields.flag(in);
        List<RemoteClient> known = BinaryFields.list(in, each -> new RemoteClient(attachedNode, each));
        if (input == null) {
            inherited.addAll(known);
        } else {
            // The module has started without them, so to it they are new.
            known.forEach(input::join);
            reconsiderPause();
        }
        advance();
    }

    private void detach(NodeChannel channel) {
        AttachedNode attachedNode = attachedNodes.remove(channel);
        if (attachedNode != null && input != null) {
            if (handingOver) {
                // The snapshot may have been taken, so the successor tells the module.
                goneDuringHandover.add(attachedNode);
            } else {
                input.leaveAll(attachedNode);
            }
            reconsiderPause();
        }
    }

    private void reconsiderPause() {
        boolean pause = attachedNodes.values().stream()
                .anyMatch(attachedNode -> attachedNode.holding || attachedNode.congested);
        if (pause != linkPaused && link != null && input != null && !closed) {
            linkPaused = pause;
            link.setPaused(pause);
        }
    }

    private BinaryFields say(AttachedNode to, RelayOperation op) {
        if (!entitled.getAsBoolean()) {
            // A node that wakes from a pause must not answer for a module that may run elsewhere by now.
            return new BinaryFields();
        }
        if (!to.congested && !to.channel.hasRoom(to.onRoom)) {
            to.congested = true;
            reconsiderPause();
        }
        return to.channel.say(op, location.id());
    }

    private void sayToAll(RelayOperation op, Consumer<BinaryFields> arguments) {
        for (AttachedNode attachedNode : attachedNodes.values()) {
            if (attachedNode.interested) {
                arguments.accept(say(attachedNode, op));
            }
        }
    }

    /** A client of another worker, or one that has half-closed, is not known here; its own node will know it. */
    private void sayTo(int id, RelayOperation op, Consumer<BinaryFields> arguments) {
        RemoteClient client = requireNonNull(input).find(id);
        if (client != null) {
            arguments.accept(say(client.attachedNode, op).add(id));
        } else {
            sayToAll(op, out -> arguments.accept(out.add(id)));
        }
    }

    @Override
    public void place(int id, String room) {
        Optional.ofNullable(requireNonNull(input).find(id)).ifPresent(client -> client.awaitsRoom = false);
        sayTo(id, RelayOperation.PLACE, out -> out.add(room));
    }

    @Override
    public void refuse(int id, String reason) {
        sayTo(id, RelayOperation.REFUSE, out -> out.add(reason));
    }

    @Override
    public void admit(int id) {
        sayTo(id, RelayOperation.ADMIT, out -> {});
    }

    @Override
    public void send(int id, byte[] bytes, int offset, int length) {
        sayTo(id, RelayOperation.SEND, out -> out.add(bytes, offset, length));
    }

    @Override
    public void send(int[] ids, int count, byte[] bytes, int offset, int length) {
        Map<AttachedNode, List<Integer>> byNode = new HashMap<>();
        for (int i = 0; i < count; i++) {
            RemoteClient client = requireNonNull(input).find(ids[i]);
            for (AttachedNode attachedNode : client != null ? List.of(client.attachedNode) : attachedNodes.values()) {
                if (attachedNode.interested) {
                    byNode.computeIfAbsent(attachedNode, first -> new ArrayList<>())
                            .add(ids[i]);
                }
            }
        }
        byNode.forEach((attachedNode, nodeIds) -> say(attachedNode, RelayOperation.SEND_LIST)
                .add(nodeIds, (id, out) -> out.add(id.intValue()))
                .add(bytes, offset, length));
    }

    @Override
    public void broadcast(int exceptId, byte[] bytes, int offset, int length) {
        sayToAll(RelayOperation.BROADCAST, out -> out.add(exceptId).add(bytes, offset, length));
    }

    @Override
    public void reportFailure(int id, String reason) {
        sayTo(id, RelayOperation.FAILURE, out -> out.add(reason));
    }

    @Override
    public void kick(int id) {
        sayTo(id, RelayOperation.KICK, out -> {});
    }

    @Override
    public void ready() {
        channels.thread().requireCurrent();
        if (input != null && !closed) {
            input.ready();
            if (handingOver) {
                advance();
            }
        }
    }

    @Override
    public void close(DisconnectReason reason) {
        close(reason, () -> hosts.closed(this, handedState));
    }

    /** Closes the location, and has the directory pass it to a successor that gets this state. */
    public void move(byte[] state, boolean toOlder) {
        close(DisconnectReason.MODULE_ENDED, () -> hosts.moved(this, state, toOlder));
    }

    private void close(DisconnectReason reason, Runnable unlist) {
        channels.thread().requireCurrent();
        if (closed) {
            return;
        }
        closed = true;
        if (link != null) {
            link.closed(reason);
            if (linkPaused
                    && listing()
                            .filter(own -> own.kind() == ListedModule.Kind.HOSTED)
                            .isPresent()) {
                // The link is opened again if a move fails.
                link.setPaused(false);
            }
        }
        attachedNodes.keySet().forEach(channel -> channel.say(RelayOperation.DONE, location.id()));
        attachedNodes.clear();
        opened.completeExceptionally(new AdminException("this node has lost its place in the cluster."));
        drained.complete(null);
        unlist.run();
    }

    List<RemoteClient> clients() {
        return input == null ? List.of() : input.clients();
    }

    /** Callable from any thread. */
    public boolean isClosed() {
        return closed;
    }

    @Override
    public int mid() {
        return requireNonNull(listing).mid();
    }

    @Override
    public int key() {
        return requireNonNull(listing).key();
    }

    public Optional<ListedModule> listing() {
        return Optional.ofNullable(listing);
    }

    public boolean hasLink() {
        return link != null;
    }

    public String name() {
        return name;
    }

    public ModuleLocation location() {
        return location;
    }
}
