package org.simsa.transport.http;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;

/** The only way into a {@link WebHandler}'s code. Each has threads and a queue of its own, so none can hold up another. */
final class GuardedWebHandler implements AutoCloseable {
    private static final Duration PATH_TIME = Duration.ofSeconds(3);
    private static final Duration HANDLE_TIME = Duration.ofSeconds(10);
    private static final int THREADS = 4;
    private static final int MOST_QUEUED = 1024;

    /** Calls that ignore their interrupt keep their threads, so there is a limit to those. */
    private static final int MOST_RUNNING = 16;

    private final ThreadPoolExecutor workers = new ThreadPoolExecutor(
            THREADS,
            THREADS,
            30,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MOST_QUEUED),
            new DefaultThreadFactory("web", true));
    private final AtomicInteger running = new AtomicInteger();
    private final WebHandler handler;
    private final String subject;
    private final String path;
    private final FailedCallLog log;

    /** Not for the router thread. */
    GuardedWebHandler(WebHandler handler) throws ForeignFailure {
        this.handler = handler;
        this.subject = "the web handler " + handler.getClass().getName();
        this.path = Guard.onOwnThread(subject, PATH_TIME, () -> requireNonNull(handler.path(), "it returned null"));
        this.log = new FailedCallLog("The web handler " + handler.getClass().getName() + " at " + path);
        workers.allowCoreThreadTimeOut(true);
    }

    @SuppressWarnings("ReferenceEquality") // Its equals is foreign code.
    boolean guards(WebHandler other) {
        return handler == other;
    }

    String path() {
        return path;
    }

    boolean covers(String wanted) {
        return path.endsWith("/") ? wanted.startsWith(path) : wanted.equals(path);
    }

    /** For the router thread. */
    void serve(Exchange exchange) {
        // A request counts against the memory budget only while its connection lives.
        workers.getQueue().removeIf(job -> ((Job) job).exchange.isOver());
        try {
            workers.execute(new Job(exchange));
        } catch (RejectedExecutionException full) {
            exchange.respond(busy());
        }
    }

    private WebResponse answer(WebRequest request) {
        try {
            return Guard.onOwnThread(subject, HANDLE_TIME, () -> {
                running.incrementAndGet();
                try {
                    return ForeignResponses.checked(handler.handle(request));
                } finally {
                    running.decrementAndGet();
                }
            });
        } catch (ForeignFailure failure) {
            log.record("handle", failure);
            return failure.isLate()
                    ? WebResponse.text(503, "This page did not answer in time; see the server's log.\n")
                    : ForeignResponses.failure();
        }
    }

    private static WebResponse busy() {
        return WebResponse.text(503, "This page is busy; try again.\n");
    }

    /** Requests that wait are still answered. */
    @Override
    public void close() {
        workers.shutdown();
    }

    private final class Job implements Runnable {
        private final long queuedAt = System.nanoTime();
        private final Exchange exchange;

        Job(Exchange exchange) {
            this.exchange = exchange;
        }

        @Override
        public void run() {
            WebResponse response = busy();
            try {
                if (running.get() < MOST_RUNNING && System.nanoTime() - queuedAt < HANDLE_TIME.toNanos()) {
                    response = CacheableResponses.fit(answer(exchange.request()), exchange.request());
                }
            } finally {
                respond(response);
            }
        }

        private void respond(WebResponse response) {
            try {
                exchange.connection().network().thread().execute(() -> exchange.respond(response));
            } catch (RejectedExecutionException stopped) {
                // The connection has gone with the router thread.
            }
        }
    }
}
