package org.simsa.launcher.remote;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.client.Endpoint;
import org.simsa.client.ResumingConnection;
import org.simsa.core.Core;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.versions.ModuleSource;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hosts one module in a core of its own, and joins that core to a server as an alien module. */
final class Runner {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.run");
    private static final int GOODBYE_SECONDS = 10;

    private final PlainRouterThread thread = new PlainRouterThread();
    private final MirrorDirectory directory = new MirrorDirectory(this::reach);
    private final ServerReader reader = new ServerReader(thread);

    private final Map<String, RemoteModuleProxy> remoteModules = new HashMap<>();
    private final ServerAddress server;
    private final Router router;
    private final Hosting hosting;
    private final Administration administration;
    private final String name;
    private volatile @Nullable ServerWriter writer;
    private volatile String prefix = "";
    private @Nullable ModuleSource running;

    Runner(ServerAddress server, Settings settings, String name, KeyValues values) {
        this.server = server;
        this.name = name;
        Core core = new Core(thread, settings, directory);
        core.storage().provide(values);
        administration = core.administration();
        router = core.router();
        hosting = core.hosting();
    }

    /** Starts the module, or swaps it for a new version. If that fails, the result and the log say why. */
    synchronized Optional<String> start(ModuleSource source) {
        Optional<String> problem = hosting.offer(source)
                .handle((started, failure) -> Optional.ofNullable(failure).map(Throwable::getMessage))
                .join();
        // The core keeps every source that it was offered, and with it that version's classes.
        Optional.ofNullable(problem.isPresent() ? source : running).ifPresent(hosting::withdraw);
        running = problem.isPresent() ? running : source;
        return problem;
    }

    /** The module is a student's, so it may call that student's others without their prefix. */
    void setPrefix(String ofOwner) {
        prefix = ofOwner;
    }

    /** As the core sees the module. */
    Optional<ModuleStatus> status() {
        return administration.modules().stream().filter(ModuleStatus::hosted).findFirst();
    }

    /** Ends the session with the server, and leaves the module running. */
    void disconnect() {
        thread.execute(() -> Optional.ofNullable(writer).ifPresent(ServerWriter::quit));
    }

    /** Serves the clients of one session with the server, until it has ended and the module is done with them. */
    void serve(ResumingConnection wire) throws InterruptedException {
        ServerWriter out = new ServerWriter(wire, thread);
        writer = out;
        RemoteClients clients = new RemoteClients(
                reader,
                out,
                (join, client) -> directory.withId(
                        join.number("ID"), () -> router.connectGuest(join.field("NAME"), name, client)),
                () -> router.rooms(
                        directory.module(name).map(Directory.ModuleEntry::mid).orElse(0)));
        reader.pump(wire, clients::hear);
        thread.call(clients::leaveAll).join().join();
    }

    /** Asks the server for another module, and gives it a stand-in here. The router waits for the answer. */
    private boolean reach(String wanted) {
        String folded = Names.fold(wanted);
        if (folded.equals(Names.fold(name))) {
            return true;
        }
        try {
            List<Endpoint.Listed> modules = server.endpoint().modules();
            Optional<Endpoint.Listed> found = Stream.of(folded, Names.fold(prefix + wanted))
                    .flatMap(listed -> modules.stream()
                            .filter(module -> Names.fold(module.name()).equals(listed)))
                    .findFirst();
            found.ifPresent(module -> remoteModules
                    .computeIfAbsent(folded, absent -> standInFor(module, wanted))
                    .setRemoteMid(module.mid()));
            return found.isPresent();
        } catch (IOException e) {
            LOG.warn("{}", Printable.of(server.explain(e)));
            return false;
        }
    }

    private RemoteModuleProxy standInFor(Endpoint.Listed module, String wanted) {
        RemoteModuleProxy remoteModule = new RemoteModuleProxy(server, thread);
        router.connectModule(
                module.name().equalsIgnoreCase(wanted) ? module.name() : wanted,
                module.type(),
                OptionalInt.empty(),
                remoteModule);
        return remoteModule;
    }

    /** Stops the module, and passes its last words on. */
    void stop() {
        hosting.stopAll()
                .thenRunAsync(() -> Optional.ofNullable(writer).ifPresent(ServerWriter::quit), thread)
                .orTimeout(GOODBYE_SECONDS, TimeUnit.SECONDS)
                .exceptionally(late -> null)
                .join();
    }

    /** Ends the threads of a runner that has stopped. */
    void close() {
        thread.close();
    }
}
