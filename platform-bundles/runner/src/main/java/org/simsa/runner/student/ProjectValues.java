package org.simsa.runner.student;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.core.storage.MemoryValues;
import org.simsa.spi.AdminException;

/**
 * The store of one pushed project. The values are kept here, and the server keeps a copy of all of them together, which
 * is replaced after each batch of writes. That is cheap enough within a student's quota.
 */
final class ProjectValues extends MemoryValues {
    /** A copy has these two, a count, and then each name and value. A name is the module's, a line feed and the key. */
    private static final int MARK = 0x53494d53;

    private static final String KIND = "store-1";

    /** What an entry takes in the copy besides its name and value, rounded up. */
    private static final int ENTRY_OVERHEAD = 16;

    private final LongSupplier quota;
    private final Executor saver;
    private final Consumer<byte[]> save;
    private long used;

    /** Completes when the latest write is saved. Further writes join it until its saving begins. */
    private CompletableFuture<Void> latest = CompletableFuture.allOf();

    private boolean saveDue;

    /**
     * @param copy as the server last stored it; empty for a new project
     * @param save blocks, and fails with an {@link AdminException}
     */
    ProjectValues(byte[] copy, LongSupplier quota, Executor saver, Consumer<byte[]> save) {
        this.quota = quota;
        this.saver = saver;
        this.save = save;
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(copy))) {
            if (copy.length > 0 && (in.readInt() != MARK || !in.readUTF().equals(KIND))) {
                throw new IOException("it does not start as one does");
            }
            for (int left = copy.length == 0 ? 0 : Objects.checkIndex(in.readInt(), copy.length); left > 0; left--) {
                String[] name = in.readUTF().split("\n", 2);
                byte[] value = new byte[Objects.checkIndex(in.readInt(), copy.length)];
                in.readFully(value);
                of(name[0]).put(name[1], value);
                used += sizeOf(name[0], name[1], value);
            }
            if (in.available() > 0) {
                throw new IOException("it has more values than it says");
            }
        } catch (IOException | IndexOutOfBoundsException e) {
            throw new AdminException(
                    "The project's store is damaged (" + e + "). Delete the project, and push it again.");
        }
    }

    private static long sizeOf(String module, String key, byte @Nullable [] value) {
        return value == null ? 0 : ENTRY_OVERHEAD + (module + "\n" + key).getBytes(UTF_8).length + (long) value.length;
    }

    @Override
    public synchronized CompletionStage<Void> put(String module, String key, byte[] value) {
        long growth =
                sizeOf(module, key, value) - sizeOf(module, key, of(module).get(key));
        if (growth > 0 && used + growth > quota.getAsLong()) {
            return full();
        }
        used += growth;
        of(module).put(key, value);
        return changed();
    }

    @Override
    public synchronized CompletionStage<Void> remove(String module, String key) {
        used -= sizeOf(module, key, of(module).remove(key));
        return changed();
    }

    private CompletionStage<Void> full() {
        return CompletableFuture.failedStage(new StoreException(
                "The store is full: a project may store " + quota.getAsLong() + " bytes (class.store)."));
    }

    private CompletionStage<Void> changed() {
        if (used > quota.getAsLong()) {
            // The teacher has lowered the quota, and the server takes no copy until enough has been removed.
            return full();
        }
        if (!saveDue) {
            saveDue = true;
            latest = CompletableFuture.runAsync(this::saveCopy, saver);
        }
        return latest.minimalCompletionStage();
    }

    private void saveCopy() {
        try {
            save.accept(copy());
        } catch (AdminException | IOException e) {
            throw new StoreException(String.valueOf(e.getMessage()));
        }
    }

    private synchronized byte[] copy() throws IOException {
        saveDue = false;
        ByteArrayOutputStream copy = new ByteArrayOutputStream((int) used + ENTRY_OVERHEAD * 2);
        DataOutputStream out = new DataOutputStream(copy);
        out.writeInt(MARK);
        out.writeUTF(KIND);
        out.writeInt(all().values().stream().mapToInt(Map::size).sum());
        for (Map.Entry<String, NavigableMap<String, byte[]>> module : all().entrySet()) {
            for (Map.Entry<String, byte[]> value : module.getValue().entrySet()) {
                out.writeUTF(module.getKey() + "\n" + value.getKey());
                out.writeInt(value.getValue().length);
                out.write(value.getValue());
            }
        }
        return copy.toByteArray();
    }

    /** Completes when the server has answered for all writes so far. */
    synchronized CompletableFuture<Void> settled() {
        return latest.exceptionally(told -> null);
    }
}
