package org.simsa.launcher.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.common.child.ChildMessage;
import org.simsa.spi.routing.KeyValues;

/**
 * The store of one pushed project. The values are kept here, and the server keeps a copy of all of them together, which
 * is replaced after each batch of writes. That is cheap enough within a student's quota.
 */
final class ParentValues implements KeyValues {

    private static final String KIND = "store-1";

    /** What an entry takes in the copy besides its name and value, rounded up. */
    private static final int ENTRY_OVERHEAD = 16;

    private final RunnerValues values = new RunnerValues();
    private final ParentPipe parent;
    private final String project;
    private long quota;
    private long used;

    /** The writes that the server is storing, and those that wait for their turn. */
    private @Nullable CompletableFuture<Void> sent;

    private @Nullable CompletableFuture<Void> waiting;

    /** @param copy as the server last stored it; empty for a new project */
    ParentValues(ParentPipe parent, String project, byte[] copy) throws IOException {
        this.parent = parent;
        this.project = project;
        if (copy.length > 0) {
            ChildMessage.readFrom(new ByteArrayInputStream(copy), 8L * copy.length)
                    .parts()
                    .forEach((name, value) -> {
                        int end = name.indexOf('\n');
                        values.put(name.substring(0, end), name.substring(end + 1), value);
                        used += sizeOf(name, value);
                    });
        }
    }

    private static long sizeOf(String name, byte[] value) {
        return ENTRY_OVERHEAD + name.getBytes(UTF_8).length + (long) value.length;
    }

    synchronized void setQuota(long bytes) {
        quota = bytes;
    }

    @Override
    public boolean isInMemory() {
        return true;
    }

    @Override
    public Optional<byte[]> get(String module, String key) {
        return values.get(module, key);
    }

    @Override
    public List<String> keys(String module, String prefix, String after, int limit) {
        return values.keys(module, prefix, after, limit);
    }

    @Override
    public synchronized CompletionStage<Void> put(String module, String key, byte[] value) {
        long growth = sizeOf(module + "\n" + key, value) - sizeOf(module, key);
        if (growth > 0 && used + growth > quota) {
            return full();
        }
        used += growth;
        values.put(module, key, value);
        return changed();
    }

    @Override
    public synchronized CompletionStage<Void> remove(String module, String key) {
        used -= sizeOf(module, key);
        values.remove(module, key);
        return changed();
    }

    private CompletionStage<Void> full() {
        return CompletableFuture.failedStage(
                new StoreException("The store is full: a project may store " + quota + " bytes (class.store)."));
    }

    private long sizeOf(String module, String key) {
        return values.get(module, key)
                .map(old -> sizeOf(module + "\n" + key, old))
                .orElse(0L);
    }

    private CompletionStage<Void> changed() {
        if (used > quota) {
            // The teacher has lowered the quota, and the server takes no copy until enough has been removed.
            return full();
        }
        CompletableFuture<Void> batch = waiting == null ? new CompletableFuture<>() : waiting;
        waiting = batch;
        if (sent == null) {
            sendWaiting();
        }
        return batch.minimalCompletionStage();
    }

    private void sendWaiting() {
        sent = waiting;
        waiting = null;
        if (sent != null) {
            ByteArrayOutputStream copy = new ByteArrayOutputStream((int) used + ENTRY_OVERHEAD * 2);
            try {
                new ChildMessage(KIND, values.all()).writeTo(copy);
            } catch (IOException notInMemory) {
                throw new UncheckedIOException(notInMemory);
            }
            parent.send(ChildMessage.of("save", "project", project, "store", copy.toByteArray()));
        }
    }

    /** The server's answer to the last copy. The error is empty if that is on disk. */
    void saved(String error) {
        CompletableFuture<Void> batch;
        synchronized (this) {
            batch = requireNonNull(sent);
            sendWaiting();
        }
        if (error.isEmpty()) {
            batch.complete(null);
        } else {
            batch.completeExceptionally(new StoreException(error));
        }
    }

    /** Completes when the server has answered for all writes so far. */
    synchronized CompletableFuture<Void> settled() {
        return CompletableFuture.allOf(
                        Stream.of(sent, waiting).filter(Objects::nonNull).toArray(CompletableFuture<?>[]::new))
                .exceptionally(told -> null);
    }
}
