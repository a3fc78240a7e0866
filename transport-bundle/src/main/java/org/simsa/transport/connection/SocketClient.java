package org.simsa.transport.connection;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.SharedMessages;

/** A client on a socket, in any protocol: delivery, and the receiving side of flow control. */
public abstract class SocketClient implements ClientLink {

    private final PeerChannel peer;
    private final Framing framing;
    private final MessageRate rate = new MessageRate();
    private @Nullable ClientSession session;
    private boolean lagging;

    protected SocketClient(PeerChannel peer, Framing framing) {
        this.peer = peer;
        this.framing = framing;
    }

    /** Nothing is read from now until the router has accepted or refused. */
    public final void awaitRouter() {
        peer.setPaused(Pause.ANSWERING, true);
    }

    @Override
    public void accepted(ClientSession accepted) {
        session = accepted;
        peer.setConnecting(false);
        peer.setPaused(Pause.ANSWERING, false);
        if (peer.isEnding()) {
            accepted.close(DisconnectReason.NETWORK_ERROR);
        }
    }

    /** Passes a message from the peer to its module. */
    public final void send(byte[] bytes, int offset, int length) {
        if (session == null) {
            return;
        }
        session.send(bytes, offset, length);
        long rest = rate.charge(peer.network());
        if (rest > 0) {
            peer.setPaused(Pause.RATE, true);
            peer.network().thread().schedule(Duration.ofNanos(rest), () -> peer.setPaused(Pause.RATE, false));
        }
    }

    @Override
    public final void deliver(byte[] bytes, int offset, int length) {
        peer.send(framing, bytes, offset, length);
    }

    @Override
    public final void deliver(SharedMessages messages, int from, int to) {
        peer.send(framing, messages, from, to);
    }

    @Override
    public final void setPaused(boolean paused) {
        peer.setPaused(Pause.ROUTER, paused);
    }

    @Override
    public final String address() {
        return peer.address().getHostAddress();
    }

    /** Tells the router whether the client is keeping up. */
    public final void flushed() {
        long backlog = peer.backlog();
        Network network = peer.network();
        long lagsAt = network.budget().isTight() ? 0 : network.limits().laggingBacklog();
        boolean nowLagging = backlog > (lagging ? lagsAt / 2 : lagsAt);
        if (nowLagging != lagging && session != null) {
            lagging = nowLagging;
            session.setLagging(lagging);
        }
        // A client that asks faster than it reads is slowed before it can hold up the others. One that is not reading
        // at all may be stuck in a write to us, and pausing it any longer would be a deadlock.
        peer.setPaused(
                Pause.OWN_BACKLOG,
                backlog > lagsAt / 4 && peer.hasWrittenWithin(network.limits().holdNanos()));
    }

    public final void tick(long silentNanos) {
        long idleNanos = peer.network().limits().idleNanos();
        if (idleNanos > 0 && peer.network().hasPassed(peer.network().now() - silentNanos, idleNanos)) {
            close(DisconnectReason.IDLE_TIMEOUT);
        } else if (peer.backlog() > 0) {
            flushed();
        }
    }

    public final void endOfInput() {
        if (session != null) {
            session.finish();
        } else {
            closed(DisconnectReason.PEER_CLOSED);
        }
    }

    /** Leaves the router, which calls {@link #closed} once the client has been given all that was sent to it. */
    public final void close(DisconnectReason reason) {
        requireNonNull(reason);
        if (session != null) {
            session.close(reason);
        } else {
            closed(reason);
        }
    }

    public final void setAway(boolean away) {
        if (session != null) {
            session.setAway(away);
        }
    }

    public final int waitingBytes() {
        return session == null ? 0 : session.waitingBytes();
    }

    @Override
    public String toString() {
        return session == null ? "a connection" : "client " + session.id() + " (" + session.name() + ")";
    }
}
