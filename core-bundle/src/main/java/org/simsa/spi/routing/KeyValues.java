package org.simsa.spi.routing;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.osgi.annotation.versioning.ConsumerType;
import org.simsa.api.Store;
import org.simsa.spi.Names;

/**
 * The service behind every module's {@link Store}, whose promises about order and durability it keeps. The core runs
 * without it. The core has checked the arguments, folded the module's name with {@link Names#fold}, and neither keeps
 * nor changes the arrays.
 */
@ConsumerType
public interface KeyValues {
    /** After a module's name, makes the name that its kept fields are filed under. No module's name holds an angle bracket. */
    String KEPT_SUFFIX = "<kept>";

    /** What a key is to hold, or is taken to hold. Without bytes, it is absent. */
    record Value(String module, String key, Optional<byte[]> bytes) {}

    /** An {@link #apply} has found another value than it expected. */
    final class Conflict extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public Conflict() {
            super("another node has changed a value meanwhile", null, false, false);
        }
    }

    /** The array becomes the caller's. */
    Optional<byte[]> get(String module, String key);

    /** Reports a failure through the stage, not by throwing. */
    CompletionStage<Void> put(String module, String key, byte[] value);

    /** Reports a failure through the stage, not by throwing. */
    CompletionStage<Void> remove(String module, String key);

    /**
     * Makes all these writes, of one module and its kept fields, or none. Reads need not see them before the stage
     * completes. Reports a failure through the stage, not by throwing.
     *
     * @param expected what some of the keys must still hold, or else the failure has a {@link Conflict} among its causes.
     *     It is empty unless several nodes write at once.
     */
    CompletionStage<Void> apply(List<Value> writes, List<Value> expected);

    /**
     * Comes before a room's kept fields are written or removed, with the time of their next alarm or end of a hold. It is
     * for a host that may be asleep then.
     */
    default void wakeAt(String module, String room, Optional<Instant> time) {}

    /** The first keys that start with the prefix and come after the given one, ordered by their UTF-8 bytes. */
    List<String> keys(String module, String prefix, String after, int limit);

    /** Whether it holds all values in the heap anyway, so that nothing is gained by storing one in parts. */
    default boolean isInMemory() {
        return false;
    }
}
