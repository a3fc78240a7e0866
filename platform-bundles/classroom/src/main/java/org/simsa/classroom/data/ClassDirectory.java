package org.simsa.classroom.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.simsa.api.StoreException;
import org.simsa.spi.guard.AtomicFiles;
import org.simsa.store.Database;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds this server's class among those in the database. SQLite holds one at most. Several servers may share a
 * PostgreSQL, so there a file in the home names the class, and a home that is new to the database looks for the class
 * that it replaces. Every method blocks, and fails with a {@link StoreException}.
 */
public final class ClassDirectory {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final long NO_CLASS = 0;

    /** A running server beats several times within this. */
    private static final Duration BEAT_PATIENCE = Duration.ofSeconds(3);

    /**
     * One class of the database.
     *
     * @param node the cluster address of the server that had it last; empty outside a cluster
     * @param home tells that server's home from any other
     * @param run empty if that server has stopped in order
     */
    public record Entry(long id, String node, int students, String home, String run, long beat) {}

    private final String run = UUID.randomUUID().toString();
    private final Database database;
    private final Path file;
    private final String node;

    // What the home's file says.
    private String knownDatabase = "";
    private long knownClass = NO_CLASS;
    private String homeMark = run;

    /** @param node as in {@link Entry} */
    public ClassDirectory(Database database, Path file, String node) {
        this.database = database;
        this.file = file;
        this.node = node;
    }

    public List<Entry> entries() {
        return ClassDatabase.transact(
                database,
                sql -> sql.query(
                        "SELECT class_id, node, (SELECT count(*) FROM simsa_students s WHERE s.class_id = c.class_id),"
                                + " home, run, beat FROM simsa_classes c ORDER BY class_id",
                        row -> new Entry(
                                row.getLong(1),
                                row.getString(2),
                                row.getInt(3),
                                row.getString(4),
                                row.getString(5),
                                row.getLong(6))));
    }

    /**
     * Empty if this server has no class yet.
     *
     * @param entries as just read
     * @param hasOwnFiles whether the home has a class of its own that is not in the database yet
     */
    public Optional<ClassDatabase> find(List<Entry> entries, boolean hasOwnFiles) throws IOException {
        if (!database.isShareable()) {
            return entries.stream().findFirst().map(only -> new ClassDatabase(database, only.id(), run));
        }
        readFile();
        Optional<Entry> known =
                entries.stream().filter(each -> each.id() == knownClass).findFirst();
        if (known.isPresent()) {
            return Optional.of(take(known.get()));
        }
        if (hasOwnFiles || identity().equals(knownDatabase)) {
            return Optional.empty();
        }
        List<Entry> fitting = entries.stream()
                .filter(each ->
                        each.students() > 0 && (node.isEmpty() || each.node().equals(node)))
                .toList();
        if (fitting.size() == 1 && !isInUse(fitting.get(0))) {
            LOG.info(
                    "This home is new to the database, and takes over its class of {} students",
                    fitting.get(0).students());
            return Optional.of(claim(fitting.get(0)));
        }
        // A later start must not take the class of another server that happens to be down then.
        writeFile(NO_CLASS);
        return Optional.empty();
    }

    /** Makes the class this server's, unless another is running it. */
    public ClassDatabase take(Entry entry) throws IOException {
        if (isInUse(entry)) {
            throw new StoreException("Another server is running the class " + entry.id()
                    + (entry.node().isEmpty() ? "" : ", as the node " + entry.node())
                    + ". Stop that one; or, if this home is a copy of its home, stop this server and delete " + file
                    + ".");
        }
        return claim(entry);
    }

    private boolean isInUse(Entry entry) {
        // The home's lock keeps a second server out of the same home.
        if (entry.run().isEmpty()
                || (entry.home().equals(home()) && entry.node().equals(node))) {
            return false;
        }
        for (long end = System.nanoTime() + BEAT_PATIENCE.toNanos(); System.nanoTime() - end < 0; ) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
            if (entries().stream().anyMatch(now -> now.id() == entry.id() && now.beat() != entry.beat())) {
                return true;
            }
        }
        return false;
    }

    private ClassDatabase claim(Entry entry) throws IOException {
        int claimed = ClassDatabase.transact(
                database,
                sql -> sql.update(
                        "UPDATE simsa_classes SET node = ?, home = ?, run = ?, beat = beat + 1 WHERE class_id = ? AND run IN (?, '')",
                        node,
                        home(),
                        run,
                        entry.id(),
                        entry.run()));
        if (claimed == 0) {
            throw new StoreException("Another server has just taken the class " + entry.id() + ".");
        }
        writeFile(entry.id());
        return new ClassDatabase(database, entry.id(), run);
    }

    /** Starts a class with no students. */
    public ClassDatabase create() throws IOException {
        // Random, so that the home's file names no class of any other database.
        long id = new SecureRandom().nextLong(100_000_000, 1_000_000_000);
        writeFile(id);
        ClassDatabase.transact(database, sql -> {
            sql.update("DELETE FROM simsa_classes WHERE run = ? AND last_student = 0", run);
            return sql.update("INSERT INTO simsa_classes VALUES (?, ?, ?, ?, 0, '', 0, 0)", id, node, home(), run);
        });
        return new ClassDatabase(database, id, run);
    }

    private String home() {
        return homeMark + " " + file.toAbsolutePath();
    }

    private String identity() {
        return ClassDatabase.await(database.identity());
    }

    private void readFile() throws IOException {
        if (Files.exists(file)) {
            Matcher line = Pattern.compile("1 (\\d{1,18}) (\\S+) (\\S+)\\s*")
                    .matcher(new String(Files.readAllBytes(file), UTF_8));
            if (!line.matches()) {
                throw new IOException(
                        file + " is damaged. Delete it; 'class adopt' then lists the classes of the database.");
            }
            knownClass = Long.parseLong(line.group(1));
            knownDatabase = line.group(2);
            homeMark = line.group(3);
        }
    }

    private void writeFile(long id) throws IOException {
        if (!database.isShareable()) {
            return;
        }
        String identity = identity();
        if (id != knownClass || !identity.equals(knownDatabase)) {
            AtomicFiles.write(file, ("1 " + id + " " + identity + " " + homeMark + "\n").getBytes(UTF_8));
            knownDatabase = identity;
            knownClass = id;
        }
    }
}
