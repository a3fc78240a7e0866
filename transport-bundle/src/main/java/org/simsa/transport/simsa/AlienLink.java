package org.simsa.transport.simsa;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Framing;
import org.simsa.transport.connection.Pause;

/** The router's way to one connection of an alien module. */
final class AlienLink implements ModuleLink {
    /** Clients wait once this much is unsent. It is small because a quiet client's message must queue behind it. */
    private static final int ROOM = 64 * 1024;

    private final ReplyWriter replies;
    private final Connection connection;
    private final String name;
    private final boolean events;
    private final Consumer<Refusal> onRefusal;
    private @Nullable ModuleSession session;
    private boolean roomWanted;
    private boolean held;

    AlienLink(ReplyWriter replies, String name, boolean events, Consumer<Refusal> onRefusal) {
        this.replies = replies;
        this.connection = replies.connection();
        this.name = name;
        this.events = events;
        this.onRefusal = onRefusal;
        connection.setPaused(Pause.ANSWERING, true);
    }

    @Override
    public void accepted(ModuleSession accepted) {
        session = accepted;
        replies.frame("CONACK", "MID", accepted.mid(), "KEY", accepted.key());
        connection.setConnecting(false);
        connection.setPaused(Pause.ANSWERING, false);
        if (connection.isEnding()) {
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
        session().admit(client.id());
        if (events) {
            replies.frame("_JOIN", "ID", client.id(), "NAME", client.name());
        }
    }

    @Override
    public boolean hasRoomFor(ClientInfo client) {
        if (queuedBytes() < ROOM) {
            return true;
        }
        connection.write();
        roomWanted |= queuedBytes() >= ROOM;
        return queuedBytes() < ROOM;
    }

    @Override
    public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        connection.output().add((Framing) requireNonNull(from.attachment()), bytes, offset, length);
    }

    @Override
    public void leave(ClientInfo client) {
        if (events) {
            replies.frame("_LEAVE", "ID", client.id());
        }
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
        connection.excuseStall();
        connection.setPaused(Pause.ROUTER, paused);
    }

    /** While we do not read it, a module with one thread cannot read us, and that is not its fault. */
    void tick() {
        if (held) {
            connection.excuseStall();
        }
    }

    @Override
    public boolean usesEnvelopes() {
        return true;
    }

    @Override
    public boolean overloaded() {
        return queuedBytes() > connection.network().limits().backlog() / 2;
    }

    @Override
    public Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.empty();
    }

    @Override
    public long queuedBytes() {
        return connection.output().backlog();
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

    boolean wantsEvents() {
        return events;
    }

    @Override
    public String toString() {
        return session == null ? "a connection" : "module " + session.mid() + " (" + name + ")";
    }
}
