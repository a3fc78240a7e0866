package org.simsa.shell.port;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.felix.service.command.CommandProcessor;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.simsa.settings.PrivateFiles;
import org.simsa.shell.gogo.CommandRegistry;
import org.simsa.shell.lifecycle.Consoles;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens on loopback, whatever {@code bind} says, and admits those who can read the token in the home. */
@Component(immediate = true, configurationPid = Settings.PID, configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class ConsolePort implements Consoles {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.console");
    private static final int MAX_CONSOLES = 16;
    private static final int MAX_WAITING = 16;
    private static final int MAX_TOKEN_LINE = 128;
    private static final Duration TOKEN_TIME = Duration.ofSeconds(5);
    private static final Duration CLOSE_TIME = Duration.ofSeconds(2);
    private static final int FAREWELL_SECONDS = 1;

    private final CommandProcessor gogo;
    private final CommandRegistry commands;
    private final Path tokenFile;
    private final Path portFile;
    private final ServerSocket listener = new ServerSocket();
    private final String token = newToken();
    private final BlockingDeque<Socket> waiting = new LinkedBlockingDeque<>();
    private final Set<ConsoleSession> sessions = ConcurrentHashMap.newKeySet();
    private final Semaphore places = new Semaphore(MAX_CONSOLES);
    private final AtomicInteger lastNumber = new AtomicInteger();
    private final Thread acceptor = VitalThreads.named("simsa-console-port").newThread(this::accept);
    private Optional<String> problem = Optional.empty();

    @Activate
    public ConsolePort(
            BundleContext context,
            Map<String, Object> properties,
            @Reference CommandProcessor gogo,
            @Reference CommandRegistry commands)
            throws IOException {
        this.gogo = gogo;
        this.commands = commands;
        Path home = Path.of(context.getProperty(Settings.HOME_PROPERTY));
        tokenFile = home.resolve("etc/admin.token");
        portFile = home.resolve("data/admin.port");
        int port = new Settings(properties).port(NetworkSettings.ADMIN_PORT);
        try {
            listener.bind(new InetSocketAddress("127.0.0.1", port));
        } catch (IOException e) {
            problem = Optional.of("The console cannot listen on port " + port + " (" + e.getMessage()
                    + "). Move all ports with --port-offset N, or this one with --set admin.port=N.");
            return;
        }
        PrivateFiles.write(tokenFile, (token + "\n").getBytes(US_ASCII));
        PrivateFiles.write(portFile, (port() + "\n").getBytes(US_ASCII));
        acceptor.start();
    }

    /** The port cannot move while the server runs. Without this method, any change of settings would close it. */
    @Modified
    void settingsChanged() {}

    private static String newToken() {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                // The longest wait gives way, so that silent connections cannot keep the administrator out.
                if (waiting.size() >= MAX_WAITING) {
                    closeQuietly(waiting.pollFirst());
                }
                waiting.add(socket);
                new Thread(() -> serve(socket), "simsa-console").start();
            } catch (IOException e) {
                // Closed, or out of file descriptors, in which case some may be free soon.
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            socket.setTcpNoDelay(true);
            LineInput input = new LineInput(socket);
            ConsoleWriter replies = new ConsoleWriter(socket);
            boolean admitted = givesToken(input, replies);
            waiting.remove(socket);
            if (admitted && places.tryAcquire()) {
                converse(input, replies);
            } else if (admitted) {
                replies.send("bye", MAX_CONSOLES + " consoles are open, which is the limit. Close one.");
            }
        } catch (IOException e) {
            LOG.debug("A console connection ended: {}", e.toString());
        } finally {
            waiting.remove(socket);
        }
    }

    private boolean givesToken(LineInput input, ConsoleWriter replies) throws IOException {
        String line;
        try {
            line = input.readWithin(TOKEN_TIME, MAX_TOKEN_LINE);
        } catch (SocketTimeoutException e) {
            replies.send(
                    "bye",
                    "No token came within " + TOKEN_TIME.toSeconds() + " s. Use 'simsa admin', which supplies it.");
            return false;
        }
        boolean http = line != null && line.matches("[A-Z]+ \\S+ HTTP/.*");
        if (line == null || http) {
            return false;
        }
        if (MessageDigest.isEqual(line.strip().getBytes(UTF_8), token.getBytes(UTF_8))) {
            return true;
        }
        LOG.warn("Refused a console connection with a wrong token");
        replies.send(
                "bye", "That is not the token in this server's etc/admin.token. Use 'simsa admin', which supplies it.");
        return false;
    }

    private void converse(LineInput input, ConsoleWriter replies) {
        ConsoleSession session =
                new ConsoleSession("console " + lastNumber.incrementAndGet(), input, replies, gogo, commands);
        sessions.add(session);
        try {
            session.run();
        } finally {
            sessions.remove(session);
            places.release();
        }
    }

    @Override
    public int port() {
        return listener.getLocalPort();
    }

    @Override
    public Optional<String> problem() {
        return problem;
    }

    @Override
    @Deactivate
    public synchronized void close() {
        if (listener.isClosed()) {
            return;
        }
        stopListening();
        closeQuietly(() -> Files.deleteIfExists(portFile));
        closeQuietly(() -> Files.deleteIfExists(tokenFile));
        waiting.forEach(ConsolePort::closeQuietly);
        // Each on a thread of its own, because writing to a console that does not read blocks.
        CompletableFuture<?>[] farewells = sessions.stream()
                .map(session -> CompletableFuture.runAsync(session::sayFarewell, work -> new Thread(work).start()))
                .toArray(CompletableFuture<?>[]::new);
        CompletableFuture.allOf(farewells)
                .completeOnTimeout(null, FAREWELL_SECONDS, TimeUnit.SECONDS)
                .join();
        sessions.forEach(ConsoleSession::end);
    }

    /** The system gives the port up only when the thread that waits on it has woken. */
    private void stopListening() {
        closeQuietly(listener);
        // Cuts short its rest after a failure to accept.
        acceptor.interrupt();
        try {
            acceptor.join(CLOSE_TIME.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static void closeQuietly(@Nullable Closeable resource) {
        try {
            if (resource != null) {
                resource.close();
            }
        } catch (IOException e) {
            LOG.debug("Closing failed: {}", e.toString());
        }
    }
}
