package org.simsa.modules.symple.session;

import org.simsa.modules.symple.peers.SympleOptions;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;

/** What the passing of time does to sessions, under the settings of one tick. */
record Heartbeat(long signOnTime, long interval, long timeout2, long timeout4) {
    static final long TICK_MILLIS = 500;

    private static final long SILENCE_MILLIS = 1000;

    Heartbeat(SympleOptions options) {
        this(
                options.signOnTime().toMillis(),
                options.pingInterval().toMillis(),
                options.pingTimeout(SympleDialect.SIO2).toMillis(),
                options.pingTimeout(SympleDialect.SIO4).toMillis());
    }

    void tick(SympleSession session) {
        session.age += TICK_MILLIS;
        if (session.isClosing()) {
            if (session.age > session.closesAt) {
                session.close();
            }
        } else if (session.peer == null && session.held == null && session.age > signOnTime) {
            timeOut(session);
        } else if (session.opened) {
            beat(session);
        }
    }

    private static void timeOut(SympleSession session) {
        if (session.dialect == SympleDialect.WS) {
            PlainFrames.refuse(session, new SympleRejection(408, "It took too long to sign on."));
        } else if (session.dialect.isSocketIo()) {
            if (session.dialect == SympleDialect.SIO2) {
                session.client.send("41");
            }
            session.close();
        }
    }

    private void beat(SympleSession session) {
        boolean hadItsTurn =
                session.hasPonged ? session.age - session.lastHeard > SILENCE_MILLIS : session.age > signOnTime * 2 / 3;
        if (session.silent && hadItsTurn) {
            // The libsourcey client names Engine.IO 4, and then waits to be greeted as in 3.
            session.silent = false;
            session.dialect = SympleDialect.SIO2;
            session.client.send("40");
        }
        boolean serverPings = session.dialect == SympleDialect.SIO4;
        // Any frame is a sign of life, since a pong may be waiting behind many.
        if (session.age - session.lastHeard > interval + (serverPings ? timeout4 : timeout2)) {
            session.close();
        } else if (serverPings && session.age - session.lastPing >= interval) {
            session.lastPing = session.age;
            session.client.send("2");
        }
    }
}
