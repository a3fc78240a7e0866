package org.simsa.transport;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.net.Gateway;
import org.simsa.net.WebHandler;
import org.simsa.net.admin.ApiHandler;
import org.simsa.net.admin.Listeners;
import org.simsa.net.admin.NameOwners;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.connection.Network;
import org.simsa.transport.http.HttpConversation;
import org.simsa.transport.http.MainSite;
import org.simsa.transport.http.Origins;
import org.simsa.transport.listener.Certificates;
import org.simsa.transport.listener.Listener;
import org.simsa.transport.simsa.ClientConversation;
import org.simsa.transport.simsa.ModuleAdmission;
import org.simsa.transport.simsa.ModuleConversation;
import org.simsa.transport.simsa.ModuleSecret;
import org.simsa.transport.socket.SocketThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens and closes the server's ports. */
public final class Ports implements Listeners, HealthCheck {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    static final int CLIENT_SEND_BUFFER = 192 * 1024;

    /** Smaller, because a quiet client's message waits behind whatever a flooding one has put in there. */
    private static final int MODULE_SEND_BUFFER = 64 * 1024;

    /** Kept free for jars, logs, the database and the console. */
    private static final int SPARE_DESCRIPTORS = 200;

    private static final long GOODBYE_SECONDS = 2;

    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final Origins origins = new Origins();
    private final MainSite site = new MainSite(origins);
    private final Guard guard = Guard.ofVitalThread();
    private final AtomicReference<@Nullable NameOwners> owners = new AtomicReference<>();
    private final NetworkThread thread;
    private final SocketThreads sockets;
    private final Network network;
    private final ModuleSecret secret;
    private final RemoteHosts hosts;
    private final Certificates certificates;
    private volatile Settings settings;
    private volatile @Nullable GatewayPorts gateways;
    private volatile Listener.@Nullable Resources resources;

    public Ports(NetworkThread thread, Router router, RemoteHosts hosts, Path home, Settings initial) {
        this.hosts = hosts;
        this.thread = thread;
        this.settings = initial;
        this.network = thread.call(() -> new Network(router, thread, thread.allocator(), initial))
                .join();
        int socketThreads = initial.get(NetworkSettings.THREADS)
                .orElse(SocketThreads.countFor(Runtime.getRuntime().availableProcessors()));
        this.sockets = new SocketThreads(socketThreads, thread.group(), thread);
        this.secret = new ModuleSecret(home);
        this.certificates = new Certificates(home, () -> settings);
    }

    /** Opens the three standard ports; {@link #ready} tells how it went. */
    public void open() {
        try {
            Listener.Resources shared = new Listener.Resources(
                    thread.group(), sockets, thread.allocator(), network, certificates, origins, bindAddress());
            secret.update(settings, !shared.address().isLoopbackAddress());
            resources = shared;
            for (Listener.Protocol protocol : List.of(
                    ownPort(
                            "client",
                            NetworkSettings.CLIENT_PORT,
                            CLIENT_SEND_BUFFER,
                            connection -> new ClientConversation(connection, false)),
                    ownPort(
                            "module",
                            NetworkSettings.MODULE_PORT,
                            MODULE_SEND_BUFFER,
                            connection ->
                                    new ModuleConversation(connection, new ModuleAdmission(secret, owners, hosts))),
                    ownPort(
                            "http",
                            NetworkSettings.HTTP_PORT,
                            CLIENT_SEND_BUFFER,
                            connection -> new HttpConversation(connection, site, MainSite.MONITORING_PATHS, false)))) {
                Listener listener = new Listener(protocol, shared, settings);
                listeners.add(listener);
                listener.open();
            }
            gateways = new GatewayPorts(listeners, shared, guard);
            ready.complete(null);
            CompletableFuture.runAsync(this::keepDescriptorsSpare);
        } catch (AdminException failure) {
            ready.completeExceptionally(failure);
        }
    }

    private Listener.Protocol ownPort(
            String name, Setting<Integer> port, int sendBuffer, Function<Connection, Conversation> opening) {
        return new Listener.Protocol(name, port.key(), settings.port(port), () -> "", sendBuffer, opening);
    }

    private InetAddress bindAddress() {
        try {
            return InetAddress.getByName(settings.get(NetworkSettings.BIND));
        } catch (UnknownHostException unknown) {
            throw new AdminException(
                    "Cannot listen on '" + settings.get(NetworkSettings.BIND)
                            + "'; give --bind an address of this machine.",
                    unknown);
        }
    }

    private void keepDescriptorsSpare() {
        if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system) {
            long allowed = system.getMaxFileDescriptorCount();
            thread.execute(() -> network.limitDescriptors(Math.max(allowed - SPARE_DESCRIPTORS, allowed / 4)));
        }
    }

    /** Returns when the settings are in force. */
    public void update(Settings changed) {
        settings = changed;
        CompletableFuture.runAsync(() -> network.update(changed), thread).join();
        Listener.Resources shared = resources;
        try {
            secret.update(changed, shared != null && !shared.address().isLoopbackAddress());
        } catch (AdminException failure) {
            LOG.error("{}", failure.getMessage());
        }
    }

    public void addGateway(Gateway gateway) {
        Optional.ofNullable(gateways).ifPresent(ports -> ports.add(gateway, settings));
    }

    public void removeGateway(Gateway gateway) {
        Optional.ofNullable(gateways).ifPresent(ports -> ports.remove(gateway));
    }

    void setOwners(@Nullable NameOwners current) {
        owners.set(current);
    }

    List<ApiHandler> apiHandlers() {
        return site.apiHandlers();
    }

    public void addHandler(WebHandler handler) {
        site.add(handler);
    }

    public void removeHandler(WebHandler handler) {
        site.remove(handler);
    }

    @Override
    public CompletionStage<Void> ready() {
        return ready;
    }

    @Override
    public List<Port> ports() {
        List<Port> unusable =
                Optional.ofNullable(gateways).map(GatewayPorts::unusable).orElse(List.of());
        return thread.call(() -> Stream.concat(listeners.stream().map(Listener::status), unusable.stream())
                        .toList())
                .join();
    }

    @Override
    public List<Problem> problems() {
        return Stream.concat(
                        certificates.problems().stream().map(sentence -> new Problem("tls", "TLS", sentence, false)),
                        origins.problems(settings).stream()
                                .map(sentence -> new Problem("origin", "http.origins", sentence, false)))
                .toList();
    }

    @Override
    public Totals totals() {
        return thread.call(network::totals).join();
    }

    @Override
    public long bufferedBytes() {
        return thread.call(network.budget()::used).join();
    }

    @Override
    public void close() {
        Optional.ofNullable(gateways).ifPresent(GatewayPorts::stopRetrying);
        listeners.forEach(Listener::close);
        thread.call(network::closeAll)
                .thenCompose(gone -> gone)
                .copy()
                .completeOnTimeout(null, GOODBYE_SECONDS, TimeUnit.SECONDS)
                .join();
        sockets.close();
        site.close();
        certificates.close();
        guard.close();
    }
}
