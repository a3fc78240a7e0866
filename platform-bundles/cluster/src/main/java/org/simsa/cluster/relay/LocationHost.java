package org.simsa.cluster.relay;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedSession;
import org.simsa.carrier.link.HostInput;
import org.simsa.carrier.link.RemoteClient;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ModuleLink;

/**
 * A module's location on this node. Its peers are the nodes, and it can hand the module on to another.
 */
public final class LocationHost extends CarriedSession {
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
    private byte @Nullable [] handedState;
    private CompletableFuture<Void> drained = new CompletableFuture<>();
    private BooleanSupplier entitled = () -> true;
    private long linkedAt;
    private boolean serving;
    private Admission admission = Admission.AT_ONCE;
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
            attachedNode.say(RelayOperation.PAUSE);
        }
        advance();
        return drained;
    }

    public boolean isDrained() {
        return drained.isDone();
    }

    public void cancelHandover() {
        handingOver = false;
        goneDuringHandover.forEach(input()::leaveAll);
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
        if (!hasBegun() && link != null && listing != null && !closed && allAttached && hasState) {
            Inheritance inheritance = hosts.takeInheritance(location);
            HostInput input = begin(link);
            inherited.stream()
                    .filter(client -> attachedNodes.containsValue(client.peer()))
                    .forEach(input::adopt);
            inherited.clear();
            input.dismissMissing(inheritance.clients());
            reconsiderPause();
            opened.complete(inheritance.state());
        }
        if (serving && hasBegun() && !handingOver) {
            tellReadiness(requireNonNull(link).admission());
        }
        if (handingOver
                && attachedNodes.values().stream().allMatch(attachedNode -> attachedNode.paused)
                && (!hasBegun() || input().isEmpty())) {
            drained.complete(null);
        }
    }

    /** A swap may add or remove the rooms, so that is told again when it changes. */
    private void tellReadiness(Admission now) {
        boolean anyNew = false;
        for (AttachedNode attachedNode : attachedNodes.values()) {
            if (!attachedNode.ready || now != admission) {
                attachedNode.say(RelayOperation.ADMISSION).add(now);
            }
            if (!attachedNode.ready) {
                attachedNode.ready = true;
                anyNew = true;
                attachedNode.say(RelayOperation.READY);
            }
        }
        admission = now;
        if (anyNew) {
            clients().forEach(input()::acceptIfRoomless);
        }
    }

    void hear(NodeChannel from, RelayOperation op, ByteBuffer in) {
        AttachedNode attachedNode = attachedNodes.get(from);
        if (op == RelayOperation.END) {
            close(DisconnectReason.valueOf(BinaryFields.text(in)));
        } else if (op == RelayOperation.ATTACH && attachedNode == null && !handingOver) {
            attach(from, in);
        } else if (attachedNode != null) {
            hear(from, attachedNode, op, in);
        }
    }

    private void hear(NodeChannel from, AttachedNode attachedNode, RelayOperation op, ByteBuffer in) {
        switch (op) {
            case PAUSED -> {
                attachedNode.paused = true;
                advance();
            }
            case DETACH -> detach(from);
            default -> hearTraffic(attachedNode, op, in);
        }
    }

    private void attach(NodeChannel from, ByteBuffer in) {
        AttachedNode attachedNode = new AttachedNode(from, location.id(), this::reconsiderPause, in);
        attachedNodes.put(from, attachedNode);
        List<RemoteClient> known = RemoteClient.readAll(attachedNode, in);
        if (!hasBegun()) {
            inherited.addAll(known);
        } else {
            // The module has started without them, so to it they are new.
            known.forEach(input()::join);
            reconsiderPause();
        }
        advance();
    }

    private void detach(NodeChannel channel) {
        AttachedNode attachedNode = attachedNodes.remove(channel);
        if (attachedNode != null && hasBegun()) {
            if (handingOver) {
                // The snapshot may have been taken, so the successor tells the module.
                goneDuringHandover.add(attachedNode);
            } else {
                input().leaveAll(attachedNode);
            }
            reconsiderPause();
        }
    }

    @Override
    protected Collection<AttachedNode> peers() {
        return attachedNodes.values();
    }

    @Override
    protected boolean maySetPause() {
        return !closed;
    }

    /** A node that wakes from a pause must not answer for a module that may run elsewhere by now. */
    @Override
    protected boolean mayAct() {
        return entitled.getAsBoolean();
    }

    @Override
    public void ready() {
        channels.thread().requireCurrent();
        if (hasBegun() && !closed) {
            input().ready();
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
            if (listing().filter(own -> own.kind() == ListedModule.Kind.HOSTED).isPresent()) {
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
        return hasBegun() ? input().clients() : List.of();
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
