package org.simsa.launcher.remote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Refusal;

/** Stands in the runner's core for one client of the real server. */
final class RemoteClientProxy implements ClientLink {
    private final int id;
    private final ServerReader reader;
    private final ServerWriter writer;
    private final Runnable onGone;
    private final @Nullable String room;
    private @Nullable ClientSession session;

    /** What a client that another worker had says while it waits for its room. */
    private final List<Runnable> early = new ArrayList<>(0);

    /** @param room the one that it asks for; null if the server does not wait to be told its room */
    RemoteClientProxy(int id, @Nullable String room, ServerReader reader, ServerWriter writer, Runnable onGone) {
        this.room = room;
        this.onGone = onGone;
        this.id = id;
        this.reader = reader;
        this.writer = writer;
    }

    void say(byte[] payload) {
        if (session != null) {
            session.send(payload, 0, payload.length);
        } else {
            early.add(() -> say(payload));
            reader.setPaused(this, true);
        }
    }

    void setAway(boolean away) {
        if (session != null) {
            session.setAway(away);
        }
    }

    /** It may only have stopped sending, so its answers are still passed on. */
    void leave() {
        if (session != null) {
            session.finish();
        } else {
            early.add(this::leave);
        }
    }

    /** The server does not tell an alien. */
    @Override
    public String address() {
        return "";
    }

    @Override
    public String transport() {
        return "tcp";
    }

    @Override
    public void accepted(ClientSession granted) {
        session = granted;
        if (room != null) {
            writer.place(id, granted.room());
        }
        reader.setPaused(this, false);
        early.forEach(Runnable::run);
        early.clear();
    }

    @Override
    public Optional<String> wantedRoom() {
        return Optional.ofNullable(room);
    }

    @Override
    public void refused(Refusal refusal) {
        onGone.run();
        reader.setPaused(this, false);
        if (room == null) {
            writer.kick(id);
        } else {
            writer.refuse(id, refusal.reason());
        }
    }

    @Override
    public void deliver(byte[] bytes, int offset, int length) {
        writer.send(id, bytes, offset, length);
    }

    /** An alien cannot send an ERROR frame. The core has logged the exception. */
    @Override
    public void moduleFailed(String reason) {}

    @Override
    public void setPaused(boolean paused) {
        reader.setPaused(this, paused);
    }

    @Override
    public void closed(DisconnectReason reason) {
        onGone.run();
        reader.setPaused(this, false);
        if (reason != DisconnectReason.PEER_CLOSED) {
            writer.kick(id);
        }
    }
}
