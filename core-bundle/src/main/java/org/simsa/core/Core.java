package org.simsa.core;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.simsa.core.delivery.HostAdvice;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.directory.LocalDirectory;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.recording.RecordingStore;
import org.simsa.core.routing.LocalRouter;
import org.simsa.core.storage.StoreHolder;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.Cluster;
import org.simsa.spi.replay.Recordings;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** The whole core, without OSGi or sockets. */
public final class Core {
    private final Router router;
    private final Hosting hosting;
    private final Recordings recordings;
    private final StoreHolder storage = new StoreHolder();
    private final Administration administration;
    private final AtomicReference<Settings> settings;

    public Core(RouterThread thread, Settings initial) {
        this(thread, initial, new LocalDirectory(initial.get(HostingSettings.ORDER)));
    }

    Core(RouterThread thread, Settings initial, Directory directory) {
        this(thread, new AtomicReference<>(initial), directory, Optional.empty());
    }

    private Core(
            RouterThread thread, AtomicReference<Settings> settings, Directory directory, Optional<Cluster> cluster) {
        this.settings = settings;
        Supplier<Settings> current = () -> requireNonNull(settings.get());
        recordings = new RecordingStore(current);
        LocalRouter local = new LocalRouter(directory, thread, current);
        hosting = new Hosting(new HostServices(
                new RouterAccess(this::router, Optional.of(recordings)),
                thread,
                current,
                storage,
                cluster.map(Cluster::placement),
                HostAdvice.FOR_THE_SERVER));
        router = cluster.map(joined -> joined.start(local, hosting.standbys())).orElse(local);
        administration = new CoreAdministration(local, router, hosting, thread, current, cluster);
    }

    /** A core that is one node of a cluster. */
    static Core joining(Cluster.Joiner joiner, RouterThread thread, Settings initial, MidHistory mids) {
        AtomicReference<Settings> settings = new AtomicReference<>(initial);
        Cluster cluster = joiner.join(thread, () -> requireNonNull(settings.get()), mids);
        return new Core(thread, settings, cluster.directory(), Optional.of(cluster));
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

    public Recordings recordings() {
        return recordings;
    }

    public StoreHolder storage() {
        return storage;
    }

    public Administration administration() {
        return administration;
    }
}
