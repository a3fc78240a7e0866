package org.simsa.core.rooms;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.simsa.core.delivery.EventReceiver;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.routing.Admission;

/**
 * How one version's objects get their callbacks: one object for the whole module, or one for each room. Unless a method
 * says otherwise it is called on the version's thread, under its guard.
 */
public interface ModuleProgram extends EventReceiver {
    /** Callable from any thread. */
    Admission admission();

    /** Puts the carried or stored state in place. */
    void restore(StateBytes state, StateOrigin origin);

    /** Runs {@code onStart}. */
    void start();

    /** The start has succeeded, or a pause is over. It comes before any other task. */
    void resume();

    /** Follows each task, since any of them may have changed a field. */
    void afterTask();

    /** A pause has been asked for. Callable from any thread. */
    default void beginPause() {}

    /** The state for the next version; empty if there is none. It is the caller's to close. */
    StateBytes snapshot(StatePolicy policy, Duration limit);

    /** Writes the kept fields to the store now, since no version follows here. */
    void save();

    /** The kept fields as they are between two callbacks, by room; without rooms, under an empty name. Callable from any thread. */
    Map<String, CompletableFuture<StateBytes>> inspect(Predicate<String> room);

    /** Callable from any thread, as the next three are. */
    boolean keepsFields();

    /** The rooms whose kept fields belong in the store; without rooms, an empty name. */
    List<String> storedRooms();

    /** By room, why its shared fields cannot be sent. */
    Map<String, String> unsent();

    /** By room, why it could not start from its stored state. */
    default Map<String, String> setAside() {
        return Map.of();
    }

    /** Runs {@code onStop}. */
    void stop();

    /** Ends what it runs besides the version's thread. Callable from any thread. */
    default void release() {}

    /** Whether there is any state to lose, as far as can be told without asking. Callable from any thread. */
    boolean mayHaveState();

    /** Callable from any thread. */
    List<ModuleObject> objects();

    /** A sentence if a part of it is stuck, and otherwise empty. Callable from any thread. */
    default String lateness() {
        return "";
    }
}
