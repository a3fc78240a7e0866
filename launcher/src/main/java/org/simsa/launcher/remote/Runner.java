package org.simsa.launcher.remote;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.core.Core;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.hosting.ModuleSource;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hosts one module in a core of its own, and joins that core to a server as an alien module. */
final class Runner {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.run");
    private static final int GOODBYE_SECONDS = 10;

    private final RouterThread thread = new PlainRouterThread();
    private final MirrorDirectory directory = new MirrorDirectory(this::reach);
    private final ServerReader inflow = new ServerReader(thread);

    private final Map<String, RemoteModuleProxy> remoteModules = new HashMap<>();
    private final RemoteServer server;
    private final Router router;
    private final Hosting hosting;
    private final String name;
    private volatile @Nullable ServerWriter outflow;

    Runner(RemoteServer server, Settings settings, String name) {
        this.server = server;
        this.name = name;
        Core broker = new Core(thread, settings, directory);
        broker.storage().provide(new RunnerValues());
        router = broker.router();
        hosting = broker.hosting();
    }

    /** Starts the module, or swaps it for a new version. False if that failed, and the log then says why. */
    boolean start(ModuleSource source) {
        return hosting.offer(source)
                .handle((started, failure) -> failure == null)
                .join();
    }

    /** Serves the clients of one session with the server, until it has ended and the module is done with them. */
    void serve(ResumingConnection wire) throws InterruptedException {
        ServerWriter out = new ServerWriter(wire, thread);
        outflow = out;
        RemoteClients clients = new RemoteClients(
                inflow,
                out,
                (join, client) -> directory.withId(
                        join.number("ID"), () -> router.connectGuest(join.field("NAME"), name, client)),
                () -> router.rooms(
                        directory.module(name).map(Directory.ModuleEntry::mid).orElse(0)));
        inflow.pump(wire, clients::hear);
        thread.call(clients::leaveAll).join().join();
    }

    /** Asks the server for another module, and gives it a stand-in here. The router waits for the answer. */
    private boolean reach(String wanted) {
        String folded = Names.fold(wanted);
        if (folded.equals(Names.fold(name))) {
            return true;
        }
        try {
            Optional<Directory.ModuleEntry> found = server.modules().stream()
                    .filter(module -> Names.fold(module.name()).equals(folded))
                    .findFirst();
            found.ifPresent(module -> remoteModules
                    .computeIfAbsent(folded, absent -> standInFor(module))
                    .setRemoteMid(module.mid()));
            return found.isPresent();
        } catch (IOException e) {
            LOG.warn("{}", server.failure(e).getMessage());
            return false;
        }
    }

    private RemoteModuleProxy standInFor(Directory.ModuleEntry module) {
        RemoteModuleProxy remoteModule = new RemoteModuleProxy(server, thread);
        router.connectModule(module.name(), module.type(), OptionalInt.empty(), remoteModule);
        return remoteModule;
    }

    /** Stops the module, and passes its last words on. */
    void stop() {
        hosting.stopAll()
                .thenRunAsync(() -> Optional.ofNullable(outflow).ifPresent(ServerWriter::quit), thread)
                .orTimeout(GOODBYE_SECONDS, TimeUnit.SECONDS)
                .exceptionally(late -> null)
                .join();
    }
}
