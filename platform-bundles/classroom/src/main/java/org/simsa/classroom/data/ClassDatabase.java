package org.simsa.classroom.data;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.simsa.api.StoreException;
import org.simsa.store.Database;
import org.simsa.store.Sql;

/** One class's rows in the server's database. Every method blocks, and fails with a {@link StoreException}. */
public final class ClassDatabase {
    public static final String LOST =
            "Another server has taken this class over, or the database has been replaced, so nothing can be stored for it.";

    /** The name that the class's work has in the store. No module's name holds an angle bracket. */
    private static final String NAME = "<class>";

    /** The tables whose rows each belong to one project. */
    static final List<String> PROJECT_TABLES = List.of(
            "simsa_projects",
            "simsa_project_versions",
            "simsa_project_builds",
            "simsa_project_jars",
            "simsa_project_values");

    private final Database database;
    private final long id;
    private final String run;
    private volatile boolean lost;

    /** @param run tells this process from any other that has had the class */
    ClassDatabase(Database database, long id, String run) {
        this.database = database;
        this.id = id;
        this.run = run;
    }

    static <T> T transact(Database database, Function<Sql, T> work) {
        return await(database.transact(NAME, work));
    }

    static <T> T await(CompletionStage<T> answer) {
        try {
            return answer.toCompletableFuture().join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof StoreException failure ? failure : e;
        }
    }

    long id() {
        return id;
    }

    <T> T read(Function<Sql, T> work) {
        return transact(database, work);
    }

    /** One transaction, which is durable when this returns. The work may run more than once. */
    void write(Consumer<Sql> work) {
        boolean done = transact(database, sql -> {
            // The update also locks the class's row, so no other server can take the class before the commit.
            boolean ours = database.isShareable()
                    ? sql.update("UPDATE simsa_classes SET beat = beat + 1 WHERE class_id = ? AND run = ?", id, run)
                            == 1
                    : !sql.query("SELECT 1 FROM simsa_classes WHERE class_id = ?", row -> true, id)
                            .isEmpty();
            if (ours) {
                work.accept(sql);
            }
            return ours;
        });
        if (!done) {
            lost = true;
            throw new StoreException(LOST);
        }
    }

    /** Whether a write has found that the class is no longer this server's. */
    public boolean isLost() {
        return lost;
    }

    /** Shows the other servers of the database that the class is in use. Call it every second or so. */
    public void beat() {
        if (database.isShareable()) {
            write(sql -> {});
        }
    }

    /** Spares the next server the wait for a {@link #beat}. */
    public void release() {
        if (database.isShareable()) {
            write(sql -> sql.update("UPDATE simsa_classes SET run = '' WHERE class_id = ?", id));
        }
    }

    void deleteWork(Sql sql) {
        workTables().forEach(table -> sql.update("DELETE FROM " + table + " WHERE class_id = ?", id));
    }

    void deleteWork(Sql sql, long student) {
        workTables()
                .forEach(table ->
                        sql.update("DELETE FROM " + table + " WHERE class_id = ? AND student = ?", id, student));
    }

    private static Stream<String> workTables() {
        return Stream.concat(PROJECT_TABLES.stream(), Stream.of("simsa_student_logs"));
    }

    static int checksumOf(byte[]... parts) {
        CRC32C sum = new CRC32C();
        Stream.of(parts).forEach(sum::update);
        return (int) sum.getValue();
    }

    /** SQLite's driver gives null for no bytes. */
    static byte[] bytes(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(row.getBytes(column), new byte[0]);
    }
}
