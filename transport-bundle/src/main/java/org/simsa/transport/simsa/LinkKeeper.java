package org.simsa.transport.simsa;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.PeerChannel;
import org.simsa.transport.connection.ResumableChannel;
import org.simsa.transport.connection.TransportLimits;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.FrameKind;
import org.simsa.transport.wire.FrameScanner;
import org.simsa.transport.wire.MalformedFrame;

/** The part of a conversation that keeps its link: pings, acknowledgements, and the move to another connection. */
final class LinkKeeper {
    /** A busy peer is acknowledged after this much, and any other at the next tick. */
    private static final int ACK_BYTES = 64 * 1024;

    private static final Set<DisconnectReason> BREAKS = EnumSet.of(
            DisconnectReason.NETWORK_ERROR,
            DisconnectReason.PEER_CLOSED,
            DisconnectReason.TLS_ERROR,
            DisconnectReason.STALLED,
            DisconnectReason.SILENT);

    private final FrameScanner scanner;
    private Connection connection;
    private boolean webSocket;
    private @Nullable ResumableChannel session;
    private boolean pinged;
    private boolean accepted;
    private boolean leaving;
    private long framesBeforeSession;
    private long acknowledged;
    private long unacknowledgedBytes;
    private long framesAtLastTick;
    private long lastFrameAt;

    LinkKeeper(Connection connection, boolean webSocket, FrameScanner scanner) {
        this.connection = connection;
        this.webSocket = webSocket;
        this.scanner = scanner;
    }

    /** Takes the options of a CONNECT that is about to go to the router. */
    void configure(ControlFrame connect, boolean module, ResumableChannel.Owner owner) throws MalformedFrame {
        boolean resumable = connect.flag("RESUME");
        pinged = connect.flag("PING") || resumable;
        if (resumable) {
            session = connection.network().sessions().open(connection, webSocket, module, owner);
            framesBeforeSession = scanner.framesRead();
        }
    }

    /** Writes CONACK, which is not counted, with what the peer asked for. */
    void accept(String idTag, int id, int key, Object... more) {
        TransportLimits limits = connection.network().limits();
        List<Object> fields = new ArrayList<>(List.of(idTag, id, "KEY", key));
        fields.addAll(List.of(more));
        if (pinged) {
            fields.addAll(List.of("PING", TimeUnit.NANOSECONDS.toMillis(limits.pingNanos())));
            beginPinging();
        }
        if (session != null) {
            fields.addAll(
                    List.of("TOKEN", session.token(), "GRACE", TimeUnit.NANOSECONDS.toMillis(limits.graceNanos())));
        }
        uncounted().frame("CONACK", fields.toArray());
        accepted = true;
    }

    private void beginPinging() {
        lastFrameAt = connection.network().now();
        connection.liveness().pingWith(() -> uncounted().frame("PING"));
    }

    /** Acts on a PING, PONG or ACK. */
    void hear(ControlFrame frame) throws MalformedFrame {
        if (frame.kind() == FrameKind.PING) {
            uncounted().frame("PONG");
        } else if (frame.kind() == FrameKind.ACK) {
            if (session == null) {
                throw new MalformedFrame("ACK is for peers that connected with RESUME");
            }
            if (!session.acknowledge(ControlFrame.count("ACK", frame.text()))) {
                throw new MalformedFrame("ACK counts more frames than were sent");
            }
        }
    }

    /** Hands this connection to the session that the frame names, or says why not and closes it. */
    void reconnect(ControlFrame frame, boolean module) throws MalformedFrame {
        long received = ControlFrame.count("RECEIVED", frame.required("RECEIVED"));
        Optional<ResumableChannel> found = connection.network().sessions().find(frame.required("TOKEN"), module);
        if (found.isPresent() && found.get().resume(connection, webSocket, received)) {
            return;
        }
        String reason = found.isPresent()
                ? DisconnectReason.NOT_RESUMABLE.sentence()
                : "this server does not hold the session: it has ended, was away too long, or missed too much";
        uncounted().frame("EXPIRED", "REASON", reason);
        uncounted().quit(DisconnectReason.REFUSED);
    }

    void resumedOn(Connection next, boolean nextIsWebSocket) {
        connection = next;
        webSocket = nextIsWebSocket;
        leaving = false;
        scanner.restart();
        acknowledged = received();
        long pingMillis = TimeUnit.NANOSECONDS.toMillis(next.network().limits().pingNanos());
        uncounted().frame("RESUMED", "RECEIVED", acknowledged, "PING", pingMillis);
        beginPinging();
    }

    void peerIsLeaving() {
        leaving = true;
    }

    /** Whether the session now waits for its peer to return, instead of ending for this reason. */
    boolean survives(DisconnectReason reason) {
        return session != null
                && accepted
                && !leaving
                && !scanner.hasLostCount()
                && BREAKS.contains(reason)
                && session.awaitReturn(reason);
    }

    void hasRead(int bytes) {
        unacknowledgedBytes += bytes;
        if (unacknowledgedBytes >= ACK_BYTES) {
            acknowledge();
        }
    }

    void acknowledge() {
        unacknowledgedBytes = 0;
        if (session != null && accepted && received() != acknowledged) {
            acknowledged = received();
            uncounted().value("ACK", acknowledged);
        }
    }

    private long received() {
        return scanner.framesRead() - framesBeforeSession;
    }

    /** How long the peer has been idle. What its library sends to keep the link does not count. */
    long idleNanos(long silentNanos) {
        if (!pinged) {
            return silentNanos;
        }
        if (scanner.framesRead() != framesAtLastTick || !connection.reads()) {
            framesAtLastTick = scanner.framesRead();
            lastFrameAt = connection.network().now();
        }
        return connection.network().now() - lastFrameAt;
    }

    private ReplyWriter uncounted() {
        return new ReplyWriter(connection, FrameStyle.of(scanner.speaksLowerCase(), webSocket));
    }

    ReplyWriter replies() {
        return new ReplyWriter(peer(), FrameStyle.of(scanner.speaksLowerCase(), webSocket));
    }

    PeerChannel peer() {
        return session != null ? session : connection;
    }

    /** The latest connection. */
    Connection connection() {
        return connection;
    }

    boolean isWebSocket() {
        return webSocket;
    }

    boolean isResumable() {
        return session != null;
    }

    boolean isAway() {
        return session != null && session.isAway();
    }
}
