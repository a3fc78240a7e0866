package org.simsa.carrier.server;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.simsa.carrier.Carrier;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/**
 * The hosts in other processes that are connected to this server. A student's module under {@code simsa run} stands in
 * for their pushed one of that name: it becomes a worker of the same module, and the other steps aside.
 */
@Component(
        service = RemoteHosts.class,
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class RemoteHosts {
    private final Set<RemoteHost> hosts = new HashSet<>();
    private final Router router;
    private final RouterThread thread;
    private volatile Settings settings;

    @Activate
    public RemoteHosts(@Reference Router router, @Reference RouterThread thread, Map<String, Object> properties) {
        this.router = router;
        this.thread = thread;
        this.settings = new Settings(properties);
    }

    @Modified
    void settingsChanged(Map<String, Object> properties) {
        settings = new Settings(properties);
    }

    /** Serves the host at the other end, until it is {@link RemoteHost#end ended}. */
    public RemoteHost serve(Carrier carrier, HostRights rights) {
        thread.requireCurrent();
        RemoteHost host = new RemoteHost(this, carrier, rights);
        hosts.add(host);
        carrier.listen(host);
        return host;
    }

    /** Ends each {@code simsa run} that came with this student's token. Callable from any thread but the router's. */
    public void endRunsOf(String student) {
        CompletableFuture.runAsync(
                        () -> List.copyOf(hosts).stream()
                                .filter(host -> !host.rights().isPushed()
                                        && host.rights().owner().equals(student))
                                .forEach(host -> host.fail("has a token that is no longer valid")),
                        thread)
                .join();
    }

    void forget(RemoteHost host) {
        hosts.remove(host);
    }

    void list(RemoteModule module) {
        RemoteModule other =
                counterpartOf(module).filter(RemoteModule::isListed).orElse(null);
        if (other == null) {
            router.connectModule(module.name(), module.type(), OptionalInt.empty(), module);
        } else if (module.rights().isPushed()) {
            module.standBy(other.session().mid());
        } else {
            replace(other, module, other::stepAside);
        }
    }

    /** The module's host has ended it, or has gone. */
    void unlist(RemoteModule module, DisconnectReason reason) {
        Runnable close = () -> module.session().close(reason);
        counterpartOf(module)
                .filter(RemoteModule::standsBy)
                .ifPresentOrElse(pushed -> replace(module, pushed, close), close);
    }

    /** The name is never free meanwhile, and the clients move over when the old worker goes. */
    private void replace(RemoteModule old, RemoteModule next, Runnable removeOld) {
        next.afterAnswer(accepted -> {
            if (accepted || next.rights().isPushed()) {
                removeOld.run();
            }
        });
        router.connectWorker(
                old.name(), old.session().mid(), OptionalInt.of(old.session().key()), next);
    }

    /** The same student's module of that name: the pushed one for a run, and a run for the pushed one. */
    Optional<RemoteModule> counterpartOf(RemoteModule module) {
        HostRights rights = module.rights();
        return hosts.stream()
                .filter(host ->
                        !rights.owner().isEmpty() && host.rights().owner().equals(rights.owner()))
                .filter(host -> host.rights().isPushed() != rights.isPushed())
                .flatMap(RemoteHost::modules)
                .filter(other -> Names.fold(other.name()).equals(Names.fold(module.name())))
                .findFirst();
    }

    public Router router() {
        return router;
    }

    public RouterThread thread() {
        return thread;
    }

    Settings settings() {
        return settings;
    }
}
