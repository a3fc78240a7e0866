package org.simsa.carrier.server;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.simsa.carrier.Carrier;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.replay.Recordings;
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
    private final Map<String, List<RemoteModule>> modulesByOwner = new HashMap<>();
    private final Router router;
    private final RouterThread thread;
    private volatile Settings settings;
    private @Nullable Recordings recordings;

    @Activate
    public RemoteHosts(@Reference Router router, @Reference RouterThread thread, Map<String, Object> properties) {
        this.router = router;
        this.thread = thread;
        this.settings = new Settings(properties);
    }

    @Modified
    void settingsChanged(Map<String, Object> properties) {
        settings = new Settings(properties);
        thread.execute(() -> hosts.forEach(RemoteHost::tellWhatToRecord));
    }

    @Reference
    void setRecordings(Recordings service) {
        recordings = service;
    }

    /** The server's, which hold those of these hosts too. */
    public Optional<Recordings> recordings() {
        return Optional.ofNullable(recordings);
    }

    /** Serves the host at the other end, until it is {@link RemoteHost#end ended}. */
    public RemoteHost serve(Carrier carrier, HostRights rights) {
        thread.requireCurrent();
        RemoteHost host = new RemoteHost(this, carrier, rights);
        hosts.add(host);
        carrier.listen(host);
        return host;
    }

    /** Ends each {@code simsa run} that came with the token of one of these students. Callable from any thread but the router's. */
    public void endRunsOf(Set<String> students) {
        CompletableFuture.runAsync(
                        () -> List.copyOf(hosts).stream()
                                .filter(host -> !host.rights().isPushed()
                                        && students.contains(host.rights().owner()))
                                .forEach(host -> host.fail("has a token that is no longer valid")),
                        thread)
                .join();
    }

    /** Whether the student has a pushed module of this name, awake or asleep. Callable from any thread but the router's. */
    public boolean isPushed(String student, String module) {
        return thread.call(() -> find(student, true, module).isPresent()).join();
    }

    void forget(RemoteHost host) {
        hosts.remove(host);
    }

    /**
     * Makes these the student's modules that are listed though no host runs them. One that a host does run stays as it is.
     *
     * @param types by listed name
     */
    public void listAsleep(HostRights student, Map<String, String> types) {
        for (RemoteModule module : asleep(student)) {
            Optional.ofNullable(types.get(module.name()))
                    .ifPresentOrElse(module::retype, () -> module.end(DisconnectReason.MODULE_ENDED));
        }
        types.forEach((name, type) -> {
            if (find(student.owner(), true, name).isEmpty()) {
                list(new RemoteModule(this, student, name, type));
            }
        });
    }

    /** Whether clients wait for one of the student's modules to wake. */
    public boolean isAwaited(HostRights student) {
        return asleep(student).stream().anyMatch(RemoteModule::hasClients);
    }

    /** Tells those clients why it does not. */
    public void refuseWaiting(HostRights student, String reason) {
        asleep(student).forEach(module -> module.refuseClients(reason));
    }

    private List<RemoteModule> asleep(HostRights student) {
        thread.requireCurrent();
        return modulesOf(student.owner()).filter(RemoteModule::isAsleep).toList();
    }

    private Stream<RemoteModule> modulesOf(String owner) {
        return modulesByOwner.getOrDefault(owner, List.of()).stream();
    }

    void forget(RemoteModule module) {
        modulesByOwner.computeIfPresent(module.rights().owner(), (owner, modules) -> {
            modules.remove(module);
            return modules.isEmpty() ? null : modules;
        });
    }

    void list(RemoteModule module) {
        if (!module.rights().owner().isEmpty()) {
            modulesByOwner
                    .computeIfAbsent(module.rights().owner(), first -> new ArrayList<>())
                    .add(module);
        }
        RemoteModule other =
                counterpartOf(module).filter(RemoteModule::isListed).orElse(null);
        if (other == null) {
            router.connectModule(module.name(), module.type(), OptionalInt.empty(), module);
        } else if (module.isPushed()) {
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
            if (accepted || next.isPushed()) {
                removeOld.run();
            }
        });
        router.connectWorker(
                old.name(), old.session().mid(), OptionalInt.of(old.session().key()), next);
    }

    /** The same student's module of that name: the pushed one for a run, and a run for the pushed one. */
    Optional<RemoteModule> counterpartOf(RemoteModule module) {
        return find(module.rights().owner(), !module.isPushed(), module.name());
    }

    Optional<RemoteModule> find(String owner, boolean pushed, String name) {
        return modulesOf(owner)
                .filter(module ->
                        module.isPushed() == pushed && Names.fold(module.name()).equals(Names.fold(name)))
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
