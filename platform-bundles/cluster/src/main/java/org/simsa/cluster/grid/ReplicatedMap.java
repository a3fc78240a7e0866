package org.simsa.cluster.grid;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.simsa.carrier.BinaryFields;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A shared map whose values are lists, with a copy of it on the router thread. One background thread does all the
 * blocking, one step after another, so the copy never goes back in time.
 */
public final class ReplicatedMap<T> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final int ATTEMPTS = 30;
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** How an item is written and read. */
    public record Format<T>(BiConsumer<T, BinaryFields> writer, Function<ByteBuffer, T> reader) {}

    private final Map<String, byte[]> known = new HashMap<>();
    private final Set<String> stale = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean sweeping = new AtomicBoolean();
    private final ExecutorService background;
    private final SharedMap map;
    private final Format<T> format;
    private final RouterThread thread;
    private final BiConsumer<String, List<T>> onChange;

    public ReplicatedMap(
            String name, Grid grid, Format<T> format, RouterThread thread, BiConsumer<String, List<T>> onChange) {
        this.map = grid.map(name);
        this.format = format;
        this.thread = thread;
        this.onChange = onChange;
        this.background = new ThreadPoolExecutor(
                1,
                1,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                Daemons.named("cluster-" + name),
                new ThreadPoolExecutor.DiscardPolicy());
        map.onChange(key -> {
            if (stale.add(key)) {
                inBackground(() -> {
                    stale.remove(key);
                    return note(key, map.get(key));
                });
            }
        });
    }

    /** Changes an entry atomically. Completes on the router thread, with the new value, once the copy has it. */
    public CompletableFuture<List<T>> edit(String key, UnaryOperator<List<T>> change) {
        return inBackground(() -> decode(note(key, update(key, change))));
    }

    /** Reads everything again, and on the way puts each entry through the change. Does nothing if that is under way. */
    public CompletableFuture<Boolean> sweep(UnaryOperator<List<T>> change) {
        if (sweeping.getAndSet(true)) {
            return CompletableFuture.completedFuture(false);
        }
        return inBackground(() -> {
                    map.readAll(known.keySet())
                            .forEach((key, value) -> note(
                                    key,
                                    Arrays.equals(value, encode(change.apply(decode(value))))
                                            ? value
                                            : update(key, change)));
                    return true;
                })
                .whenComplete((done, failure) -> sweeping.set(false));
    }

    /** Makes the next sweep report every entry as changed. */
    public void forget() {
        background.execute(() -> known.replaceAll((key, value) -> new byte[] {0}));
    }

    private byte[] update(String key, UnaryOperator<List<T>> change) {
        return map.update(key, before -> encode(change.apply(decode(before))));
    }

    private byte[] note(String key, byte[] value) {
        byte[] before = value.length == 0 ? known.remove(key) : known.put(key, value);
        if (before == null ? value.length > 0 : !Arrays.equals(before, value)) {
            List<T> items = decode(value);
            thread.execute(() -> onChange.accept(key, items));
        }
        return value;
    }

    private <R> CompletableFuture<R> inBackground(Supplier<R> work) {
        return CompletableFuture.supplyAsync(() -> persistently(work), background)
                .whenCompleteAsync((result, failure) -> {}, thread);
    }

    /** Hazelcast fails a call when the node that had its key is lost under it. Every change here is safe to repeat. */
    private <R> R persistently(Supplier<R> work) {
        for (int attempt = 1; ; attempt++) {
            try {
                return work.get();
            } catch (RuntimeException failure) {
                if (attempt == ATTEMPTS || background.isShutdown()) {
                    throw failure;
                }
                LOG.debug("Trying a shared map again", failure);
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
    }

    private byte[] encode(List<T> items) {
        return items.isEmpty()
                ? new byte[0]
                : new BinaryFields().add(items, format.writer()).take();
    }

    private List<T> decode(byte[] value) {
        return value.length == 0 ? List.of() : BinaryFields.list(ByteBuffer.wrap(value), format.reader());
    }

    /** Blocks for up to 2 s, until the changes that have been asked for are made. */
    @Override
    public void close() {
        background.shutdown();
        try {
            background.awaitTermination(2, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
