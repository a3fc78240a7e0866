package org.simsa.core.typed;

/** An atomic callback has returned, and is undone because what it wrote could not be stored. */
public final class NotStored extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public NotStored(RuntimeException cause) {
        super("the callback was undone, since it could not be stored: " + cause.getMessage(), cause);
    }
}
