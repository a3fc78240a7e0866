package org.simsa.transport.simsa;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.transport.connection.Framing;
import org.simsa.transport.connection.Pause;
import org.simsa.transport.connection.PeerChannel;

/** The router's way to one connection of an alien module. */
final class AlienLink implements ModuleLink {
    /** Clients wait once this much is unsent. It is small because a quiet client's message must queue behind it. */
    private static final int ROOM = 64 * 1024;

    private final ReplyWriter replies;
    private final LinkKeeper keeper;
    private final PeerChannel peer;
    private final String name;
    final boolean events;
    private final boolean absences;
    final @Nullable AlienRooms rooms;
    private final Consumer<Refusal> onRefusal;
    private @Nullable ModuleSession session;
    private boolean roomWanted;
    private boolean held;

    AlienLink(
            LinkKeeper keeper,
            String name,
            boolean events,
            boolean absences,
            @Nullable AlienRooms rooms,
            Consumer<Refusal> onRefusal) {
        this.rooms = rooms;
        this.keeper = keeper;
        this.replies = keeper.replies();
        this.peer = keeper.peer();
        this.absences = absences;
        this.name = name;
        this.events = events;
        this.onRefusal = onRefusal;
        peer.setPaused(Pause.ANSWERING, true);
    }

    @Override
    public void accepted(ModuleSession accepted) {
        session = accepted;
        keeper.accept("MID", accepted.mid(), accepted.key());
        peer.setConnecting(false);
        peer.setPaused(Pause.ANSWERING, false);
        if (peer.isEnding()) {
            accepted.close(DisconnectReason.NETWORK_ERROR);
        }
    }

    @Override
    public void refused(Refusal refusal) {
        onRefusal.accept(refusal);
    }

    @Override
    public void join(ClientInfo client) {
        FrameStyle dialect = replies.dialect();
        client.attach(new Framing(
                dialect.tags("<_PKT><FROM>" + client.id() + "</FROM><_MSG>"),
                dialect.tags("</_MSG></_PKT>\r\n"),
                false));
        if (rooms != null) {
            String room = client.wantedRoom().orElse("");
            replies.frame("_JOIN", "ID", client.id(), "NAME", client.name(), "ROOM", room);
            return;
        }
        session().admit(client.id());
        if (events) {
            replies.frame("_JOIN", "ID", client.id(), "NAME", client.name());
        }
    }

    @Override
    public boolean placesClients() {
        return rooms != null;
    }

    @Override
    public void listRooms(Consumer<List<RoomStatus>> answer) {
        if (rooms == null) {
            answer.accept(List.of());
        } else {
            rooms.ask(answer, replies);
        }
    }

    @Override
    public boolean hasRoomFor(ClientInfo client) {
        if (queuedBytes() < ROOM) {
            return true;
        }
        peer.write();
        roomWanted |= queuedBytes() >= ROOM;
        return queuedBytes() < ROOM;
    }

    @Override
    public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        peer.send((Framing) requireNonNull(from.attachment()), bytes, offset, length);
    }

    @Override
    public void leave(ClientInfo client) {
        if (events) {
            replies.frame("_LEAVE", "ID", client.id());
        }
    }

    @Override
    public void setAway(ClientInfo client, boolean away) {
        if (absences) {
            replies.frame(away ? "AWAY" : "BACK", "ID", client.id());
        }
    }

    @Override
    public boolean isAway() {
        return keeper.isAway();
    }

    void flushed() {
        if (roomWanted && queuedBytes() < ROOM) {
            roomWanted = false;
            session().ready();
        }
    }

    @Override
    public void setPaused(boolean paused) {
        held = paused;
        peer.excuseStall();
        peer.setPaused(Pause.ROUTER, paused);
    }

    /** While we do not read it, a module with one thread cannot read us, and that is not its fault. */
    void tick() {
        if (held) {
            peer.excuseStall();
        }
    }

    @Override
    public boolean usesEnvelopes() {
        return true;
    }

    @Override
    public boolean overloaded() {
        return queuedBytes() > peer.network().limits().backlog() / 2;
    }

    @Override
    public Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.empty();
    }

    @Override
    public long queuedBytes() {
        return peer.backlog();
    }

    void close(DisconnectReason reason) {
        if (session != null) {
            session.close(reason);
        } else {
            closed(reason);
        }
    }

    @Override
    public void closed(DisconnectReason reason) {
        replies.quit(reason);
    }

    ModuleSession session() {
        return requireNonNull(session);
    }

    boolean isNamed(String other) {
        return Names.fold(name).equals(Names.fold(other));
    }

    @Override
    public String toString() {
        return session == null ? "a connection" : "module " + session.mid() + " (" + name + ")";
    }
}
