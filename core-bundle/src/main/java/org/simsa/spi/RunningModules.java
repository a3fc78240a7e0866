package org.simsa.spi;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** A service that tells which modules there are to connect to. Callable from any thread but the router's. */
@ProviderType
public interface RunningModules {
    /** Whether a module of this name, in any letter case, runs on this server or in its cluster. */
    boolean contains(String name);

    /** Their names, by ascending MID. The default is for a stand-in that answers {@link #contains} alone. */
    default List<String> names() {
        return List.of();
    }
}
