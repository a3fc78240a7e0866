package org.simsa.transport.listener;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.HeapWatch;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.socket.MeasuredTls;
import org.simsa.transport.socket.MemoryMeter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The TLS identity in force. It follows its files, and keeps the last good pair while they are broken. */
public final class Certificates implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");

    private final Path home;
    private final Supplier<Settings> settings;
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("tls-watch", true));
    /** Leaves a core to the router. Each connection has one task here at most, which bounds the queue. */
    private final ExecutorService handshakes = Executors.newFixedThreadPool(
            Math.max(1, Runtime.getRuntime().availableProcessors() - 1),
            new DefaultThreadFactory("tls-handshake", true));

    private volatile @Nullable TlsIdentity identity;
    private volatile String failure = "";
    private List<Object> seen = List.of();
    private String lastWarning = "";

    public Certificates(Path home, Supplier<Settings> settings) {
        this.home = home;
        this.settings = settings;
    }

    /** Reads the files for the first time, unless that has been done. Throws {@link AdminException}. */
    synchronized void require() {
        if (identity == null) {
            seen = List.of();
            loadIfChanged();
            warnOfExpiry();
            watcher.scheduleWithFixedDelay(this::watch, 1, 1, TimeUnit.SECONDS);
        }
    }

    /** The content is what is compared: a file can become readable, or be replaced, and keep its size and time. */
    private boolean loadIfChanged() {
        TlsFile certificates = read(NetworkSettings.TLS_CERTIFICATE);
        TlsFile keys = certificates.isKeyStore() ? certificates : read(NetworkSettings.TLS_KEY);
        List<Object> now = List.of(certificates.fingerprint(), keys.fingerprint());
        if (now.equals(seen)) {
            return false;
        }
        identity = TlsIdentity.of(certificates, keys);
        seen = now;
        return true;
    }

    private TlsFile read(Setting<String> setting) {
        Settings current = settings.get();
        return new TlsFile(
                home.resolve(current.get(setting)), setting.key(), current.get(NetworkSettings.TLS_PASSWORD));
    }

    /** The arithmetic of handshakes has threads of its own, since on the router thread it would stall every client. */
    MeasuredTls newHandler(ByteBufAllocator allocator, MemoryMeter meter) {
        return new MeasuredTls(requireNonNull(identity).context().newEngine(allocator), meter, handshakes);
    }

    /** An executor never repeats a task that has thrown, so this one must not. */
    private synchronized void watch() {
        try {
            if (loadIfChanged()) {
                LOG.info("New connections get the new TLS certificate");
            }
            failure = "";
        } catch (OutOfMemoryError full) {
            HeapWatch.ranOut();
        } catch (RuntimeException | Error broken) {
            String sentence = "Keeping the old TLS certificate. "
                    + Printable.of(
                            broken instanceof AdminException ? String.valueOf(broken.getMessage()) : broken.toString());
            if (!sentence.equals(failure)) {
                LOG.warn("{}", sentence);
            }
            failure = sentence;
        }
        warnOfExpiry();
    }

    private void warnOfExpiry() {
        String warning = expiry().orElse("");
        if (!warning.isEmpty() && !warning.equals(lastWarning)) {
            LOG.warn("{}", warning);
        }
        lastWarning = warning;
    }

    private Optional<String> expiry() {
        return Optional.ofNullable(identity).flatMap(current -> current.warning(Instant.now()));
    }

    /** Callable from any thread. */
    public List<String> problems() {
        return Stream.concat(Stream.of(failure).filter(text -> !text.isEmpty()), expiry().stream())
                .toList();
    }

    @Override
    public void close() {
        watcher.shutdownNow();
        handshakes.shutdownNow();
    }
}
