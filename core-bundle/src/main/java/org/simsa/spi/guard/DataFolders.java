package org.simsa.spi.guard;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.LongFunction;

/** Where deployed bundles keep their data files. The deployer knows, and the code that it weaves in asks here. */
public final class DataFolders {
    private static volatile LongFunction<Optional<Path>> folders = bundleId -> Optional.empty();

    private DataFolders() {}

    public static void set(LongFunction<Optional<Path>> byBundleId) {
        folders = byBundleId;
    }

    /** Empty for a bundle that is not deployed. The folder may not exist yet. */
    public static Optional<Path> of(long bundleId) {
        return folders.apply(bundleId);
    }
}
