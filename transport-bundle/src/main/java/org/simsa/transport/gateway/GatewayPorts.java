package org.simsa.transport.gateway;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.simsa.net.Gateway;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.Network;
import org.simsa.transport.listener.Listener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a port open for each name that some {@link Gateway} has. Two versions overlap while a bundle is replaced. */
public final class GatewayPorts {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    private static final long RETRY_MILLIS = 1000;

    private record Open(GatewayPort port, Listener listener) {}

    /** A gateway that could not say what port it wants. */
    private record Unusable(Gateway gateway, Listeners.Port status) {}

    private final List<GuardedGateway> gateways = new ArrayList<>();
    private final List<Unusable> unusable = new CopyOnWriteArrayList<>();
    private final Map<String, Open> open = new HashMap<>();
    private final ScheduledExecutorService retries =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("port-retry", true));
    private final List<Listener> listeners;
    private final Listener.Resources resources;
    private final Guard guard;

    public GatewayPorts(List<Listener> listeners, Listener.Resources resources, Guard guard) {
        this.listeners = listeners;
        this.resources = resources;
        this.guard = guard;
    }

    public void add(Gateway gateway, Settings settings) {
        try {
            add(GuardedGateway.of(gateway, settings, guard), settings);
        } catch (ForeignFailure failure) {
            String type = gateway.getClass().getName();
            String problem =
                    "The gateway " + type + " has no port: asked to describe it, it " + failure.predicate() + ".";
            LOG.error("{}", problem, failure);
            unusable.add(new Unusable(
                    gateway,
                    new Listeners.Port(type, resources.address().getHostAddress(), 0, false, 0, problem, type)));
        }
    }

    private synchronized void add(GuardedGateway gateway, Settings settings) {
        gateways.add(gateway);
        Open known = open.get(gateway.name);
        if (known != null) {
            known.port().use(gateway);
            return;
        }
        GatewayPort port = new GatewayPort(gateway, resources.network(), resources.origins());
        Listener.Protocol protocol = new Listener.Protocol(
                gateway.name, gateway.portKey, gateway.port, port::module, Listener.CLIENT_SEND_BUFFER, port::open);
        Listener listener = new Listener(protocol, resources, settings);
        Open fresh = new Open(port, listener);
        open.put(gateway.name, fresh);
        try {
            listener.open();
        } catch (AdminException failure) {
            LOG.error(
                    "{} has no port of its own. {} It is tried again every second.",
                    gateway.module,
                    failure.getMessage());
            retryLater(fresh);
        }
        listeners.add(listener);
    }

    private void retryLater(Open wanted) {
        if (!retries.isShutdown()) {
            retries.schedule(() -> retry(wanted), RETRY_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    private synchronized void retry(Open wanted) {
        if (retries.isShutdown() || !open.containsValue(wanted)) {
            return;
        }
        try {
            wanted.listener().open();
            LOG.info("{} has its port now", wanted.port().module());
        } catch (AdminException stillTaken) {
            // The listener's status tells why.
        } finally {
            if (!wanted.listener().isOpen()) {
                retryLater(wanted);
            }
        }
    }

    public synchronized void stopRetrying() {
        retries.shutdownNow();
    }

    public List<Listeners.Port> unusable() {
        return unusable.stream().map(Unusable::status).toList();
    }

    /** Gateways are told apart by identity, since their {@code equals} is foreign code too. */
    @SuppressWarnings("ReferenceEquality")
    public synchronized void remove(Gateway gateway) {
        unusable.removeIf(each -> each.gateway() == gateway);
        gateways.stream().filter(each -> each.guards(gateway)).findFirst().ifPresent(this::withdraw);
    }

    private void withdraw(GuardedGateway gateway) {
        gateways.remove(gateway);
        Open current = open.get(gateway.name);
        Optional<GuardedGateway> newest = gateways.stream()
                .filter(other -> other.name.equals(gateway.name))
                .reduce((older, newer) -> newer);
        if (current != null && newest.isPresent()) {
            current.port().use(newest.get());
        } else if (current != null) {
            open.remove(gateway.name);
            listeners.remove(current.listener());
            current.listener().close().join();
            Network network = resources.network();
            network.thread().call(() -> network.closeAllOn(gateway.name)).join();
        }
    }
}
