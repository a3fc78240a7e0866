package org.simsa.transport;

import static java.util.Objects.requireNonNull;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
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
import org.simsa.transport.gateway.GatewayPorts;
import org.simsa.transport.http.MainSite;
import org.simsa.transport.http.Origins;
import org.simsa.transport.listener.Certificates;
import org.simsa.transport.listener.Listener;
import org.simsa.transport.simsa.ClientConversation;
import org.simsa.transport.simsa.ModuleAdmission;
import org.simsa.transport.simsa.ModuleSecret;
import org.simsa.transport.socket.SocketThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens and closes the server's ports, and takes the services that other bundles add to them. */
@Component(
        service = {},
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class Ports implements Listeners, HealthCheck {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");

    /** Kept free for jars, logs, the database and the console. */
    private static final int SPARE_DESCRIPTORS = 200;

    private static final long GOODBYE_SECONDS = 2;

    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final Origins origins = new Origins();
    private final MainSite site;
    private final Guard guard = Guard.ofVitalThread();

    private final NetworkThread thread;
    private final SocketThreads sockets;
    private final Network network;
    private final ModuleSecret secret;
    private final ModuleAdmission admission;
    private final Certificates certificates;
    private volatile Settings settings;
    private volatile @Nullable GatewayPorts gateways;
    private volatile Listener.@Nullable Resources resources;

    private @Nullable ServiceRegistration<?> registration;

    /** It registers itself once it listens, since some of the services that it takes need it first. */
    @Activate
    public Ports(
            BundleContext context,
            @Reference NetworkThread thread,
            @Reference Router router,
            @Reference RemoteHosts hosts,
            Map<String, Object> properties) {
        this(thread, router, hosts, Path.of(context.getProperty(Settings.HOME_PROPERTY)), new Settings(properties));
        open();
        String[] services = {Listeners.class.getName(), HealthCheck.class.getName()};
        registration = context.registerService(services, this, null);
    }

    Ports(NetworkThread thread, Router router, RemoteHosts hosts, Path home, Settings initial) {

        this.thread = thread;
        this.settings = initial;
        this.site = new MainSite(origins, home);
        this.network = thread.call(() -> new Network(router, thread, thread.allocator, initial))
                .join();
        int socketThreads = initial.get(NetworkSettings.THREADS)
                .orElse(SocketThreads.countFor(Runtime.getRuntime().availableProcessors()));
        this.sockets = new SocketThreads(socketThreads, thread.group(), thread);
        this.secret = new ModuleSecret(home);
        this.admission = new ModuleAdmission(secret, hosts);
        this.certificates = new Certificates(home, () -> settings);
    }

    @Modified
    void settingsChanged(Map<String, Object> properties) {
        update(new Settings(properties));
    }

    @Deactivate
    void deactivate() {
        requireNonNull(registration).unregister();
        close();
    }

    /** Opens the three standard ports; {@link #ready} tells how it went. */
    public void open() {
        try {
            Listener.Resources shared = new Listener.Resources(
                    thread.group(), sockets, thread.allocator, network, certificates, origins, bindAddress());
            secret.update(settings, !shared.address().isLoopbackAddress());
            resources = shared;
            Function<Connection, Conversation> client = connection -> new ClientConversation(connection, false);
            listen("client", NetworkSettings.CLIENT_PORT, Listener.CLIENT_SEND_BUFFER, client);
            listen("module", NetworkSettings.MODULE_PORT, Listener.MODULE_SEND_BUFFER, admission::open);
            listen("http", NetworkSettings.HTTP_PORT, Listener.CLIENT_SEND_BUFFER, site::open);
            gateways = new GatewayPorts(listeners, shared, guard);
            ready.complete(null);
            CompletableFuture.runAsync(this::keepDescriptorsSpare);
        } catch (AdminException failure) {
            ready.completeExceptionally(failure);
        }
    }

    private void listen(
            String name, Setting<Integer> port, int sendBuffer, Function<Connection, Conversation> opening) {
        Listener.Protocol protocol =
                new Listener.Protocol(name, port.key(), settings.port(port), () -> "", sendBuffer, opening);
        Listener listener = new Listener(protocol, requireNonNull(resources), settings);
        listeners.add(listener);
        listener.open();
    }

    private InetAddress bindAddress() {
        String name = settings.get(NetworkSettings.BIND);
        try {
            return InetAddress.getByName(name);
        } catch (UnknownHostException unknown) {
            throw new AdminException(
                    "Cannot listen on '" + name + "'; give --bind an address of this machine.", unknown);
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

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    public void addGateway(Gateway gateway) {
        Optional.ofNullable(gateways).ifPresent(ports -> ports.add(gateway, settings));
    }

    public void removeGateway(Gateway gateway) {
        Optional.ofNullable(gateways).ifPresent(ports -> ports.remove(gateway));
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void setOwners(NameOwners owners) {
        admission.setOwners(owners);
    }

    void unsetOwners(NameOwners owners) {
        admission.setOwners(null);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addApi(ApiHandler handler) {
        site.apiHandlers().add(handler);
    }

    void removeApi(ApiHandler handler) {
        site.apiHandlers().remove(handler);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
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
        List<Problem> problems = new ArrayList<>();
        certificates.problems().forEach(text -> problems.add(new Problem("tls", "TLS", text, false)));
        origins.problems(settings).forEach(text -> problems.add(new Problem("origin", "http.origins", text, false)));
        return problems;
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
        CompletableFuture.allOf(listeners.stream().map(Listener::close).toArray(CompletableFuture<?>[]::new))
                .join();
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
