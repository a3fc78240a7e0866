package org.simsa.transport;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.EventLoopGroup;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.simsa.api.Scheduled;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.routing.RouterThread;
import org.simsa.transport.socket.EventLoopThread;

/** Netty's event loop as the router thread. Without socket threads it serves the sockets too, with no hand-off. */
@Component(
        service = {RouterThread.class, NetworkThread.class},
        immediate = true)
public final class NetworkThread implements RouterThread {
    private static final int PAGE_SIZE = 8192;

    /** Memory is taken from the system, and given back, in chunks of this many doublings of a page: 1 MiB. */
    private static final int CHUNK_ORDER = 7;

    private static final int CACHED_SMALL_BUFFERS = 64;
    private static final int CACHED_LARGE_BUFFERS = 4;

    private final EventLoopThread thread = new EventLoopThread("router");

    /** Its own pool with one arena, so that what it has handed out is what the connections hold. */
    final PooledByteBufAllocator allocator = new PooledByteBufAllocator(
            true, 1, 1, PAGE_SIZE, CHUNK_ORDER, CACHED_SMALL_BUFFERS, CACHED_LARGE_BUFFERS, false);

    @Override
    public void execute(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Future<?> timer = thread.schedule(delay, task);
        return () -> timer.cancel(false);
    }

    @Override
    public <T> CompletableFuture<T> call(Supplier<T> work) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return work.get();
                    } catch (Error fatal) {
                        VitalThreads.died(fatal);
                        throw fatal;
                    }
                },
                this);
    }

    @Override
    public boolean isCurrent() {
        return thread.loop().inEventLoop();
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    EventLoopGroup group() {
        return thread.loop();
    }

    @Deactivate
    public void close() {
        thread.close();
    }
}
