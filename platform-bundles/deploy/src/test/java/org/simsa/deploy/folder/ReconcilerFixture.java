package org.simsa.deploy.folder;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.simsa.deploy.Deployments.FileStatus;
import org.simsa.deploy.artifact.ArtifactStore;
import org.simsa.deploy.artifact.MavenLibraries;
import org.simsa.deploy.runtime.Installer;
import org.simsa.deploy.runtime.SetAsideFiles;
import org.simsa.spi.settings.Settings;

/** A {@link Reconciler} on a real folder and a real Felix. The test's thread acts as the deployer's. */
final class ReconcilerFixture implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    final FakeHostedBundles hosted;
    final Reconciler reconciler;

    private final Queue<Runnable> results = new ConcurrentLinkedQueue<>();
    private final DeployJobs jobs = new DeployJobs(results::add);
    private final Framework felix;
    private final DeployDirectory folder;
    private volatile Settings settings;
    private long saves;

    ReconcilerFixture(Path home) throws IOException, BundleException {
        setGrace("0s");
        felix = new FrameworkFactory()
                .newFramework(Map.of(
                        Constants.FRAMEWORK_STORAGE,
                        home.resolve("felix").toString(),
                        Constants.FRAMEWORK_STORAGE_CLEAN,
                        Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT,
                        "felix.service.urlhandlers",
                        "false"));
        felix.start();
        hosted = new FakeHostedBundles(felix.getBundleContext());
        folder = new DeployDirectory(home.resolve("deploy"));
        SetAsideFiles setAside = new SetAsideFiles(home.resolve("set-aside"));
        Installer installer = new Installer(felix.getBundleContext(), hosted, noComponents(), setAside, () -> PATIENCE);
        reconciler = new Reconciler(
                folder,
                new ArtifactStore(home.resolve("store")),
                new MavenLibraries(home, home.resolve("classpath")),
                installer,
                jobs,
                () -> settings);
        reconciler.recallLastRun();
    }

    private static ServiceComponentRuntime noComponents() {
        return (ServiceComponentRuntime) Proxy.newProxyInstance(
                ReconcilerFixture.class.getClassLoader(),
                new Class<?>[] {ServiceComponentRuntime.class},
                (proxy, method, arguments) -> method.getReturnType().isInstance(List.of()) ? List.of() : null);
    }

    void setGrace(String time) {
        settings = new Settings(Map.of("deploy.grace", time));
    }

    void save(String name, SampleJar jar) throws IOException {
        save(name, jar.bytes());
    }

    /** Each save gets a time of its own, however coarse the file system's clock is. */
    void save(String name, byte[] content) throws IOException {
        Files.setLastModifiedTime(Files.write(folder.resolve(name), content), FileTime.fromMillis(++saves * 2000));
    }

    void deploy(String name, SampleJar jar) throws IOException {
        save(name, jar);
        settle();
    }

    void delete(String name) throws IOException {
        Files.delete(folder.resolve(name));
    }

    /** Steps until no job runs and every file serves or has a problem. */
    void settle() {
        stepUntil(() -> jobs.isIdle() && reconciler.isSettled());
    }

    void stepUntil(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(2))
                .atMost(PATIENCE)
                .until(() -> {
                    for (Runnable result = results.poll(); result != null; result = results.poll()) {
                        result.run();
                        reconciler.step();
                    }
                    reconciler.step();
                    return condition.call();
                });
    }

    FileStatus status(String name) {
        return reconciler.outcome(name).orElseThrow();
    }

    List<Bundle> bundles() {
        return Stream.of(felix.getBundleContext().getBundles()).skip(1).toList();
    }

    /** The deployed bundles, each as {@code NAME VERSION}. */
    List<String> installed() {
        return bundles().stream().map(FakeHostedBundles::describe).toList();
    }

    @Override
    public void close() throws BundleException, InterruptedException {
        jobs.close();
        felix.stop();
        felix.waitForStop(PATIENCE.toMillis());
    }
}
