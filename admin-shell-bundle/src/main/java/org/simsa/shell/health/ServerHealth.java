package org.simsa.shell.health;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.deploy.Deployments;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.HealthCheck.Problem;
import org.simsa.spi.admin.HealthReport;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.guard.Stacks;
import org.simsa.spi.guard.StrayThreads;

/** Asks every part of the server for its problems. A student's broken file is one, but leaves the server ready. */
@Component
public final class ServerHealth implements HealthReport {
    private final Administration administration;
    private final Deployments deployments;
    private final Listeners listeners;
    private final Path shippedModules;

    @Reference(policy = ReferencePolicy.DYNAMIC)
    private final List<HealthCheck> checks = new CopyOnWriteArrayList<>();

    @Activate
    public ServerHealth(
            BundleContext context,
            @Reference Administration administration,
            @Reference Deployments deployments,
            @Reference Listeners listeners) {
        this.administration = administration;
        this.deployments = deployments;
        this.listeners = listeners;
        this.shippedModules = Path.of(context.getProperty("simsa.distribution"), "modules");
    }

    @Override
    public List<Problem> problems() {
        List<Problem> problems = new ArrayList<>();
        addDeployProblems(problems);
        administration
                .states()
                .problems()
                .forEach(state -> problems.add(new Problem("module", state.module(), state.sentence(), false)));
        for (Listeners.Port port : listeners.ports()) {
            if (!port.problem().isEmpty()) {
                problems.add(new Problem("port", port.name(), port.problem(), true));
            }
        }
        checks.forEach(check -> problems.addAll(check.problems()));
        administration.cluster().ifPresent(cluster -> {
            problems.addAll(cluster.problems());
            if (cluster.isDraining()) {
                problems.add(new Problem("cluster", "cluster", "this node is drained; 'drain off' ends that.", true));
            }
        });
        StrayThreads.list().forEach((thread, subject) -> problems.add(strayThread(thread, subject)));
        return problems;
    }

    private void addDeployProblems(List<Problem> problems) {
        Set<String> shipped = new HashSet<>();
        for (Deployments.FileStatus file : deployments.files()) {
            boolean isShipped = Files.exists(shippedModules.resolve("simsa-" + file.name()));
            if (isShipped) {
                shipped.add(Names.fold(file.declaredModule()));
            }
            if (!file.serving()) {
                problems.add(new Problem(
                        "file",
                        file.name(),
                        file.problem(),
                        isShipped && file.modules().isEmpty()));
            }
        }
        for (ModuleStatus module : administration.modules()) {
            String sentence = problemOf(module);
            boolean saidAlready = problems.stream()
                    .anyMatch(problem ->
                            problem.kind().equals("file") && problem.sentence().contains(sentence));
            // The problem of one that runs is with its state, which is listed room by room.
            if (module.state() != ModuleStatus.State.RUNNING && !saidAlready) {
                problems.add(
                        new Problem("module", module.name(), sentence, shipped.contains(Names.fold(module.name()))));
            }
        }
    }

    private static String problemOf(ModuleStatus module) {
        if (!module.problem().isEmpty()) {
            return module.problem();
        }
        String remedy = module.state() == ModuleStatus.State.STOPPED ? "; 'load " + module.name() + "' starts it" : "";
        return "it is " + module.state().name().toLowerCase(Locale.ROOT) + remedy + ".";
    }

    private static Problem strayThread(Thread thread, String subject) {
        String sentence = "the thread " + Printable.of(thread.getName())
                + " was given up or has outlived its version, and still runs" + Stacks.place(thread.getStackTrace())
                + ". It is muted, and only a restart can end it.";
        return new Problem("thread", subject, sentence, false);
    }

    /** The problem with its subject in front, unless it starts with that anyway. */
    public static String sentence(String subject, String problem) {
        return problem.startsWith(subject) ? problem : Printable.of(subject) + ": " + problem;
    }
}
