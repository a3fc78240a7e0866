package org.simsa.deploy.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.FrameworkListener;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.weaving.WeavingHook;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.HostedBundles;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.DataFolders;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.GuardedCall;
import org.simsa.spi.guard.LibraryView;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes bundles into and out of the framework. Whatever runs a bundle's own code does so on a thread of its own and
 * is waited for until a deadline only, so every method here returns in bounded time.
 */
public final class Installer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    private final BundleContext context;
    private final HostedBundles hosted;
    private final Supplier<Duration> patience;
    private final Isolation isolation = new Isolation();
    private final Wiring wiring;
    private final Diagnosis diagnosis;
    private final List<ServiceRegistration<?>> hooks;
    private final SetAsideFiles setAside;
    private final Map<Long, Artifact> artifacts = new ConcurrentHashMap<>();
    private final AtomicLong installs = new AtomicLong();
    private final FrameworkListener errorLogger = Installer::logError;

    public Installer(
            BundleContext context,
            HostedBundles hosted,
            ServiceComponentRuntime components,
            SetAsideFiles setAside,
            Supplier<Duration> patience) {
        this.setAside = setAside;
        this.context = context;
        this.hosted = hosted;
        this.patience = patience;
        this.wiring = new Wiring(context, isolation);
        this.diagnosis = new Diagnosis(components, wiring);
        this.hooks = List.of(
                isolation.register(context),
                context.registerService(WeavingHook.class, new Weaver(artifacts), null),
                new LocationUrls(context, artifacts).register());
        context.addFrameworkListener(errorLogger);
        LibraryView.setLibraries(wiring::libraryLoaders);
        hosted.setSuspectListener((bundleId, reason) ->
                Optional.ofNullable(artifacts.get(bundleId)).ifPresent(artifact -> setAside.add(artifact, reason)));
    }

    /** What goes wrong while a bundle is uninstalled, such as its activator's stop, is an event and not an exception. */
    private static void logError(FrameworkEvent event) {
        if (event.getType() != FrameworkEvent.ERROR) {
            return;
        }
        String location = Printable.of(event.getBundle().getLocation());
        ForeignFailure failure = ForeignFailure.of(event.getThrowable());
        if (event.getThrowable() instanceof BundleException e && e.getType() == BundleException.RESOLVE_ERROR) {
            LOG.warn("Felix cannot resolve {} again: {}", location, failure.toString());
        } else {
            LOG.warn("Felix reports an error in {}", location, failure);
        }
    }

    /** Gives each deployed bundle a folder below this one for its data files, the same for all its versions. */
    public void keepDataFilesIn(Path parent) {
        DataFolders.set(bundleId ->
                Optional.ofNullable(artifacts.get(bundleId)).map(artifact -> parent.resolve(artifact.lastingName())));
    }

    public Wiring wiring() {
        return wiring;
    }

    public SetAsideFiles setAside() {
        return setAside;
    }

    public Diagnosis diagnosis() {
        return diagnosis;
    }

    /** Uninstalls what an earlier run of the deployer left in the framework. */
    public void removeLeftovers() {
        Stream.of(context.getBundles()).filter(InstalledBundle::isDeployed).forEach(this::uninstall);
    }

    /** Installs beside the bundles that it is to replace, without starting it. */
    public InstalledBundle install(String fileName, Artifact artifact, List<InstalledBundle> replaced)
            throws DeployException {
        for (Bundle other : context.getBundles()) {
            if (!InstalledBundle.isDeployed(other) && artifact.symbolicName().equals(other.getSymbolicName())) {
                throw new DeployException("it is a copy of " + other.getSymbolicName()
                        + ", which is part of the server, so it is not used. Delete the file.");
            }
        }
        Bundle bundle;
        try (InputStream in = Files.newInputStream(artifact.file())) {
            bundle = context.installBundle(Deployments.LOCATION + fileName + "#" + installs.incrementAndGet(), in);
        } catch (IOException | BundleException e) {
            throw new DeployException("it cannot be installed: " + Printable.of(String.valueOf(e.getMessage())));
        }
        artifacts.put(bundle.getBundleId(), artifact);
        if (replaced.isEmpty()) {
            // At once, so that libraries that need each other can resolve together.
            isolation.offer(bundle);
        } else {
            isolation.keepApart(
                    bundle, replaced.stream().map(InstalledBundle::bundle).toList());
        }
        return new InstalledBundle(artifact, bundle);
    }

    /**
     * Returns when the bundle runs, and its module has taken over from those of the replaced bundles.
     *
     * @param slowness how many times {@code module.start-time} each step may take
     * @param saved when its file was written, in milliseconds since 1970; 0 if that is not known
     */
    public void start(
            InstalledBundle next, List<InstalledBundle> replaced, StatePolicy policy, int slowness, long saved)
            throws DeployException {
        hosted.identify(next.id(), next.artifact().digest(), saved);
        hosted.prepare(next.id(), policy, slowness);
        setAside.watch(
                next.artifact(), () -> start(next, replaced, patience.get().multipliedBy(slowness)));
    }

    private void start(InstalledBundle next, List<InstalledBundle> replaced, Duration limit) throws DeployException {
        replaced.forEach(old -> hosted.allowReplacing(next.id(), old.id()));
        if (next.bundle().getState() == Bundle.ACTIVE) {
            hosted.retry(next.id());
        } else {
            startBundle(next, limit);
        }
        // A version that is about to be given up must not find its missing service and take over after all.
        isolation.setSilenced(
                next.bundle(), !replaced.isEmpty() && hosted.starts(next.id()).isEmpty());
        List<CompletionStage<String>> starts = hosted.starts(next.id());
        if (starts.isEmpty() && next.artifact().module() != null) {
            String otherwise = "its module's component is disabled, or waits for a configuration.";
            throw diagnosis.missingServices(next).orElseGet(() -> DeployException.untilLibrariesChange(otherwise));
        }
        Optional<String> failure = starts.isEmpty() ? diagnosis.failedActivation(next) : Optional.empty();
        if (failure.isPresent()) {
            throw new DeployException(failure.get());
        }
        isolation.setSilenced(next.bundle(), false);
        awaitStarts(next, starts);
        isolation.offer(next.bundle());
        String file = Printable.of(InstalledBundle.fileOf(next.bundle()));
        diagnosis.ambiguity(next).ifPresent(sentence -> LOG.warn("{}: {}", file, sentence));
    }

    private void awaitStarts(InstalledBundle next, List<CompletionStage<String>> starts) throws DeployException {
        for (CompletionStage<String> start : starts) {
            try {
                start.toCompletableFuture().join();
            } catch (CompletionException e) {
                Throwable reason = Objects.requireNonNullElse(e.getCause(), e);
                throw new DeployException(
                        diagnosis.failedActivation(next).orElse(String.valueOf(reason.getMessage())),
                        reason.getCause());
            }
        }
    }

    /** The names of the bundle's modules that have started. */
    public List<String> modulesOf(InstalledBundle installed) {
        return hosted.starts(installed.id()).stream()
                .map(CompletionStage::toCompletableFuture)
                .filter(start -> start.isDone() && !start.isCompletedExceptionally())
                .map(CompletableFuture::join)
                .toList();
    }

    /** Whether a bundle that failed to start may yet do so as it is, by the console's {@code load} or by itself. */
    public boolean mayRecover(InstalledBundle failed) {
        int state = failed.bundle().getState();
        // A bundle that registers its modules itself, as the bridge does, keeps those that did start.
        boolean hasModules = failed.artifact().module() != null
                || !hosted.starts(failed.id()).isEmpty();
        return state == Bundle.INSTALLED
                || (state == Bundle.ACTIVE && hasModules && !isolation.isSilenced(failed.bundle()));
    }

    /** From now on the end of the process is no file's fault. */
    public void beginShutdown() {
        setAside.close();
    }

    /** Nothing is wired to the bundle from now on. */
    public void withdraw(InstalledBundle installed) {
        isolation.withdraw(installed.bundle());
    }

    /** Stops the bundle's module, if it still runs. Its classes and other services stay. */
    public void retire(InstalledBundle installed) {
        hosted.retire(installed.id()).toCompletableFuture().join();
    }

    public void remove(InstalledBundle installed) {
        withdraw(installed);
        isolation.setSilenced(installed.bundle(), true);
        retire(installed);
        uninstall(installed.bundle());
    }

    @Override
    public void close() {
        context.removeFrameworkListener(errorLogger);
        LibraryView.setLibraries(List::of);
        hooks.forEach(ServiceRegistration::unregister);
    }

    private void startBundle(InstalledBundle next, Duration limit) throws DeployException {
        Bundle bundle = next.bundle();
        GuardedCall<Bundle> activation = Guard.start("the activation of " + bundle.getSymbolicName(), () -> {
            bundle.start(Bundle.START_TRANSIENT);
            return bundle;
        });
        try {
            activation.await(limit);
        } catch (ForeignFailure failure) {
            if (!failure.isLate()) {
                throw failedStart(bundle, failure);
            }
            giveUp(next);
            activation.giveUp();
            String late = "its activation " + failure.predicate() + " (module.start-time).";
            if (modulesOf(next).isEmpty()) {
                if (Stacks.place(failure.getStackTrace()).isEmpty()) {
                    // The core asked for the component first, so its thread is the one that is in the module's code.
                    awaitStarts(next, hosted.starts(next.id()));
                }
                throw new DeployException(late, failure);
            }
            LOG.warn("The module of {} serves, but {}", bundle.getSymbolicName(), late);
        }
    }

    private DeployException failedStart(Bundle bundle, ForeignFailure failure) {
        if (failure.thrown().orElseThrow() instanceof BundleException && bundle.getState() == Bundle.INSTALLED) {
            return diagnosis.unresolved(bundle, failure);
        }
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return new DeployException("its activation failed: " + root + Stacks.place(root.getStackTrace()));
    }

    /** A module that is registered already is the core's to start or refuse, and a swap cannot be taken back. */
    private void giveUp(InstalledBundle late) {
        isolation.setSilenced(late.bundle(), true);
        hosted.starts(late.id())
                .forEach(start ->
                        start.exceptionally(failure -> "").toCompletableFuture().join());
    }

    /** Felix lets go of an uninstalled bundle's classes by itself, once no other bundle is wired to it. */
    private void uninstall(Bundle bundle) {
        String name = Printable.of(bundle.getLocation());
        try {
            Guard.onOwnThread("the deactivation of " + bundle.getSymbolicName(), patience.get(), () -> {
                if (bundle.getState() != Bundle.UNINSTALLED) {
                    bundle.uninstall();
                }
                isolation.forget(bundle);
                return artifacts.remove(bundle.getBundleId());
            });
        } catch (ForeignFailure failure) {
            LOG.warn("{} is left behind: stopping it {}.", name, failure.predicate());
        }
    }
}
