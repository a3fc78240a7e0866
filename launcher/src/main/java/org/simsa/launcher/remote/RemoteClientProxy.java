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
    private final ServerReader inflow;
    private final ServerWriter outflow;
    private final Runnable onGone;
    private final @Nullable String room;
    private @Nullable ClientSession session;

    /** What a client that another worker had says while it waits for its room. */
    private final List<Runnable> early = new ArrayList<>(0);

    /** @param room the one that it asks for; null if the server does not wait to be told its room */
    RemoteClientProxy(int id, @Nullable String room, ServerReader inflow, ServerWriter outflow, Runnable onGone) {
        this.room = room;
        this.onGone = onGone;
        this.id = id;
        this.inflow = inflow;
        this.outflow = outflow;
    }

    void say(byte[] payload) {
        if (session != null) {
            session.send(payload, 0, payload.length);
        } else {
            early.add(() -> say(payload));
            inflow.setPaused(this, true);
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
            outflow.place(id, granted.room());
        }
        inflow.setPaused(this, false);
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
        inflow.setPaused(this, false);
        if (room == null) {
            outflow.kick(id);
        } else {
            outflow.refuse(id, refusal.reason());
        }
    }

    @Override
    public void deliver(byte[] bytes, int offset, int length) {
        outflow.send(id, bytes, offset, length);
    }

    /** An alien cannot send an ERROR frame. The core has logged the exception. */
    @Override
    public void moduleFailed(String reason) {}

    @Override
    public void setPaused(boolean paused) {
        inflow.setPaused(this, paused);
    }

    @Override
    public void closed(DisconnectReason reason) {
        onGone.run();
        inflow.setPaused(this, false);
        if (reason != DisconnectReason.PEER_CLOSED) {
            outflow.kick(id);
        }
    }
}
