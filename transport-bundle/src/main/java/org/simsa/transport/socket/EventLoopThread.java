package org.simsa.transport.socket;

import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.guard.VitalThreads;
import org.slf4j.LoggerFactory;

/** One Netty event loop, which the server cannot do without. */
public final class EventLoopThread implements Executor {
    private final EventLoop loop;
    private final Inbox inbox;

    /** Netty swallows what a task throws, so it is given {@link #runNext} once for each of these. Nothing is allocated. */
    private final Queue<Runnable> tasks = new ArrayDeque<>();

    private final Runnable runNext = () -> runWatched(tasks.remove());
    private volatile boolean closing;

    public EventLoopThread(String name) {
        loop = new VitalLoop(name);
        inbox = new Inbox(loop, this);
    }

    /** From this thread itself, the task runs after the current round of reads. */
    @Override
    public void execute(Runnable task) {
        if (loop.inEventLoop()) {
            loop.execute(runNext);
            tasks.add(task);
        } else {
            inbox.add(task);
        }
    }

    public Future<?> schedule(Duration delay, Runnable task) {
        return loop.schedule(() -> runWatched(task), delay.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** An error can strike between any two steps, and leaves state that nobody can trust. */
    static void runWatched(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException bug) {
            String thread = Thread.currentThread().getName();
            LoggerFactory.getLogger("org.simsa.network").error("A task failed on the thread {}", thread, bug);
        } catch (Error fatal) {
            VitalThreads.died(fatal);
        }
    }

    public EventLoop loop() {
        return loop;
    }

    /** Closes its sockets, and waits briefly for the thread to end. A second call does nothing. */
    public void close() {
        if (closing) {
            return;
        }
        closing = true;
        inbox.close();
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    }

    /** Netty would only log the end of its loop, and leave a server that hears nothing. */
    private final class VitalLoop extends SingleThreadIoEventLoop {
        VitalLoop(String name) {
            super(null, new DefaultThreadFactory(name, true), NioIoHandler.newFactory());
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
