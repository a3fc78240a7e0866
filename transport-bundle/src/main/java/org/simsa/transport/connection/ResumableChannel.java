package org.simsa.transport.connection;

import java.net.InetAddress;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.SharedMessages;

/**
 * The way to a peer that may return on another connection. It holds each frame until the peer acknowledges it. While
 * the peer is connected, a lack of room costs only the oldest frames, and so perhaps a later resumption.
 */
public final class ResumableChannel implements PeerChannel, MemoryHolder {
    /** The conversation that outlasts the connections. */
    public interface Owner extends Conversation {
        /** Goes on with this connection. Comes before the held frames are sent again. */
        void resumedOn(Connection next, boolean webSocket);

        void setAway(boolean away);

        /** Ends the session for good. */
        void end(DisconnectReason reason);
    }

    private final Set<Pause> pauses = EnumSet.noneOf(Pause.class);
    private final Network network;
    final Owner owner;
    private final String token;
    private final String listener;
    final boolean module;
    private final HeldFrames held;
    private @Nullable Connection connection;
    private @Nullable DisconnectReason endReason;
    private InetAddress address;
    private boolean webSocket;
    private long offeredBeforeBreak;
    private long awayNanos;
    private long chargedBytes;

    ResumableChannel(Connection first, boolean webSocket, boolean module, Owner owner, String token) {
        this.network = first.network();
        this.connection = first;
        this.webSocket = webSocket;
        this.module = module;
        this.owner = owner;
        this.token = token;
        this.listener = first.listener();
        this.address = first.address();
        this.held = new HeldFrames(network.budget());
    }

    public String token() {
        return token;
    }

    /** The peer has received this many frames. False if it was never sent so many. */
    public boolean acknowledge(long count) {
        if (count > held.next()) {
            return false;
        }
        held.dropBefore(count);
        return true;
    }

    /** Moves to the connection, unless frames that the peer lacks are gone. The session then ends. */
    public boolean resume(Connection next, boolean nextIsWebSocket, long received) {
        if (received < held.first() || !acknowledge(received)) {
            giveUp(DisconnectReason.NOT_RESUMABLE);
            return false;
        }
        boolean wasAway = connection == null;
        release(DisconnectReason.RESUMED_ELSEWHERE);
        network.sessions().returned(this);
        connection = next;
        webSocket = nextIsWebSocket;
        address = next.address();
        charge(0);
        next.switchTo(owner);
        next.setConnecting(false);
        // Ending a pause makes the connection pass on what it has read behind RESUME.
        next.setPaused(Pause.ANSWERING, true);
        Stream.of(Pause.values()).forEach(pause -> next.setPaused(pause, pauses.contains(pause)));
        owner.resumedOn(next, webSocket);
        held.sendAll(next, webSocket);
        if (endReason != null) {
            linger(endReason);
        } else if (wasAway) {
            owner.setAway(false);
        }
        return true;
    }

    /** The connection has broken. False if the session cannot wait for the peer. */
    public boolean awaitReturn(DisconnectReason reason) {
        if (connection == null || endReason != null || !network.sessions().leftForNow(this)) {
            return false;
        }
        offeredBeforeBreak = held.next();
        release(reason);
        charge(IDLE_BYTES + owner.heldBytes());
        owner.setAway(true);
        return true;
    }

    private void release(DisconnectReason reason) {
        Connection old = connection;
        connection = null;
        awayNanos = 0;
        if (old != null) {
            old.finish(reason);
            // A WebSocket's closing frame may still get through.
            old.write();
            old.abort(reason);
        }
    }

    @Override
    public void send(Framing framing, byte[] payload, int offset, int length) {
        if (endReason == null) {
            held.add(framing, payload, offset, length);
            trim();
            if (connection != null) {
                connection.send(framing.on(webSocket), payload, offset, length);
            }
        }
    }

    @Override
    public void send(Framing framing, SharedMessages messages, int from, int to) {
        if (endReason == null) {
            held.add(framing, messages, from, to);
            trim();
            if (connection != null) {
                connection.send(framing.on(webSocket), messages, from, to);
            }
        }
    }

    private void trim() {
        held.trimTo(network.limits().backlog());
    }

    @Override
    public void tick(long now) {
        if (connection != null) {
            return;
        }
        awayNanos += network.tickNanos();
        if (awayNanos > network.limits().graceNanos()) {
            giveUp(DisconnectReason.NOT_RESUMED);
        } else if (endReason == null && held.first() > offeredBeforeBreak) {
            giveUp(DisconnectReason.SLOW_READER);
        } else if (endReason == null) {
            charge(IDLE_BYTES + owner.heldBytes());
            owner.flushed();
        }
    }

    @Override
    public void finish(DisconnectReason reason) {
        if (endReason != null) {
            return;
        }
        endReason = reason;
        if (connection == null) {
            network.recordEnd(this, reason);
        }
        linger(reason);
    }

    /** The last frames may be lost on the way like any others, so a peer that did not end it can come for them. */
    private void linger(DisconnectReason reason) {
        if (connection != null) {
            connection.finish(reason);
            connection = null;
        }
        charge(0);
        if (reason.isFault() || reason == DisconnectReason.QUIT || reason == DisconnectReason.REFUSED) {
            forget();
        } else {
            network.sessions().ended(this);
        }
    }

    private void giveUp(DisconnectReason reason) {
        if (endReason == null) {
            owner.end(reason);
        }
        forget();
    }

    /** From now on the token is unknown. */
    void forget() {
        held.trimTo(0);
        charge(0);
        network.sessions().remove(this);
    }

    private void charge(long bytes) {
        network.budget().charge(bytes - chargedBytes);
        chargedBytes = bytes;
    }

    @Override
    public void evict() {
        if (connection != null) {
            held.trimTo(0);
        } else {
            giveUp(DisconnectReason.OUT_OF_MEMORY);
        }
    }

    @Override
    public void close(DisconnectReason reason) {
        giveUp(reason);
    }

    @Override
    public long heldBytes() {
        return held.bytes() + chargedBytes;
    }

    @Override
    public long backlog() {
        return connection != null ? connection.backlog() : held.bytes();
    }

    @Override
    public void write() {
        if (connection != null) {
            connection.write();
        }
    }

    @Override
    public boolean hasWrittenWithin(long nanos) {
        return connection != null && connection.hasWrittenWithin(nanos);
    }

    @Override
    public void excuseStall() {
        if (connection != null) {
            connection.excuseStall();
        }
    }

    @Override
    public void setPaused(Pause reason, boolean paused) {
        if (paused) {
            pauses.add(reason);
        } else {
            pauses.remove(reason);
        }
        if (connection != null) {
            connection.setPaused(reason, paused);
        }
    }

    @Override
    public void setConnecting(boolean connecting) {
        if (connection != null) {
            connection.setConnecting(connecting);
        }
    }

    @Override
    public boolean isEnding() {
        return endReason != null;
    }

    public boolean isAway() {
        return connection == null && endReason == null;
    }

    @Override
    public Network network() {
        return network;
    }

    @Override
    public String listener() {
        return listener;
    }

    @Override
    public InetAddress address() {
        return address;
    }

    @Override
    public String toString() {
        return "the session of " + owner + " from " + address.getHostAddress();
    }
}
