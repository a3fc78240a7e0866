package org.simsa.transport.http;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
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

    private static final int WORTH_COMPRESSING = 256;
    private static final Pattern COMPRESSIBLE = Pattern.compile("text/.*|.*(json|xml|javascript|wasm).*");
    private static final Pattern TAKES_GZIP = Pattern.compile("(?i)(^|,)\\s*gzip\\s*($|,|;\\s*q=(1|0\\.0*[1-9]))");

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
    final String path;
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
        return RequestRules.unavailable("This page is busy; try again.");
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
                    response = fit(answer(exchange.request()), exchange.request());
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

    /** Gives a response that may be cached an ETag, and sends it compressed or not at all where the request allows. */
    private static WebResponse fit(WebResponse response, WebRequest request) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(response.headers());
        if (response.status() != 200
                || headers.getOrDefault("Cache-Control", "no-store").contains("no-store")
                || headers.containsKey("ETag")
                || headers.containsKey("Content-Encoding")) {
            return response;
        }
        boolean compressible = response.body().length >= WORTH_COMPRESSING
                && COMPRESSIBLE.matcher(response.contentType()).matches();
        String accepted = request.headers().getOrDefault("accept-encoding", "");
        boolean compressed = compressible && TAKES_GZIP.matcher(accepted).find();
        String tag = "\"" + UUID.nameUUIDFromBytes(response.body()) + "\"";
        // Weak, because it stands for the compressed form too.
        headers.put("ETag", "W/" + tag);
        if (compressible) {
            headers.merge("Vary", "Accept-Encoding", (given, ours) -> given + ", " + ours);
        }
        String known = request.headers().getOrDefault("if-none-match", "");
        if (known.contains(tag) || known.equals("*")) {
            return new WebResponse(304, response.contentType(), new byte[0], headers);
        }
        if (compressed) {
            headers.put("Content-Encoding", "gzip");
        }
        return new WebResponse(
                200, response.contentType(), compressed ? gzip(response.body()) : response.body(), headers);
    }

    private static byte[] gzip(byte[] body) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(body);
        } catch (IOException notInMemory) {
            throw new UncheckedIOException(notInMemory);
        }
        return bytes.toByteArray();
    }
}
