package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetectorFactory;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.simsa.api.SimsaModule;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.core.Core;
import org.simsa.core.versions.ModuleSource;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.Settings;

/** The real core and transport on free ports, in this process, where Netty's leak detector can watch them. */
final class InProcessServer implements AutoCloseable {
    private static final List<String> LEAKS = new CopyOnWriteArrayList<>();

    static {
        ResourceLeakDetectorFactory.setResourceLeakDetectorFactory(new ResourceLeakDetectorFactory() {
            @Override
            @SuppressWarnings("deprecation")
            public <T> ResourceLeakDetector<T> newResourceLeakDetector(Class<T> type, int interval, long maxActive) {
                return new ResourceLeakDetector<>(type, interval) {
                    @Override
                    protected boolean needReport() {
                        return true;
                    }

                    @Override
                    protected void reportTracedLeak(String resource, String records) {
                        LEAKS.add(records);
                    }

                    @Override
                    protected void reportUntracedLeak(String resource) {
                        LEAKS.add(resource);
                    }
                };
            }
        });
    }

    final NetworkThread thread = new NetworkThread();
    /** For a test whose gateway fails on purpose. */
    boolean expectsServerErrors;

    final Core broker;
    final Ports ports;
    private final Map<String, String> settings = new HashMap<>(
            Map.of("client.port", "0", "module.port", "0", "http.port", "0", "upc.port", "0", "module.order", ""));
    private final List<AutoCloseable> peers = new CopyOnWriteArrayList<>();

    /** Settings are written KEY=VALUE. */
    InProcessServer(Path home, String... given) {
        settings.put("transport.threads", System.getProperty(ServerProcess.SOCKET_THREADS, "0"));
        Settings initial = merge(given);
        broker = new Core(thread, initial);
        ports = new Ports(thread, broker.router(), new RemoteHosts(broker.router(), thread, Map.of()), home, initial);
        ports.open();
    }

    private Settings merge(String... given) {
        Stream.of(given).map(setting -> setting.split("=", 2)).forEach(pair -> settings.put(pair[0], pair[1]));
        return new Settings(settings);
    }

    void set(String... given) {
        Settings changed = merge(given);
        broker.update(changed);
        ports.update(changed);
    }

    int port(String listener) {
        ports.ready().toCompletableFuture().join();
        return ports.ports().stream()
                .filter(port -> port.name().equals(listener))
                .findFirst()
                .orElseThrow()
                .port();
    }

    <T extends AutoCloseable> T closing(T peer) {
        peers.add(peer);
        return peer;
    }

    WirePeer open(String listener) {
        return closing(WirePeer.open(port(listener)));
    }

    WirePeer client(String name, int mid) {
        return open("client").connect(name, mid);
    }

    WirePeer alien(String name, String moreChildren) {
        return open("module").register(name, "TEST", moreChildren);
    }

    /** Sends on a new connection, and returns all that comes back before it ends. */
    List<String> ask(String listener, String frames) {
        return open(listener).send(frames).readToEnd();
    }

    /** Hosts the module and returns its MID. */
    int host(String name, SimsaModule module) {
        broker.hosting().offer(new Source(name, "TEST", "1", 1, name, module)).join();
        return WirePeer.midOf(port("client"), name);
    }

    long disconnects(DisconnectReason reason) {
        return ports.totals().disconnects().getOrDefault(reason, 0L);
    }

    @Override
    public void close() throws Exception {
        for (AutoCloseable peer : peers) {
            peer.close();
        }
        broker.administration().shutdown();
        ports.close();
        long serverErrors = disconnects(DisconnectReason.SERVER_ERROR);
        thread.close();
        // A leak is noticed when its buffer has been collected and another is allocated.
        System.gc();
        thread.allocator.directBuffer(1).release();
        assertThat(LEAKS).isEmpty();
        if (!expectsServerErrors) {
            assertThat(serverErrors).isZero();
        }
    }

    private record Source(String name, String type, String version, long bundleId, String identity, SimsaModule create)
            implements ModuleSource {}
}
