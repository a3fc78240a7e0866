package org.simsa.transport.connection;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.net.InetAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.SharedMessages;
import org.simsa.transport.socket.PeerSocket;
import org.simsa.transport.socket.ProxyHeader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One socket: it feeds a {@link Conversation}, writes its {@link PendingOutput}, and ends for exactly one reason. */
public final class Connection extends ChannelInboundHandlerAdapter implements PeerChannel, MemoryHolder {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");

    /** Closing a socket that has unread input resets it, which can cost the peer our last words; so we wait a bit. */
    private static final long GOODBYE_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** How long a connection in the {@link MonitoringReserve} has to say what it wants. */
    private static final long RESERVE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Network network;
    private final PeerSocket socket;
    private final String listener;

    private final PausedInput input;
    private final PendingOutput output;
    private final Liveness liveness = new Liveness();
    private Conversation conversation;
    private InetAddress address;
    private @Nullable DisconnectReason refusal;
    private @Nullable DisconnectReason endReason;
    private byte @Nullable [] lastBytes;
    private int pauses;
    private long lastRead;
    private long lastProgress;
    private long connectingSince;
    private long undecodedBytes;
    private long chargedBytes;
    private boolean connecting = true;
    private boolean flushRequested;
    private boolean outputShut;
    private boolean awaitsProxyHeader;

    @SuppressWarnings("NullAway.Init") // The conversation needs its connection, so the factory runs last.
    public Connection(
            Network network,
            PeerSocket socket,
            InetAddress address,
            String listener,
            Function<Connection, Conversation> opening) {
        this.network = network;
        this.socket = socket;
        this.listener = listener;
        this.address = address;

        this.input = new PausedInput(this);
        this.output = new PendingOutput(this, network);
        this.lastRead = network.now();
        this.lastProgress = lastRead;
        this.connectingSince = lastRead;
        this.conversation = opening.apply(this);
    }

    /** Joins the socket's pipeline. Behind a proxy, the conversation is admitted only after the PROXY header. */
    public void begin(boolean behindProxy) {
        awaitsProxyHeader = behindProxy;
        socket.pipeline().addLast(this);
        conversation.begin();
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        refusal = network.admit(this).orElse(null);
        if (refusal == null) {
            if (!awaitsProxyHeader) {
                conversation.admitted();
            }
        } else if (refusal != DisconnectReason.SHUTDOWN && conversation.servesMonitoring()) {
            network.moveToReserve(this);
        } else {
            close(refusal);
        }
    }

    /** Why it was not admitted, if it was not. */
    public @Nullable DisconnectReason refusal() {
        return refusal;
    }

    /** Gives up its place in the reserve at once. */
    void displace() {
        closeAtOnce(requireNonNull(refusal));
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        network.readInto(this::receive, (ByteBuf) message);
        charge();
    }

    /** Takes the peer's bytes, and is done with the array on return. Call {@link #charge} after the last. */
    public void receive(byte[] bytes, int from, int to) {
        lastRead = network.now();
        liveness.heard();
        network.countRead(to - from);
        input.add(bytes, from, to);
    }

    public void endOfMessage() {
        input.addEndOfMessage();
    }

