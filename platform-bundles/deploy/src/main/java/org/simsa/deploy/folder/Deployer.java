package org.simsa.deploy.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.artifact.ArtifactStore;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.MavenLibraries;
import org.simsa.deploy.artifact.ModuleFolder;
import org.simsa.deploy.runtime.Installer;
import org.simsa.deploy.runtime.SetAsideFiles;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.HostedBundles;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The deploy folder as a service: it owns the one thread on which the {@link Reconciler} runs. */
@Component(immediate = true, configurationPid = Settings.PID, configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class Deployer implements Deployments {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    /** For file systems that do not report changes, such as network drives and some container mounts. */
    private static final Duration POLL = Duration.ofMillis(500);
    /** Folders are polled, not watched: on Windows a watched folder cannot be renamed or deleted. */
    private static final Duration FOLDER_POLL = Duration.ofMillis(200);

    /** Late enough not to compete with the rest of the server's start. */
    private static final Duration WARM_UP_DELAY = Duration.ofSeconds(1);

    private static final long PATIENCE_SECONDS =
            Deadline.unlessDebugging(Duration.ofMinutes(2)).toSeconds();

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, VitalThreads.named("simsa-deploy"), new ThreadPoolExecutor.DiscardPolicy());
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final Map<CompletableFuture<FileStatus>, String> awaited = new ConcurrentHashMap<>();
    private final Set<String> touched = ConcurrentHashMap.newKeySet();
    private final DeployJobs jobs = new DeployJobs(this::stepAfter);
    private final DeployDirectory folder;
    private final Installer installer;
    private final Reconciler reconciler;
    private volatile Settings settings;
    private volatile boolean closed;
    private @Nullable Future<?> nextStep;

    @Activate
    public Deployer(
            BundleContext context,
            Map<String, Object> properties,
            @Reference HostedBundles hosted,
            @Reference ServiceComponentRuntime components)
            throws IOException {
        settings = new Settings(properties);
        Path home = Path.of(context.getProperty(Settings.HOME_PROPERTY));
        folder = new DeployDirectory(home.resolve("deploy"));
        ArtifactStore store = new ArtifactStore(home.resolve("data").resolve("deploy"));
        SetAsideFiles setAside = new SetAsideFiles(home.resolve("data").resolve("set-aside"));
        installer =
                new Installer(context, hosted, components, setAside, () -> settings.get(HostingSettings.START_TIME));
        installer.keepDataFilesIn(home.resolve("data").resolve("bundles"));
        Path distribution = Path.of(Objects.toString(context.getProperty("simsa.distribution"), ""));
        MavenLibraries maven = new MavenLibraries(distribution, home.resolve("data/deploy/classpath"));
        reconciler = new Reconciler(folder, store, maven, installer, jobs, () -> settings);
        thread.setRemoveOnCancelPolicy(true);
        thread.schedule(() -> ready.complete(null), PATIENCE_SECONDS, TimeUnit.SECONDS);
        ready.thenRun(() -> thread.schedule(this::warmUpForSources, WARM_UP_DELAY.toMillis(), TimeUnit.MILLISECONDS));
        stepAfter(reconciler::recallLastRun);
        folder.watch(this::onTouched);
    }

    @Modified
    void settingsChanged(Map<String, Object> properties) {
        settings = new Settings(properties);
    }

    @Deactivate
    void deactivate() {
        close();
        thread.shutdownNow();
        installer.close();
    }

    @Override
    public CompletionStage<Void> ready() {
        return ready.minimalCompletionStage();
    }

    @Override
    public List<FileStatus> files() {
        return await(CompletableFuture.supplyAsync(reconciler::files, thread));
    }

    @Override
    public Totals totals() {
        return await(CompletableFuture.supplyAsync(reconciler::totals, thread));
    }

    @Override
    public Map<Long, String> filesByBundle() {
        return await(CompletableFuture.supplyAsync(reconciler::filesByBundle, thread));
    }

    @Override
    public Path pathOf(String name) {
        return folder.resolve(name);
    }

    @Override
    public FileStatus renew(String name) {
        return deploy(folder.resolve(name), StatePolicy.KEEP, true);
    }

    @Override
    public FileStatus deploy(Path file, StatePolicy policy) {
        return deploy(file, policy, false);
    }

    private FileStatus deploy(Path file, StatePolicy policy, boolean anew) {
        String name = FileNames.of(file.toAbsolutePath().normalize()) + (Files.isDirectory(file) ? "/" : "");
        String shown = Printable.of(file.toString());
        if (FileNames.isFolder(name) && !ModuleFolder.hasSource(ModuleFolder.list(file))) {
            throw new AdminException(shown + " holds no .java file.");
        }
        if (!Files.exists(file)) {
            throw new AdminException("There is no file " + shown + ".");
        }
        if (!FileNames.isMeantForDeployment(name) || !(FileNames.isJar(name) || FileNames.isCompiled(name))) {
            throw new AdminException(
                    shown + " cannot be deployed: only folders, .jar and .java files that are not hidden can.");
        }
        if (closed) {
            throw new AdminException("The server is stopping.");
        }
        Path draft;
        try {
            draft = folder.copyBeside(file.toAbsolutePath().normalize());
        } catch (IOException e) {
            throw new AdminException("Cannot copy " + shown + " to the deploy folder: " + e, e);
        }
        CompletableFuture<FileStatus> outcome = new CompletableFuture<>();
        stepAfter(() -> {
            try {
                // On this thread, so that the file cannot start before its policy is set.
                folder.moveIn(draft, name);
                reconciler.request(name, policy, anew);
                awaited.put(outcome, name);
            } catch (IOException e) {
                outcome.completeExceptionally(e);
            }
        });
        try {
            return await(outcome);
        } finally {
            awaited.remove(outcome);
            stepAfter(() -> reconciler.endRequest(name));
        }
    }

    @Override
    public FileStatus redeploy(String name, StatePolicy policy) {
        return deploy(folder.resolve(name), policy);
    }

    @Override
    public void close() {
        closed = true;
        installer.beginShutdown();
        folder.close();
        jobs.close();
        ready.complete(null);
        awaited.keySet().forEach(outcome -> outcome.cancel(false));
    }

    /** One step serves a whole burst of events, such as a large copy makes. */
    private void onTouched(String name) {
        if (touched.add(name)) {
            thread.schedule(() -> stepAfter(() -> noteTouched(name)), 5, TimeUnit.MILLISECONDS);
        }
    }

    private void noteTouched(String name) {
        touched.remove(name);
        reconciler.touched(name);
        // An editor's swap file shows that a source file is being written.
        if (name.contains(".java.") && !FileNames.isMeantForDeployment(name)) {
            reconciler.warmCompiler();
        }
    }

    private void warmUpForSources() {
        if (reconciler.files().stream().anyMatch(file -> FileNames.isCompiled(file.name()))) {
            stepAfter(reconciler::warmCompiler);
        }
    }

    private void stepAfter(Runnable event) {
        thread.execute(VitalThreads.task(() -> step(event)));
    }

    private void step(Runnable event) {
        if (closed) {
            return;
        }
        try {
            event.run();
            reconciler.step();
            if (reconciler.isSettled()) {
                ready.complete(null);
            }
            awaited.forEach((outcome, name) -> reconciler.outcome(name).ifPresent(outcome::complete));
        } catch (RuntimeException e) {
            if (!closed) {
                LOG.error("The deployer failed, and goes on", e);
            }
        }
        if (nextStep != null) {
            nextStep.cancel(false);
        }
        Duration pause = reconciler.expectsChange()
                ? Reconciler.QUIET.dividedBy(3)
                : reconciler.hasFolders() ? FOLDER_POLL : POLL;
        nextStep = thread.schedule(VitalThreads.task(() -> step(() -> {})), pause.toMillis(), TimeUnit.MILLISECONDS);
    }

    private static <T> T await(CompletableFuture<T> answer) {
        try {
            return answer.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AdminException("The wait for the deployer was interrupted.", e);
        } catch (ExecutionException | TimeoutException | CancellationException e) {
            throw new AdminException("The deployer did not answer: " + e, e);
        }
    }
}
