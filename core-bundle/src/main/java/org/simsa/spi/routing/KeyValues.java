package org.simsa.spi.routing;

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

    /** The array becomes the caller's. */
    Optional<byte[]> get(String module, String key);

    /** Reports a failure through the stage, not by throwing. */
    CompletionStage<Void> put(String module, String key, byte[] value);

    /** Reports a failure through the stage, not by throwing. */
    CompletionStage<Void> remove(String module, String key);

    /** The first keys that start with the prefix and come after the given one, ordered by their UTF-8 bytes. */
    List<String> keys(String module, String prefix, String after, int limit);

    /** Whether it holds all values in the heap anyway, so that nothing is gained by storing one in parts. */
    default boolean isInMemory() {
        return false;
    }
}