    /** The peer has said that it neither sends nor reads any more. What it sent before still counts. */
    public void closeAfterInput() {
        input.addEnd(true);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent
                || (event instanceof SslCloseCompletionEvent closure && closure.isSuccess())) {
            input.addEnd(false);
            if (outputShut) {
                socket.close();
            }
        } else if (event instanceof ProxyHeader.Outcome header) {
            proxyHeaderRead(header);
        } else if (event instanceof SslHandshakeCompletionEvent handshake && !handshake.isSuccess()) {
            abort(
                    SocketFailures.ranOutOfMemory(handshake.cause())
                            ? DisconnectReason.MEMORY_FULL
                            : DisconnectReason.TLS_ERROR);
        }
    }

    private void proxyHeaderRead(ProxyHeader.Outcome header) {
        if (!header.valid()) {
            abort(DisconnectReason.BAD_PROXY_HEADER);
        } else if (header.visitor() != null && !network.forward(this, header.visitor())) {
            close(DisconnectReason.TOO_MANY_FROM_ADDRESS);
        } else if (refusal == null && endReason == null) {
            conversation.admitted();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (socket.isWritable() && output.backlog() > 0) {
            needsFlush();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        DisconnectReason reason = SocketFailures.reasonFor(cause);
        if (reason == DisconnectReason.SERVER_ERROR) {
            LOG.error("Failed while serving {}", this, cause);
        }
        // A write can fail in the middle of a delivery, when the router must not be called.
        network.thread().execute(() -> {
            if (reason == DisconnectReason.MEMORY_FULL) {
                closeAtOnce(reason);
            } else {
                abort(reason);
            }
        });
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        try {
            abort(input.hasEnded() ? DisconnectReason.PEER_CLOSED : DisconnectReason.NETWORK_ERROR);
        } finally {
            network.budget().charge(-chargedBytes);
            chargedBytes = 0;
            network.forget(this);
        }
    }

    /** Whether the conversation may be given input now. */
    public boolean reads() {
        return pauses == 0 && endReason == null;
    }

    @Override
    public void setPaused(Pause reason, boolean paused) {
        int before = pauses;
        pauses = paused ? pauses | 1 << reason.ordinal() : pauses & ~(1 << reason.ordinal());
        if (before == 0 && pauses != 0 && endReason == null) {
            socket.setReading(false);
        } else if (before != 0 && pauses == 0) {
            // Later, not now: the router is in the middle of something when it makes room.
            network.thread().execute(this::resume);
        }
    }

    private void resume() {
        lastRead = network.now();
        try {
            input.replay();
        } catch (RuntimeException | OutOfMemoryError failure) {
            socket.pipeline().fireExceptionCaught(failure);
        }
        charge();
        if (reads()) {
            socket.setReading(true);
        }
    }

    void needsFlush() {
        if (!flushRequested) {
            flushRequested = true;
            network.flushAfterBatch(this);
        }
    }

    @Override
    public void send(Framing framing, byte[] payload, int offset, int length) {
        output.add(framing, payload, offset, length);
    }

    @Override
    public void send(Framing framing, SharedMessages messages, int from, int to) {
        output.add(framing, messages, from, to);
    }

    @Override
    public long backlog() {
        return output.backlog();
    }

    @Override
    public void write() {
        long written = output.writeTo(socket);
        if (written > 0) {
            network.countWritten(written);
            liveness.wrote();
            lastProgress = network.now();
        }
    }

    void flush() {
        flushRequested = false;
        if (output.hasOverflowed()) {
            abort(DisconnectReason.SLOW_READER);
            return;
        }
        write();
        if (endReason == null) {
            conversation.flushed();
        } else if (output.backlog() == 0 && !outputShut) {
            outputShut = true;
            new OutputShutdown(this, socket, input).begin();
        }
    }

    /** Asks the conversation to end. */
    @Override
    public void close(DisconnectReason reason) {
        if (endReason == null) {
            conversation.close(reason);
        }
    }

    @Override
    public void finish(DisconnectReason reason) {
        if (endReason != null) {
            return;
        }
        endReason = reason;
        lastProgress = network.now();
        network.recordEnd(this, reason);
        input.discard();
        if (lastBytes != null) {
            output.addBytes(lastBytes, lastBytes.length);
        }
        output.seal();
        socket.setReading(true);
        needsFlush();
    }

    /** Closes at once, dropping what is queued. */
    public void abort(DisconnectReason reason) {
        output.discard();
        close(reason);
        outputShut = true;
        socket.closeAtOnce();
    }

    @Override
    public void evict() {
        if (conversation.isReceivingUpload() && output.backlog() == 0) {
            // Dropping the upload frees the memory, and a reset would cost the peer the reason.
            close(DisconnectReason.OUT_OF_MEMORY);
            charge();
        } else {
            closeAtOnce(DisconnectReason.OUT_OF_MEMORY);
        }
    }

    /** Says why, if the socket takes that now. */
    private void closeAtOnce(DisconnectReason reason) {
        if (output.backlog() == 0 && socket.isWritable() && endReason == null) {
            close(reason);
            write();
        }
        abort(reason);
        charge();
    }

    @Override
    public void tick(long now) {
        TransportLimits limits = network.limits();
        if (socket.isWritable() && endReason == null) {
            lastProgress = now;
        }
        if (network.hasPassed(lastProgress, socket.isOutputShutdown() ? GOODBYE_NANOS : limits.stallNanos())) {
            abort(DisconnectReason.STALLED);
        } else if (connecting && refusal != null && network.hasPassed(connectingSince, RESERVE_NANOS)) {
            close(refusal);
        } else if (connecting && network.hasPassed(connectingSince, limits.connectNanos())) {
            close(DisconnectReason.CONNECT_TIMEOUT);
        } else if (endReason == null && liveness.isDeadAfterTick(network, pauses == 0, socket.isWritable())) {
            closeAtOnce(DisconnectReason.SILENT);
        } else if (endReason == null) {
            conversation.tick(pauses == 0 ? now - lastRead : 0);
        }
    }

    @Override
    public void setConnecting(boolean nowConnecting) {
        connecting = nowConnecting;
        connectingSince = network.now();
    }

    @Override
    public void excuseStall() {
        lastProgress = network.now();
    }

    @Override
    public boolean hasWrittenWithin(long nanos) {
        return !network.hasPassed(lastProgress, nanos);
    }

    /** Says how much Netty's HTTP decoder holds, which is part of what this connection costs. */
    public void setUndecodedBytes(long bytes) {
        undecodedBytes = bytes;
    }

    /** Brings the memory budget up to date with what this connection holds. */
    public void charge() {
        long held = endReason != null ? 0 : input.keptBytes() + conversation.heldBytes();
        if (held != chargedBytes) {
            network.budget().charge(held - chargedBytes);
            chargedBytes = held;
        }
    }

    @Override
    public long heldBytes() {
        return socket.isOpen() ? chargedBytes + undecodedBytes + output.backlog() + socket.heldBytes() : 0;
    }

    @Override
    public int fixedBytes() {
        return IDLE_BYTES + socket.fixedBytes();
    }

    /** Sets what {@link #finish} writes last, such as the closing frame of a WebSocket. */
    public void setLastBytes(byte[] bytes) {
        lastBytes = bytes;
    }

    /** Puts a handler into the pipeline, just in front of this connection. */
    public void addDecoder(ChannelHandler handler) {
        socket.pipeline().addBefore(socket.pipeline().context(this).name(), null, handler);
    }

    public void switchTo(Conversation next) {
        conversation = next;
    }

    public Conversation conversation() {
        return conversation;
    }

    @Override
    public boolean isEnding() {
        return endReason != null;
    }

    public PendingOutput output() {
        return output;
    }

    public Liveness liveness() {
        return liveness;
    }

    @Override
    public Network network() {
        return network;
    }

    public PeerSocket socket() {
        return socket;
    }

    @Override
    public String listener() {
        return listener;
    }

    @Override
    public InetAddress address() {
        return address;
    }

    void setAddress(InetAddress visitor) {
        address = visitor;
    }

    @Override
    public String toString() {
        return conversation + " from " + address().getHostAddress() + " on the " + listener + " port";
    }
}
