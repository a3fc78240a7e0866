package org.simsa.client;

import java.io.IOException;

/** The server answered a CONNECT with an ERROR. */
public final class ConnectRefused extends IOException {
    private static final long serialVersionUID = 1L;

    private final boolean nameInUse;
    private final boolean seatIsGone;

    ConnectRefused(Frame error) {
        super(error.reason());
        nameInUse = !error.field("NAME").isEmpty();
        seatIsGone = !error.field("SEAT").isEmpty();
    }

    public boolean nameInUse() {
        return nameInUse;
    }

    boolean seatIsGone() {
        return seatIsGone;
    }
}
