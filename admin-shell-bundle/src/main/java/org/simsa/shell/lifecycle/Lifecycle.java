package org.simsa.shell.lifecycle;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.simsa.console.ReadyHint;
import org.simsa.deploy.Deployments;
import org.simsa.net.admin.Listeners;
import org.simsa.settings.SettingsEditor;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.HealthReport;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.guard.Deadline;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The launcher lives outside OSGi, so it sees this under JDK types: {@link #call} waits until the server is ready and
 * {@link #close} stops it. The parts are looked up rather than required, so that a missing one can be named.
 */
@Component(service = Callable.class, property = "simsa.role=lifecycle", immediate = true)
public final class Lifecycle implements Callable<String>, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.server");
    private static final Duration PART_LIMIT = Duration.ofSeconds(60);
    private static final Duration READY_LIMIT = Deadline.unlessDebugging(Duration.ofSeconds(60));
    private static final Duration STEP_LIMIT = Duration.ofSeconds(12);
    private static final Duration CLASS_LIMIT = Duration.ofSeconds(40);

    /** The core waits this long only while state is being stored. */
    private static final Duration MODULES_LIMIT = Duration.ofSeconds(55);

    private static final long POLL_MILLIS = 5;
    private static final int POLLS_BETWEEN_CHECKS = 50;

    private final BundleContext context;
    private final ServiceComponentRuntime components;

    @Reference(policy = ReferencePolicy.DYNAMIC)
    private final List<ReadyHint> hints = new CopyOnWriteArrayList<>();

    @Activate
    public Lifecycle(BundleContext context, @Reference ServiceComponentRuntime components) {
        this.context = context;
        this.components = components;
    }

    /** Returns the ready message, or fails with an {@link AdminException} that says why the server cannot start. */
    @Override
    public String call() throws InterruptedException {
        try {
            failOn(awaitPart(SettingsEditor.class).startProblem());
            Listeners listeners = awaitPart(Listeners.class);
            awaitStage(listeners.ready(), "Opening the ports");
            Consoles consoles = awaitPart(Consoles.class);
            failOn(consoles.problem());
            awaitStage(awaitPart(Deployments.class).ready(), "Deploying the modules");
            awaitStage(awaitPart(ChildModules.class).ready(), "Opening the class");
            failOn(failedComponent());
            List<ModuleStatus> modules = awaitPart(Administration.class).modules();
            return ReadyMessage.of(
                    context.getProperty("simsa.version"),
                    listeners.ports(),
                    consoles.port(),
                    modules,
                    awaitPart(HealthReport.class).problems(),
                    hints);
        } catch (AdminException e) {
            LOG.error("Cannot start: {}", e.getMessage());
            throw e;
        }
    }

    private static void failOn(Optional<String> problem) {
        if (problem.isPresent()) {
            throw new AdminException(problem.get());
        }
    }

    private <T> T awaitPart(Class<T> type) throws InterruptedException {
        long deadline = System.nanoTime() + PART_LIMIT.toNanos();
        for (int polls = 1; System.nanoTime() < deadline; polls++) {
            Optional<T> part = find(type);
            if (part.isPresent()) {
                return part.get();
            }
            if (polls % POLLS_BETWEEN_CHECKS == 0) {
                failOn(failedComponent());
            }
            Thread.sleep(POLL_MILLIS);
        }
        throw new AdminException("No bundle provided " + type.getName() + " within " + PART_LIMIT.toSeconds()
                + " s. The distribution is incomplete, or log/simsa.log in the home says more.");
    }

    private <T> Optional<T> find(Class<T> type) {
        return Optional.ofNullable(context.getServiceReference(type)).map(context::getService);
    }

    /** Looks at the distribution's bundles only: a deployed module that fails must not keep the server down. */
    private Optional<String> failedComponent() {
        String folder = "reference:"
                + Path.of(context.getProperty("simsa.distribution"), "bundles")
                        .toFile()
                        .toURI()
                        .toASCIIString();
        Bundle[] platform = Stream.of(context.getBundles())
                .filter(bundle -> bundle.getLocation().startsWith(folder))
                .toArray(Bundle[]::new);
        for (ComponentDescriptionDTO component : components.getComponentDescriptionDTOs(platform)) {
            for (ComponentConfigurationDTO instance : components.getComponentConfigurationDTOs(component)) {
                if (instance.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
                    return Optional.of(
                            component.name + " failed to start: " + rootCause(String.valueOf(instance.failure)));
                }
            }
        }
        return Optional.empty();
    }

    private static String rootCause(String stackTrace) {
        String[] causes = stackTrace.split("\\RCaused by: ");
        return causes[causes.length - 1].lines().findFirst().orElse("");
    }

    private static void awaitStage(CompletionStage<Void> stage, String work) throws InterruptedException {
        try {
            stage.toCompletableFuture().get(READY_LIMIT.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof AdminException cause
                    ? cause
                    : new AdminException(work + " failed: " + e.getCause(), e);
        } catch (TimeoutException e) {
            throw new AdminException(work + " took longer than " + READY_LIMIT.toSeconds() + " s.", e);
        }
    }

    /**
     * Modules first, then their clients, then the consoles. A step that fails or stalls does not hold up the next.
     *
     * @throws AdminException at the end, if the modules' kept state may not all be stored
     */
    @Override
    public void close() throws InterruptedException {
        LOG.info("Stopping");
        step("the deploy folder", STEP_LIMIT, () -> find(Deployments.class).ifPresent(Deployments::close));
        Optional<String> classFailure =
                step("the class", CLASS_LIMIT, () -> find(ChildModules.class).ifPresent(ChildModules::stopAll));
        Optional<String> failure = step(
                "the modules", MODULES_LIMIT, () -> find(Administration.class).ifPresent(Administration::shutdown));
        step("the ports", STEP_LIMIT, () -> find(Listeners.class).ifPresent(Listeners::close));
        step("the consoles", STEP_LIMIT, () -> find(Consoles.class).ifPresent(Consoles::close));
        failOn(failure.or(() -> classFailure));
    }

    /** Returns what went wrong, which is in the log too. */
    private static Optional<String> step(String part, Duration limit, Runnable work) throws InterruptedException {
        FutureTask<Boolean> task = new FutureTask<>(work, true);
        new Thread(task, "simsa-stop-step").start();
        try {
            task.get(limit.toMillis(), TimeUnit.MILLISECONDS);
            return Optional.empty();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof AdminException explained) {
                LOG.error("Stopping {} failed: {}", part, explained.getMessage());
                return Optional.of(String.valueOf(explained.getMessage()));
            }
            LOG.warn("Stopping {} failed", part, e.getCause());
            return Optional.of(String.valueOf(e.getCause()));
        } catch (TimeoutException e) {
            LOG.warn("Stopping {} takes more than {} s; going on without waiting", part, limit.toSeconds());
            return Optional.of("Stopping " + part + " took more than " + limit.toSeconds() + " s.");
        }
    }
}
