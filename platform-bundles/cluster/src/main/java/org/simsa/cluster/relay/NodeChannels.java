package org.simsa.cluster.relay;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.grid.NodeTransport;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A channel to each node, this one included. */
public final class NodeChannels {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");

    /**
     * Receives one operation on the router thread. The buffer spans its arguments, and is valid only during the call.
     */
    interface Listener {
        void hear(NodeChannel from, RelayOperation op, long location, ByteBuffer arguments);
    }

    private static final long NO_LOCATION = 0;

    private final Map<UUID, NodeChannel> open = new LinkedHashMap<>();
    private final Map<RelayOperation, BiConsumer<UUID, ByteBuffer>> handlers = new EnumMap<>(RelayOperation.class);
    private final NodeTransport transport;
    private final RouterThread thread;
    private volatile Grid.View view;
    private Listener listener = (from, op, location, arguments) -> {};
    private long bytesSent;

    public NodeChannels(NodeTransport transport, RouterThread thread, Grid.View first) {
        this.transport = transport;
        this.thread = thread;
        this.view = first;
        follow(first);
    }

    void listen(Listener handler) {
        listener = handler;
        transport.onNodeMessage(batch -> thread.call(() -> receive(batch)).join());
    }

    /** Sets who hears an operation that has no location. The buffer is valid only during the call. */
    public void on(RelayOperation op, BiConsumer<UUID, ByteBuffer> handler) {
        handlers.put(op, handler);
    }

    /** Sends an operation that has no location, unless the node has gone. */
    public void tell(UUID node, RelayOperation op, Consumer<BinaryFields> arguments) {
        to(node).ifPresent(channel -> arguments.accept(channel.say(op, NO_LOCATION)));
    }

    /** Opens and closes channels as nodes have come and gone. */
    public void follow(Grid.View next) {
        boolean rejoined = !next.self().equals(view.self());
        view = next;
        for (UUID node : List.copyOf(open.keySet())) {
            if (rejoined || !next.has(node)) {
                requireNonNull(open.remove(node)).close();
            }
        }
        next.nodes().forEach(node -> open.computeIfAbsent(node.id(), id -> new NodeChannel(this, id)));
    }

    void tick() {
        long now = thread.nanoTime();
        open.values().forEach(channel -> channel.tick(now));
    }

    void transmit(UUID node, byte[] batch, Consumer<Boolean> answered) {
        if (node.equals(self())) {
            thread.execute(() -> {
                receive(batch);
                answered.accept(true);
            });
            return;
        }
        bytesSent += batch.length;
        try {
            transport.send(node, batch, taken -> thread.execute(() -> answered.accept(taken)));
        } catch (RuntimeException betweenClusters) {
            LOG.debug("A batch will be sent again", betweenClusters);
            answered.accept(false);
        }
    }

    /**
     * Handles a batch. False, so that it is sent again, if its sender is unknown here or it is for an earlier id of
     * this node.
     */
    private boolean receive(byte[] batch) {
        thread.requireCurrent();
        ByteBuffer in = ByteBuffer.wrap(batch);
        NodeChannel from = open.get(BinaryFields.uuid(in));
        if (from == null || !BinaryFields.uuid(in).equals(self())) {
            return false;
        }
        if (from.accept(in.getLong())) {
            while (in.hasRemaining()) {
                int op = in.get();
                long location = in.getLong();
                int end = BinaryFields.count(in) + in.position();
                // An operation from a later release is skipped.
                if (op < RelayOperation.ALL.size()) {
                    hear(from, RelayOperation.ALL.get(op), location, in.limit(end));
                }
                in.limit(batch.length).position(end);
            }
        }
        return true;
    }

    private void hear(NodeChannel from, RelayOperation op, long location, ByteBuffer arguments) {
        BiConsumer<UUID, ByteBuffer> handler = handlers.get(op);
        if (handler != null) {
            handler.accept(from.node(), arguments);
        } else {
            listener.hear(from, op, location, arguments);
        }
    }

    Optional<NodeChannel> to(UUID node) {
        return Optional.ofNullable(open.get(node));
    }

    Collection<NodeChannel> all() {
        return open.values();
    }

    public boolean isIdle() {
        return open.values().stream().allMatch(NodeChannel::isIdle);
    }

    /** What has been handed to Hazelcast for other nodes. */
    public long bytesSent() {
        return bytesSent;
    }

    public Grid.View view() {
        return view;
    }

    public UUID self() {
        return view.self();
    }

    RouterThread thread() {
        return thread;
    }
}
