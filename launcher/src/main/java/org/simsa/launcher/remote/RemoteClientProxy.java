package org.simsa.launcher.remote;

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
    private @Nullable ClientSession session;

    RemoteClientProxy(int id, ServerReader inflow, ServerWriter outflow, Runnable onGone) {
        this.onGone = onGone;
        this.id = id;
        this.inflow = inflow;
        this.outflow = outflow;
    }

    void say(byte[] payload) {
        if (session != null) {
            session.send(payload, 0, payload.length);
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
    }

    @Override
    public void refused(Refusal refusal) {
        onGone.run();
        outflow.kick(id);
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
