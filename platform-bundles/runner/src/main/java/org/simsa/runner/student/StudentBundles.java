package org.simsa.runner.student;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.simsa.api.SimsaModule;
import org.simsa.carrier.orders.HostReports;
import org.simsa.core.ServiceSource;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.versions.ModuleSource;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.BundleReader;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.runtime.InstalledBundle;
import org.simsa.deploy.runtime.Installer;
import org.simsa.deploy.runtime.SetAsideFiles;
import org.simsa.runner.code.PlatformJars;
import org.simsa.runner.host.CarriedHost;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The projects of one student that need OSGi, in a framework of their own. The server's own {@link Installer} starts
 * them, so they are woven, wired and explained as in {@code deploy/}.
 */
final class StudentBundles {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    /** On this JVM's class path already, so the framework itself exports their packages. */
    private static final List<String> SHARED = List.of(
            "bundles/simsa-core.jar",
            "bundles/org.osgi.service.component.jar",
            "bundles/org.osgi.util.promise.jar",
            "bundles/org.osgi.util.function.jar",
            "lib/slf4j-api.jar");

    /** The server's other bundles only lend their packages. */
    private static final Set<String> STARTED = Set.of("org.apache.felix.scr", "org.apache.felix.configadmin");

    private final Map<String, InstalledBundle> running = new ConcurrentHashMap<>();
    private final Map<ServiceReference<?>, ModuleSource> sources = new ConcurrentHashMap<>();

    /** Versions that were replaced, and stay for as long as a running one is wired to them. */
    private final List<InstalledBundle> replaced = new ArrayList<>();

    private final BundleContext context;
    private final Hosting hosting;
    private final BiConsumer<String, String> onModule;
    private final Installer installer;

    private StudentBundles(BundleContext context, CarriedHost host, BiConsumer<String, String> onModule, Path folder)
            throws IOException {
        this.context = context;
        this.hosting = host.hosting();
        this.onModule = onModule;
        installer = new Installer(
                context,
                hosting,
                context.getService(context.getServiceReference(ServiceComponentRuntime.class)),
                new SetAsideFiles(folder.resolve("set-aside")),
                () -> host.settings().get(HostingSettings.START_TIME));
        installer.keepDataFilesIn(folder.resolve("data"));
    }

    /** @param onModule is told the project and the name of each module, before that starts */
    static StudentBundles start(Path distribution, CarriedHost host, BiConsumer<String, String> onModule) {
        try {
            Path folder = Files.createTempDirectory("simsa-framework");
            BundleContext context = startFramework(distribution, folder);
            StudentBundles bundles = new StudentBundles(context, host, onModule, folder);
            context.addServiceListener(bundles::follow, "(objectClass=" + SimsaModule.class.getName() + ")");
            return bundles;
        } catch (IOException | BundleException | InvalidSyntaxException e) {
            throw new AdminException("It needs OSGi, which cannot start in your JVM: " + e + ".", e);
        }
    }

    private static BundleContext startFramework(Path distribution, Path folder) throws IOException, BundleException {
        List<Path> shared = SHARED.stream().map(distribution::resolve).toList();
        StringJoiner exports = new StringJoiner(",");
        for (Path jar : shared) {
            exports.add(PlatformJars.header(jar, Constants.EXPORT_PACKAGE));
        }
        Framework framework = ServiceLoader.load(FrameworkFactory.class, StudentBundles.class.getClassLoader())
                .findFirst()
                .orElseThrow()
                .newFramework(Map.of(
                        Constants.FRAMEWORK_STORAGE, folder.resolve("cache").toString(),
                        Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, exports.toString(),
                        Constants.FRAMEWORK_BUNDLE_PARENT, Constants.FRAMEWORK_BUNDLE_PARENT_APP));
        framework.start();
        BundleContext context = framework.getBundleContext();
        List<Bundle> platform = new ArrayList<>();
        for (Path jar : PlatformJars.in(distribution)) {
            if (jar.startsWith(distribution.resolve("bundles")) && !shared.contains(jar)) {
                platform.add(context.installBundle(
                        "reference:" + jar.toFile().toURI().toASCIIString()));
            }
        }
        for (Bundle bundle : platform) {
            if (STARTED.contains(bundle.getSymbolicName())) {
                bundle.start();
            }
        }
        return context;
    }

