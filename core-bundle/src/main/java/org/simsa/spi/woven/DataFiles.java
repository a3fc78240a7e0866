package org.simsa.spi.woven;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.simsa.spi.guard.DataFolders;

/**
 * Stands in for OSGi's {@code getDataFile}. To the framework each version is another bundle, whose files it would delete
 * at the next swap or start.
 */
public final class DataFiles {
    private DataFiles() {}

    /** For {@link BundleContext#getDataFile}. */
    public static @Nullable File getDataFile(BundleContext context, String name) {
        return getDataFile(context.getBundle(), name);
    }

    /** For {@link Bundle#getDataFile}. */
    public static @Nullable File getDataFile(Bundle bundle, String name) {
        // The framework checks the bundle's state, and answers null for a name that leaves the folder.
        File inCache = bundle.getDataFile(name);
        Optional<Path> folder = DataFolders.of(bundle.getBundleId());
        if (inCache == null || folder.isEmpty()) {
            return inCache;
        }
        try {
            return new File(Files.createDirectories(folder.get()).toFile(), name);
        } catch (IOException e) {
            throw new UncheckedIOException("The folder for data files cannot be made: " + e, e);
        }
    }
}
