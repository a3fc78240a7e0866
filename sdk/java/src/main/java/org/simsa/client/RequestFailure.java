package org.simsa.client;

/**
 * A request got no reply, or a message could not be sent. The library never sends it again.
 *
 * @since 1.2
 */
public final class RequestFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What is known of the request. */
    public enum Fate {
        /** The module answered with an error, which is this failure's message. */
        REFUSED,
        /** There was no session, so the module never saw it. */
        NOT_SENT,
        /** No answer came in time. If the server had received it by then, the module may still handle it. */
        TIMED_OUT,
        /** Its session ended, or its thread was interrupted, before the answer came. The module may have handled it. */
        UNKNOWN
    }

    private final Fate fate;

    RequestFailure(Fate fate, String message) {
        super(message);
        this.fate = fate;
    }

    public Fate fate() {
        return fate;
    }
}
