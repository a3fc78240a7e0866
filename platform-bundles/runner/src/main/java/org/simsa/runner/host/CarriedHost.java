package org.simsa.runner.host;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.PlainRouterThread;
import org.simsa.core.delivery.HostAdvice;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.storage.StoreHolder;
import org.simsa.runner.code.ModuleCode;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** The core's host with no router: its modules serve the clients of the server at the other end of a carrier. */
public final class CarriedHost {
    private final PlainRouterThread thread = new PlainRouterThread("host");
    private final ServerEnd server;
    private final Hosting hosting;
    private volatile Settings settings;

    /** @param news is told on the host's thread */
    public CarriedHost(Settings initial, KeyValues values, HostAdvice advice, ServerEnd.News news) {
        StoreHolder storage = new StoreHolder();
        storage.provide(values);
        settings = initial;
        server = new ServerEnd(thread, news, mid -> hosting().kill(mid));
        hosting = new Hosting(new HostServices(server, thread, this::settings, storage, Optional.empty(), advice));
    }

    /** Serves over this transport from now on. Pass the bytes that arrive to the result. */
    public Carrier attach(Carrier.Transport transport) {
        Carrier carrier = new Carrier(thread, transport, () -> Integer.MAX_VALUE);
        thread.call(() -> server.attach(carrier)).join();
        return carrier;
    }

    /** The transport is gone. The clients leave, and the modules go on until there is another. */
    public void detach() {
        CompletableFuture.runAsync(server::detach, thread).join();
    }

    /**
     * Returns when the code serves, in place of the bundles or versions with these ids.
     *
     * @throws AdminException if it does not start; they then go on
     */
    public void start(ModuleCode code, List<Long> replaced, StatePolicy policy) {
        hosting.prepare(code.bundleId(), policy, 1);
        replaced.forEach(old -> hosting.allowReplacing(code.bundleId(), old));
        try {
            hosting.offer(code).join();
        } catch (CompletionException e) {
            remove(code);
            throw new AdminException(String.valueOf(requireNonNull(e.getCause()).getMessage()));
        }
    }

    /** Ends the code's module if that still runs it, and lets go of its classes and its files. */
    public void remove(ModuleCode code) {
        hosting.retire(code.bundleId()).toCompletableFuture().join();
        hosting.withdraw(code);
        code.close();
    }

    public Hosting hosting() {
        return requireNonNull(hosting);
    }

    public RouterThread thread() {
        return thread;
    }

    public Settings settings() {
        return settings;
    }

    public void update(Settings changed) {
        settings = changed;
    }

    /** As {@link ServerEnd#listedSince}. */
    public void setListedSince(Instant time) {
        server.setListedSince(time);
    }
}
