package org.simsa.transport.simsa;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.SocketClient;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.MalformedFrame;
import org.simsa.transport.wire.Recipients;

/** The client protocol, on the client port or a WebSocket. */
public final class ClientConversation extends SimsaConversation {

    private @Nullable Link link;

    public ClientConversation(Connection connection, boolean webSocket) {
        super(connection, webSocket, false);
    }

    @Override
    void connect(ControlFrame connect) throws MalformedFrame {
        if (connect.children().containsKey("MTYPE")) {
            throw new MalformedFrame(
                    "MTYPE is for modules, which have a port of their own; a client sends NAME and MID");
        }
        String name = connect.required("NAME");
        int mid = connect.id("MID");
        OptionalInt key = connect.key();
        Optional<String> problem = connect.optional("ROOM").flatMap(Names::problemWithName);
        if (problem.isPresent()) {
            throw new MalformedFrame("the name in ROOM " + problem.get());
        }
        JoinRequest request = JoinTags.requestIn(connect);
        if (key.isEmpty() || mayGuess()) {
            keeper.configure(connect, false, this);
            link = new Link(name, connect, request, key.isPresent());
            link.awaitRouter();
            router().connectClient(name, key, mid, link);
        }
    }

    @Override
    public void onMessage(byte[] bytes, int offset, int length) {
        if (link == null) {
            refuseFrame("send CONNECT before _MSG");
        } else {
            link.send(bytes, offset, length);
        }
    }

    @Override
    public void onPacket(Recipients to, byte[] bytes, int offset, int length) {
        refuseFrame("_PKT is for modules; a client sends CONNECT and then _MSG");
    }

    @Override
    boolean isConnected() {
        return link != null;
    }

    @Override
    public void flushed() {
        super.flushed();
        if (link != null) {
            link.flushed();
        }
    }

    @Override
    public void tick(long silentNanos) {
        super.tick(silentNanos);
        if (link != null) {
            link.tick(keeper.idleNanos(silentNanos));
        }
    }

    @Override
    public void setAway(boolean away) {
        requireNonNull(link).setAway(away);
    }

    @Override
    void finishInput() {
        if (link != null) {
            link.endOfInput();
        } else {
            close(DisconnectReason.PEER_CLOSED);
        }
    }

    @Override
    public void end(DisconnectReason reason) {
        if (link != null) {
            link.close(reason);
        } else {
            replies().quit(reason);
        }
    }

    @Override
    public long heldBytes() {
        return super.heldBytes() + (link == null ? 0 : link.waitingBytes() + link.request.heldBytes());
    }

    @Override
    public String toString() {
        return link == null ? "a connection" : link.toString();
    }

    private final class Link extends SocketClient {
        private final String name;
        private final String mid;
        private final boolean withKey;
        private final @Nullable String room;
        private final @Nullable String secret;
        private final JoinRequest request;

        Link(String name, ControlFrame connect, JoinRequest request, boolean withKey) throws MalformedFrame {
            super(keeper.peer(), replies().dialect().message);
            this.name = name;
            this.mid = connect.required("MID");
            this.withKey = withKey;
            this.room = connect.children().get("ROOM");
            this.secret = connect.children().get("PLAYER");
            this.request = request;
        }

        @Override
        public Optional<String> secret() {
            return Optional.ofNullable(secret);
        }

        @Override
        public JoinRequest request() {
            return request;
        }

        @Override
        public Optional<String> wantedRoom() {
            return Optional.ofNullable(room);
        }

        @Override
        public void accepted(ClientSession session) {
            Seating seating = session.seating();
            List<Object> placed = new ArrayList<>();
            if (room != null) {
                placed.addAll(List.of("ROOM", seating.room()));
            }
            if (secret != null && seating.isHeld()) {
                placed.addAll(List.of("SEAT", seating.id(), "NAME", seating.name()));
            }
            keeper.accept("ID", session.id(), session.key(), placed.toArray());
            super.accepted(session);
        }

        @Override
        public void refused(Refusal refusal) {
            // A room's refusal of a name says nothing about its key.
            boolean byRoom = refusal.name()
                    && !refusal.reason().equals(Refusal.NAME_IN_USE.reason())
                    && Names.problemWithName(name).isEmpty();
            if (withKey && refusal.name() && !byRoom) {
                guessedWrong();
            }
            if (byRoom) {
                replies().refuseWith("NAME", name, "REASON", refusal.reason());
            } else if (request.onlyReturns() && refusal.equals(Refusal.SEAT_GONE)) {
                replies().refuseWith("SEAT", request.seat(), "REASON", refusal.reason());
            } else {
                replies().refusal(refusal, name, mid);
            }
        }

        @Override
        public void moduleFailed(String reason) {
            replies().error(reason);
        }

        @Override
        public void closed(DisconnectReason reason) {
            replies().quit(reason);
        }

        @Override
        public String transport() {
            return keeper.isWebSocket() ? "websocket" : "tcp";
        }
    }
}
