package org.simsa.core.events;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.typed.TypedHost;

/** What all the objects of one version need from their host. */
public interface ObjectHost extends TypedHost {
    /** The time for what is no event, such as {@code onStart}. */
    Instant now();

    /** The clock that timers go by. */
    long nanoTime();

    /** Another for each call. */
    long newSeed();

    Duration saveTime();

    long patchNanos();

    /** A client of the module, in whichever room. */
    Optional<Client> client(int id);

    /** New clients are to get higher ids than this. */
    void reserveClientIds(int highest);

    /** Collects sentences about added and removed fields, which are logged if the start succeeds. */
    Set<String> fieldChanges();

    /** Whether its objects are to have observers now. It is asked for most events. */
    default boolean isObserved() {
        return false;
    }

    /** @param room empty for a module without rooms */
    default @Nullable RoomObserver newObserver(String room, Supplier<RoomRandom> chance) {
        return null;
    }
}
