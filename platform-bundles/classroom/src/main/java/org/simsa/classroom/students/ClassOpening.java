package org.simsa.classroom.students;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.ClassDatabase;
import org.simsa.classroom.data.ClassDirectory;
import org.simsa.classroom.data.ClassRegister;
import org.simsa.classroom.data.LogWriter;
import org.simsa.classroom.data.OldClassImport;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.store.Database;

/** Finds this server's class in the database, and reads it. Every method blocks, and may fail with a {@link StoreException}. */
public final class ClassOpening {
    /** A class that is ready for use, with all that is held of it in memory. */
    record OpenClass(
            ClassDatabase database, ClassRegister register, LogWriter logs, Map<Long, List<StoredProject>> projects) {
        static OpenClass of(ClassDatabase database) {
            return new OpenClass(
                    database, new ClassRegister(database), LogWriter.load(database), StoredProject.loadAll(database));
        }

        /** Returns whether the last lines of the logs are stored. */
        boolean close() {
            try {
                if (logs.close()) {
                    database.release();
                    return true;
                }
                return false;
            } catch (StoreException notReleased) {
                // The next server only waits a moment longer.
                return true;
            }
        }
    }

    private final CompletableFuture<Boolean> databaseAnswered = new CompletableFuture<>();
    private final ClassDirectory directory;
    private final OldClassImport oldFiles;
    private final Path folder;

    /** @param node this server's address in its cluster; empty if it is in none */
    public ClassOpening(Database database, Path dataFolder, String node) {
        folder = dataFolder.resolve("class");
        directory = new ClassDirectory(database, dataFolder.resolve("class-id.txt"), node);
        oldFiles = new OldClassImport(folder);
        if (!database.isShareable()) {
            databaseAnswered.complete(true);
        }
    }

    /** For compiled code and the like. Each start empties it. */
    public Path scratch() {
        return folder.resolve("run");
    }

    /** Completes once it is known that the database is not silent. */
    CompletableFuture<Boolean> databaseAnswered() {
        return databaseAnswered;
    }

    /** Whether the home shows that this server has had a class, which can be told while the database is down. */
    boolean isKnownToExist() {
        return Files.exists(folder);
    }

    /** Empty if this server has no class yet. */
    Optional<OpenClass> find() throws IOException {
        List<ClassDirectory.Entry> entries = directory.entries();
        databaseAnswered.complete(true);
        Optional<ClassDatabase> found = directory.find(entries, oldFiles.isDue());
        if (found.isEmpty() && !oldFiles.isDue()) {
            return Optional.empty();
        }
        ClassDatabase database = found.isPresent() ? found.get() : directory.create();
        oldFiles.run(database);
        return Optional.of(open(database));
    }

    OpenClass create() throws IOException {
        return open(directory.create());
    }

    /** The classes in the database that have students. */
    public List<ClassDirectory.Entry> classes() {
        return directory.entries().stream().filter(each -> each.students() > 0).toList();
    }

    OpenClass adopt(ClassDirectory.Entry entry) throws IOException {
        return open(directory.take(entry));
    }

    private OpenClass open(ClassDatabase database) throws IOException {
        ClassFiles.permit(Files.createDirectories(folder), "rwx------");
        return OpenClass.of(database);
    }

    /** What the teacher must see to in the files of release 1.1.0. */
    List<String> leftovers() {
        return oldFiles.leftovers();
    }
}
