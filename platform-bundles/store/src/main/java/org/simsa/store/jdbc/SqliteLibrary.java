package org.simsa.store.jdbc;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteJDBCLoader;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Keeps SQLite's native library in the home. Left alone, the driver unpacks it into the temporary folder at every
 * start, leaves it there after a crash, and never tries again if that fails once.
 */
final class SqliteLibrary {
    private static final String FOLDER_PROPERTY = "org.sqlite.lib.path";

    /**
     * A failure is remembered: each new try would leave another copy in the temporary folder, and a long error in the
     * log.
     */
    private static @Nullable SQLException unloadable;

    private SqliteLibrary() {}

    /** Where the home forbids running programs, the driver falls back on the temporary folder. */
    static synchronized void load(Path folder) throws IOException, SQLException {
        if (unloadable != null) {
            throw unloadable;
        }
        unpackInto(folder);
        try {
            SQLiteJDBCLoader.initialize();
        } catch (Exception failure) {
            unloadable = new SQLException(
                    "SQLite's native library cannot be loaded from " + folder
                            + " or from the temporary folder; one of them must allow programs to run (no noexec)",
                    failure);
            throw unloadable;
        }
    }

    private static void unpackInto(Path parent) throws IOException {
        if (System.getProperty(FOLDER_PROPERTY) != null) {
            return;
        }
        String platform =
                System.getProperty("os.name") + System.getProperty("os.arch") + System.getProperty("java.home");
        Path folder = parent.resolve(SQLiteJDBCLoader.getVersion() + "-" + Integer.toHexString(platform.hashCode()));
        // Under another name, the driver would look in vain for that name in its jar when it falls back.
        String name = LibraryLoaderUtil.getNativeLibName();
        if (Files.notExists(folder.resolve(name))) {
            String resource = LibraryLoaderUtil.getNativeLibResourcePath() + "/" + name;
            try (InputStream library = SQLiteJDBCLoader.class.getResourceAsStream(resource)) {
                if (library == null) {
                    // The driver may still find one that the system provides.
                    return;
                }
                Path part = Files.createDirectories(folder).resolve("unpacking");
                Files.copy(library, part, StandardCopyOption.REPLACE_EXISTING);
                OwnerOnly.publish(part, folder.resolve(name));
            }
        }
        System.setProperty(FOLDER_PROPERTY, folder.toString());
    }
}
