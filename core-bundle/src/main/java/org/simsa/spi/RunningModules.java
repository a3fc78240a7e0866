package org.simsa.spi;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** A service that tells which modules there are to connect to. Callable from any thread but the router's. */
@ProviderType
public interface RunningModules {
    /** Whether a module of this name, in any letter case, runs on this server or in its cluster. */
    boolean contains(String name);

    /**
     * The names of those modules, by ascending MID. The default, an empty list, is for a test's stand-in.
     *
     * @since 1.1
     */
    default List<String> names() {
        return List.of();
    }
}
