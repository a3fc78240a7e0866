package org.simsa.transport.simsa;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.transport.connection.Framing;
import org.simsa.transport.connection.Pause;
import org.simsa.transport.connection.PeerChannel;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.MalformedFrame;

/** The router's way to one connection of an alien module. */
final class AlienLink implements ModuleLink {
    /** Clients wait once this much is unsent. It is small because a quiet client's message must queue behind it. */
    private static final int ROOM = 64 * 1024;

    /** What the module has asked to be told of its clients, and whether it keeps rooms for them. */
    record Wishes(boolean events, boolean absences, boolean players, boolean places) {
        static Wishes in(ControlFrame connect) throws MalformedFrame {
            boolean players = connect.flag("PLAYERS");
            boolean places = connect.flag("PLACES");
            return new Wishes(connect.flag("EVENTS") || players || places, connect.flag("ABSENCES"), players, places);
        }
    }

    private final ReplyWriter replies;
    private final LinkKeeper keeper;
    private final PeerChannel peer;
    private final String name;
    final Wishes wishes;
    final @Nullable AlienRooms rooms;
    private final Consumer<Refusal> onRefusal;
    private @Nullable ModuleSession session;
    private boolean roomWanted;
    private boolean held;

    AlienLink(LinkKeeper keeper, String name, Wishes wishes, Consumer<Refusal> onRefusal) {
        this.rooms = wishes.places() ? new AlienRooms() : null;
        this.keeper = keeper;
        this.replies = keeper.replies();
        this.peer = keeper.peer();
        this.wishes = wishes;
        this.name = name;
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
        // An alien's own rooms have neither watchers nor held seats.
        Optional<Refusal> refusal = Admission.AT_ONCE.refusalOf(client.request(), client.ownsName());
        if (refusal.isPresent()) {
            session().refuse(client.id(), refusal.get());
            return;
        }
        FrameStyle dialect = replies.dialect();
        client.attach(new Framing(
                dialect.tags("<_PKT><FROM>" + client.id() + "</FROM><_MSG>"),
                dialect.tags("</_MSG></_PKT>\r\n"),
                false));
        List<Object> fields = new ArrayList<>(List.of("ID", client.id(), "NAME", client.name()));
        if (wishes.places()) {
            fields.addAll(List.of("ROOM", client.wantedRoom().orElse("")));
        } else {
            session().admit(client.id());
        }
        if (wishes.players()) {
            fields.addAll(List.of("PLAYER", client.player()));
        }
        if (wishes.events()) {
            replies.frame("_JOIN", fields.toArray());
        }
    }

    @Override
    public Admission admission() {
        return wishes.places() ? Admission.BY_MODULE : Admission.AT_ONCE;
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
        if (from.attachment() instanceof Framing framing) {
            peer.send(framing, bytes, offset, length);
        }
    }

    @Override
    public void leave(ClientInfo client) {
        if (wishes.events() && client.attachment() != null) {
            replies.frame("_LEAVE", "ID", client.id());
        }
    }

    @Override
    public void setAway(ClientInfo client, boolean away) {
        if (wishes.absences() && client.attachment() != null) {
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
