package org.simsa.core;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.simsa.core.directory.LocalDirectory;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.hosting.Platform;
import org.simsa.core.hosting.Storage;
import org.simsa.core.routing.LocalRouter;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.Cluster;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** The whole core, without OSGi or sockets. */
public final class Broker {
    private final Router router;
    private final Hosting hosting;
    private final Storage storage = new Storage();
    private final Administration administration;
    private final AtomicReference<Settings> settings;

    public Broker(RouterThread thread, Settings initial) {
        this(thread, initial, new LocalDirectory(initial.get(HostingSettings.ORDER)));
    }

    public Broker(RouterThread thread, Settings initial, Directory directory) {
        this(thread, new AtomicReference<>(initial), directory, Optional.empty());
    }

    private Broker(
            RouterThread thread, AtomicReference<Settings> settings, Directory directory, Optional<Cluster> cluster) {
        this.settings = settings;
        Supplier<Settings> current = () -> requireNonNull(settings.get());
        LocalRouter local = new LocalRouter(directory, thread, current);
        hosting = new Hosting(new Platform(this::router, thread, current, storage, cluster.map(Cluster::placement)));
        router = cluster.map(joined -> joined.start(local, hosting.standbys())).orElse(local);
        administration = new CoreAdministration(local, router, hosting, thread, current, cluster);
    }

    /** A broker that is one node of a cluster. */
    static Broker joining(Cluster.Joiner joiner, RouterThread thread, Settings initial, MidHistory mids) {
        AtomicReference<Settings> settings = new AtomicReference<>(initial);
        Cluster cluster = joiner.join(thread, () -> requireNonNull(settings.get()), mids);
        return new Broker(thread, settings, cluster.directory(), Optional.of(cluster));
    }

    public void update(Settings changed) {
        settings.set(changed);
    }

    public Router router() {
        return router;
    }

    public Hosting hosting() {
        return hosting;
    }

    public Storage storage() {
        return storage;
    }

    public Administration administration() {
        return administration;
    }
}
