package org.simsa.api;

import org.osgi.annotation.versioning.ProviderType;

/**
 * One room of a module with {@link Rooms}. Safe to call from any thread. What is set here outlasts a swap. Implemented
 * by the server alone.
 *
 * @since 1.1
 */
@ProviderType
public interface Room {
    /** The name that its first client asked for. An unnamed room has one such as {@code #7}. */
    String name();

    /** Refuses new clients, even if there is space. */
    void lock();

    /** Admits new clients again. */
    void unlock();

    /** Whether {@link #lock} is in force. */
    boolean isLocked();

    /**
     * From now on it is joined by its name alone: it is not listed, and nobody who asks for any room is put in it.
     *
     * @since 1.2
     */
    default void unlist() {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Takes this many clients, in place of {@link Rooms#size}. Those who are in it stay.
     *
     * @throws IllegalArgumentException if the size is less than 1
     * @since 1.2
     */
    default void resize(int size) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /** With true, the room goes on while it is empty, and also through a restart if it has kept fields. */
    void stayWhenEmpty(boolean stay);

    /** Disconnects its clients after what was sent to them. Their {@code onLeave} follows, and then {@code onStop}. */
    void close();
}
