package org.simsa.e2e.contract;

import java.io.IOException;
import java.time.Duration;

/**
 * A running {@link Place}, as its users see it. Modules go by the names in their {@code @ModuleInfo}. The setting
 * {@code colour} of Probe is {@code green} from the start. What an {@link Ability} rules out need not be implemented.
 */
interface Host {
    Place place();

    /** Starts the module or swaps it. Returns once this jar serves, or with false once it has been refused. */
    boolean offer(String module, byte[] jar) throws IOException;

    /** @throws Visitor.Refused if the client is not let in */
    Visitor join(String module, Joining how);

    /** Lets this much time pass for timers, where it does not pass by itself. */
    default void letPass(Duration time) {}

    /** Stops the module in good order, and starts it again. Other modules may be restarted with it. */
    default void stopAndStart(String module) throws IOException {
        throw new UnsupportedOperationException();
    }

    default void set(String module, String key, String value) throws IOException {
        throw new UnsupportedOperationException();
    }

    /** Has the module recorded from its next start on, unless it is anyway. */
    default void record(String module) throws IOException {
        throw new UnsupportedOperationException();
    }

    /** What the console prints. */
    default String recording(String module, String room) {
        throw new UnsupportedOperationException();
    }

    /** The first payload that a new client gets for this one. */
    default String askOverWebSocket(String module, String payload) {
        throw new UnsupportedOperationException();
    }

    void close() throws IOException;
}
