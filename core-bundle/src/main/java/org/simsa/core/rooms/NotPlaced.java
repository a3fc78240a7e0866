package org.simsa.core.rooms;

import org.simsa.spi.routing.Refusal;

/** A client gets no place in a room. It has no stack, since any peer can cause one. */
final class NotPlaced extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean forName;

    NotPlaced(String reason) {
        this(reason, false);
    }

    NotPlaced(String reason, boolean forName) {
        super(reason, null, false, false);
        this.forName = forName;
    }

    Refusal refusal() {
        return new Refusal(forName, false, String.valueOf(getMessage()));
    }
}
