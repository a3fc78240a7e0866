package org.simsa.modules.symple.signon;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Just enough of a Redis client to read a key, on a thread of its own that exists only while it is in use. */
public final class Redis implements AutoCloseable {
    private static final String URL_FORM =
            "redis://[USER@]HOST[:PORT][/DATABASE] or rediss://..., with any password in module.Symple.redis-password";
    /** Not {@code java.net.URI}, which finds no host in a name with an underscore, as containers have. */
    private static final Pattern URL = Pattern.compile(
            "redis(?<tls>s)?://(?:(?<user>(?:[^:@/%\\s]|%\\p{XDigit}{2})+)@)?(?<host>[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(?<port>\\d{1,5}))?(?:/(?<database>\\d+)?)?");

    private static final int PATIENCE_MILLIS = 3000;
    private static final int MOST_WAITING = 4096;
    private static final int MAX_VALUE = 64 * 1024;
    private static final int MAX_LINE = 1024;
    private static final int DEFAULT_PORT = 6379;

    private final ThreadPoolExecutor worker =
            new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(MOST_WAITING), task -> {
                Thread thread = new Thread(task, "symple-redis");
                thread.setDaemon(true);
                return thread;
            });

    private volatile @Nullable Link link;
    private volatile boolean closed;

    private record Link(Socket socket, InputStream input, List<String> settings) {}

    /** The key's value. Fails, in bounded time, if Redis does not say. */
    CompletableFuture<Optional<String>> get(String url, String password, String key) {
        CompletableFuture<Optional<String>> result = new CompletableFuture<>();
        try {
            worker.execute(() -> {
                try {
                    if (!result.isDone()) {
                        result.complete(fetch(url, password, key));
                    }
                } catch (IOException | RuntimeException e) {
                    hangUp();
                    result.completeExceptionally(e);
                }
                if (closed) {
                    hangUp();
                }
            });
        } catch (RejectedExecutionException e) {
            result.completeExceptionally(new IOException(MOST_WAITING + " look-ups are already waiting"));
        }
        return result.orTimeout(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    private Optional<String> fetch(String url, String password, String key) throws IOException {
        Link kept = link;
        if (kept != null && kept.settings().equals(List.of(url, password))) {
            try {
                return call(kept, "GET", key);
            } catch (IOException stale) {
                // Redis may have restarted or closed an idle connection, so a new one gets a try.
            }
        }
        hangUp();
        return call(connect(url, password), "GET", key);
    }

    private Link connect(String url, String password) throws IOException {
        Matcher parts = parse(url);
        String host = parts.group("host");
        int port = parts.group("port") == null ? DEFAULT_PORT : Integer.parseInt(parts.group("port"));
        Socket socket = new Socket();
        link = new Link(socket, InputStream.nullInputStream(), List.of());
        socket.connect(new InetSocketAddress(host, port), PATIENCE_MILLIS);
        socket.setSoTimeout(PATIENCE_MILLIS);
        if (parts.group("tls") != null) {
            socket = secure(socket, host, port);
        }
        Link fresh = new Link(socket, new BufferedInputStream(socket.getInputStream()), List.of(url, password));
        link = fresh;
        String user = URLDecoder.decode(
                Objects.requireNonNullElse(parts.group("user"), "").replace("+", "%2B"), StandardCharsets.UTF_8);
        if (!user.isEmpty()) {
            call(fresh, "AUTH", user, password);
        } else if (!password.isEmpty()) {
            call(fresh, "AUTH", password);
        }
        if (parts.group("database") != null) {
            call(fresh, "SELECT", parts.group("database"));
        }
        return fresh;
    }

    /** Reads the setting {@code redis}, which may be empty. */
    public static String checkedUrl(String url) {
        try {
            if (!url.isEmpty()) {
                parse(url);
            }
            return url;
        } catch (IOException wrong) {
            throw new IllegalArgumentException(URL_FORM, wrong);
        }
    }

    private static Matcher parse(String url) throws IOException {
        Matcher parts = URL.matcher(url);
        if (parts.matches()) {
            return parts;
        }
        throw new IOException("module.Symple.redis must be " + URL_FORM);
    }

    private static Socket secure(Socket plain, String host, int port) throws IOException {
        SSLSocket socket =
                (SSLSocket) ((SSLSocketFactory) SSLSocketFactory.getDefault()).createSocket(plain, host, port, true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        return socket;
    }

    private static Optional<String> call(Link link, String... words) throws IOException {
        StringBuilder request = new StringBuilder("*" + words.length + "\r\n");
        for (String word : words) {
            request.append("$" + word.getBytes(StandardCharsets.UTF_8).length + "\r\n" + word + "\r\n");
        }
        link.socket().getOutputStream().write(request.toString().getBytes(StandardCharsets.UTF_8));
        String line = readLine(link.input());
        if (line.startsWith("+") || line.equals("$-1")) {
            return Optional.empty();
        }
        if (!line.matches("\\$\\d{1,9}")) {
            // Only its first word, since the rest may quote the key.
            throw new IOException("it answered " + words[0] + " with " + line.split(" ", 2)[0]);
        }
        int length = Integer.parseInt(line.substring(1));
        if (length > MAX_VALUE) {
            throw new IOException("a session may have " + MAX_VALUE + " bytes");
        }
        byte[] value = link.input().readNBytes(length);
        readLine(link.input());
        return Optional.of(new String(value, StandardCharsets.UTF_8));
    }

    private static String readLine(InputStream input) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = input.read(); next != '\n'; next = input.read()) {
            if (next < 0 || line.length() > MAX_LINE) {
                throw new EOFException("its answer broke off");
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }

    private void hangUp() {
        Link old = link;
        link = null;
        try {
            if (old != null) {
                old.socket().close();
            }
        } catch (IOException e) {
            // It is gone either way.
        }
    }

    @Override
    public void close() {
        closed = true;
        worker.shutdownNow();
        hangUp();
    }
}
