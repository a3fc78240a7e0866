package org.simsa.classroom.data;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.simsa.api.StoreException;
import org.simsa.spi.settings.Settings;
import org.simsa.store.Database;
import org.simsa.store.Sql;
import org.simsa.store.jdbc.JdbcDatabase;

/** A real SQLite, whose transactions can be made to fail from a chosen one on, as if the server had crashed there. */
final class TestDatabase implements Database, AutoCloseable {
    int transactionsLeft = Integer.MAX_VALUE;

    /** As if other servers could use it too. */
    boolean shared;

    private final JdbcDatabase real;
    private final Path folder;

    TestDatabase(Path folder) {
        this.folder = folder;
        real = new JdbcDatabase(folder, new Settings(Map.of()));
    }

    /** The one class, as a start of the server finds it. */
    ClassDatabase open() throws IOException {
        ClassDirectory directory = new ClassDirectory(this, folder.resolve("class-id.txt"), "");
        Optional<ClassDatabase> found = directory.find(directory.entries(), false);
        return found.isPresent() ? found.get() : directory.create();
    }

    long rowsIn(String table) {
        return real.read(sql -> sql.query("SELECT count(*) FROM " + table, row -> row.getLong(1))
                .get(0));
    }

    void run(String statement) {
        real.write(sql -> sql.update(statement)).join();
    }

    @Override
    public <T> CompletionStage<T> transact(String module, Function<Sql, T> work) {
        return transactionsLeft-- > 0
                ? real.transact(module, work)
                : CompletableFuture.failedStage(new StoreException("The database is down."));
    }

    @Override
    public CompletionStage<String> identity() {
        return real.identity();
    }

    @Override
    public boolean isShareable() {
        return shared;
    }

    @Override
    public CompletionStage<Boolean> takeOwnership(String module) {
        return real.takeOwnership(module);
    }

    @Override
    public boolean isFenced(String module) {
        return real.isFenced(module);
    }

    @Override
    public void close() {
        real.close();
    }
}
