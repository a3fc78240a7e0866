package org.simsa.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * A service that clients connect to and exchange messages with. Mark the class with {@link ModuleInfo}.
 *
 * <p><b>Threads.</b> A module has a thread of its own, and its callbacks and timers never overlap, so its fields need
 * no locks. A slow callback delays this module alone.
 *
 * <p><b>Failures.</b> An exception from a callback is logged, the client whose message caused it is told, and the
 * module goes on with the next message.
 *
 * <p><b>Replacement.</b> When new code replaces a running module, the calls are: the old version's {@link #snapshot},
 * the new one's {@link #restore} and {@link #onStart}, the old one's {@link #onStop}, and then the messages that
 * waited. If the new version throws or hangs before that {@code onStop}, the old one goes on, and what the new
 * one sent or stored is discarded. The old one goes on too if its {@code snapshot} throws.
 */
@ConsumerType
public interface SimsaModule {
    /** Handles one message. Each client's messages come in the order it sent them; clients take turns. */
    void onMessage(Client from, Message message);

    /**
     * Runs once, before any client or message. Throw to decline to start: the exception's message is shown as the
     * reason. After a replacement, {@link ModuleContext#clients} already holds the clients that were connected.
     */
    default void onStart(ModuleContext context) {}

    /** A client connected. It is in {@link ModuleContext#clients} and hears broadcasts from now on. */
    default void onJoin(Client client) {}

    /** A client went, for whatever reason, and all it sent has been handled. Not called when the module itself ends. */
    default void onLeave(Client client) {}

    /**
     * A client's link broke, and it may yet resume. It is still a client, and what is sent to it is held. Either {@link
     * #onBack} or {@link #onLeave} follows. A break that is mended before the server notices it causes no call.
     *
     * <p>A player whose {@linkplain Rooms#hold seat is held} is away too when its connection has ended, and is sent
     * nothing until it is back.
     *
     * @since 1.1
     */
    default void onAway(Client client) {}

    /**
     * A client that was {@linkplain #onAway away} has resumed, and gets all that it missed; or it has taken its seat back
     * over a new connection, and gets the whole state.
     *
     * @since 1.1
     */
    default void onBack(Client client) {}

    /**
     * Runs once, last. Messages sent here still arrive. Timers and connections are released for you; threads, files
     * and sockets of your own are yours to close.
     */
    default void onStop() {}

    /**
     * Returns the state that the next version should start from, or an empty array for none. Change nothing here: the
     * replacement may still fail. {@link Keep} is the easier way to carry state.
     */
    default byte[] snapshot() {
        return new byte[0];
    }

    /** Takes the previous version's {@link #snapshot}, before {@link #onStart}. Not called when that was empty. */
    default void restore(byte[] snapshot) {}
}
