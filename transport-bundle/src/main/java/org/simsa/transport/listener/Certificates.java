package org.simsa.transport.listener;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.HeapWatch;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The TLS identity in force. It follows its files, and keeps the last good pair while they are broken. */
public final class Certificates implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");

    /** One session is remembered for each this much heap. The JDK would keep 20,480 in any heap. */
    private static final int HEAP_PER_SESSION = 256 * 1024;

    private final Path home;
    private final Supplier<Settings> settings;
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("tls-watch", true));
    private volatile @Nullable SslContext context;
    private String seen = "";
    private String lastFailure = "";

    public Certificates(Path home, Supplier<Settings> settings) {
        this.home = home;
        this.settings = settings;
    }

    /** Reads the files for the first time, unless that has been done. Throws {@link AdminException}. */
    synchronized void require() {
        if (context == null) {
            seen = fingerprint();
            context = load();
            watcher.scheduleWithFixedDelay(this::watch, 1, 1, TimeUnit.SECONDS);
        }
    }

    private SslContext load() {
        SslContext loaded = Pem.serverContext(file(NetworkSettings.TLS_CERTIFICATE), file(NetworkSettings.TLS_KEY));
        loaded.sessionContext().setSessionCacheSize((int) (Runtime.getRuntime().maxMemory() / HEAP_PER_SESSION));
        return loaded;
    }

    SSLEngine newEngine(ByteBufAllocator allocator) {
        return requireNonNull(context).newEngine(allocator);
    }

    /** An executor never repeats a task that has thrown, so this one must not. */
    private synchronized void watch() {
        try {
            reloadIfChanged();
            lastFailure = "";
        } catch (OutOfMemoryError full) {
            HeapWatch.ranOut();
            seen = "";
        } catch (RuntimeException | Error failure) {
            if (!failure.toString().equals(lastFailure)) {
                LOG.warn("Keeping the old TLS certificate. {}", Printable.of(failure.toString()));
            }
            lastFailure = failure.toString();
        }
    }

    private synchronized void reloadIfChanged() {
        String now = fingerprint();
        if (now.equals(seen)) {
            return;
        }
        seen = now;
        try {
            context = load();
            LOG.info("New connections get the new TLS certificate");
        } catch (AdminException broken) {
            LOG.warn("Keeping the old TLS certificate. {}", broken.getMessage());
        }
    }

    private String fingerprint() {
        return Stream.of(NetworkSettings.TLS_CERTIFICATE, NetworkSettings.TLS_KEY)
                .map(setting -> file(setting).toFile())
                .map(file -> file + " " + file.lastModified() + " " + file.length())
                .collect(Collectors.joining("\n"));
    }

    private Path file(Setting<String> setting) {
        return home.resolve(settings.get().get(setting));
    }

    @Override
    public void close() {
        watcher.shutdownNow();
    }
}
