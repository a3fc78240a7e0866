package org.simsa.transport;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.simsa.api.Scheduled;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.LoggerFactory;

/** Netty's event loop as the router thread. There is one, so a message goes from socket to socket with no hand-off. */
@Component(
        service = {RouterThread.class, NetworkThread.class},
        immediate = true)
public final class NetworkThread implements RouterThread {
    private static final int PAGE_SIZE = 8192;

    /** Memory is taken from the system, and given back, in chunks of this many doublings of a page: 1 MiB. */
    private static final int CHUNK_ORDER = 7;

    private static final int CACHED_SMALL_BUFFERS = 64;
    private static final int CACHED_LARGE_BUFFERS = 4;

    private final EventLoop loop = new VitalLoop();

    /** Netty swallows what a task throws, so it is given {@link #runNext} once for each of these. Nothing is allocated. */
    private final Queue<Runnable> tasks = new ArrayDeque<>();

    private final Runnable runNext = () -> runWatched(tasks.remove());
    private final Inbox inbox = new Inbox(loop, this);
    private volatile boolean closing;

    /** Its own pool with one arena, so that what it has handed out is what the connections hold. */
    private final PooledByteBufAllocator allocator = new PooledByteBufAllocator(
            true, 1, 1, PAGE_SIZE, CHUNK_ORDER, CACHED_SMALL_BUFFERS, CACHED_LARGE_BUFFERS, false);

    @Override
    public void execute(Runnable task) {
        if (loop.inEventLoop()) {
            loop.execute(runNext);
            tasks.add(task);
        } else {
            inbox.add(task);
        }
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Future<?> timer = loop.schedule(() -> runWatched(task), delay.toNanos(), TimeUnit.NANOSECONDS);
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

    /** An error can strike between any two steps, and leaves routing state that nobody can trust. */
    static void runWatched(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException bug) {
            LoggerFactory.getLogger("org.simsa.network").error("A task failed on the router thread", bug);
        } catch (Error fatal) {
            VitalThreads.died(fatal);
        }
    }

    @Override
    public boolean isCurrent() {
        return loop.inEventLoop();
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    EventLoopGroup group() {
        return loop;
    }

    PooledByteBufAllocator allocator() {
        return allocator;
    }

    @Deactivate
    public void close() {
        closing = true;
        inbox.close();
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    }

    /** Netty would only log the end of its loop, and leave a server that hears nothing. */
    private final class VitalLoop extends SingleThreadIoEventLoop {
        VitalLoop() {
            super(null, new DefaultThreadFactory("router", true), NioIoHandler.newFactory());
        }

        @Override
        protected void run() {
            try {
                super.run();
                if (!closing) {
                    throw new IllegalStateException("its event loop was shut down");
                }
            } catch (Throwable cause) {
                if (!closing) {
                    VitalThreads.died(cause);
                }
                throw cause;
            }
        }
    }
}