    @SuppressWarnings("unchecked") // The filter lets no other service through.
    private void follow(ServiceEvent event) {
        ServiceReference<SimsaModule> reference = (ServiceReference<SimsaModule>) event.getServiceReference();
        Bundle bundle = reference.getBundle();
        if (event.getType() == ServiceEvent.REGISTERED && bundle != null) {
            ModuleSource source = ServiceSource.of(context, reference, bundle);
            onModule.accept(InstalledBundle.fileOf(bundle), source.name());
            sources.put(reference, source);
            hosting.offer(source);
        } else if (event.getType() == ServiceEvent.UNREGISTERING) {
            Optional.ofNullable(sources.remove(reference)).ifPresent(hosting::withdraw);
        }
    }

    /**
     * Returns when the bundle serves, in place of the project's last one and of the code with these ids.
     *
     * @throws AdminException if it does not start; they then go on
     */
    synchronized void start(String project, Path jar, List<Long> replacedIds, StatePolicy policy) {
        try {
            swap(project, BundleReader.read(jar, project), replacedIds, policy);
        } catch (DeployException | IOException e) {
            throw new AdminException(project + " does not start: " + e.getMessage());
        }
        rewire();
    }

    private void swap(String project, Artifact artifact, List<Long> replacedIds, StatePolicy policy)
            throws DeployException {
        List<InstalledBundle> old = Stream.ofNullable(running.get(project)).toList();
        InstalledBundle next = installer.install(project, artifact, old);
        replacedIds.forEach(id -> hosting.allowReplacing(next.id(), id));
        try {
            installer.start(next, old, policy, 1, 0);
        } catch (DeployException e) {
            installer.remove(next);
            throw e;
        }
        running.put(project, next);
        for (InstalledBundle previous : old) {
            installer.withdraw(previous);
            installer.retire(previous);
            replaced.add(previous);
        }
    }

    /** Moves the projects that use a replaced bundle's packages to its successor's, and then removes that bundle. */
    private void rewire() {
        Set<String> failed = new HashSet<>();
        // Each round may outdate the bundles that use those it has swapped. Two that use each other would never rest.
        for (int round = 0; round < running.size(); round++) {
            Map.copyOf(running).forEach((project, installed) -> {
                try {
                    if (!failed.contains(project) && installer.wiring().isOutdated(installed)) {
                        swap(project, installed.artifact(), List.of(), StatePolicy.KEEP_UNLESS_STUCK);
                    }
                } catch (DeployException e) {
                    failed.add(project);
                    LOG.warn("{} goes on with the old version of another project: {}", project, e.sentence());
                }
            });
        }
        Set<Bundle> used = installer.wiring().reachableFrom(running.values());
        List<InstalledBundle> unused =
                replaced.stream().filter(old -> !used.contains(old.bundle())).toList();
        replaced.removeAll(unused);
        unused.forEach(installer::remove);
    }

    synchronized void stop(String project) {
        InstalledBundle installed = running.remove(project);
        if (installed != null) {
            installer.remove(installed);
        }
    }

    Optional<Long> idOf(String project) {
        return Optional.ofNullable(running.get(project)).map(InstalledBundle::id);
    }

    Optional<HostReports.Trouble> troubleOf(String project) {
        return Optional.ofNullable(running.get(project))
                .flatMap(installer.diagnosis()::lack)
                .map(sentence ->
                        new HostReports.Trouble(HostReports.Ailment.WAITING, project + " does not serve: " + sentence));
    }
}
