package org.simsa.shell.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.Deployments.FileStatus;
import org.simsa.shell.health.ServerHealth;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;

/** {@code load}. */
@Component(service = Command.class)
public final class LoadCommand extends ServerCommand {
    static final String FRESH = "--fresh";
    private static final String ALL = "--all";

    @Reference
    private Deployments deployments;

    public LoadCommand() {
        super(new Help(
                "load",
                "[--fresh] [--all] NAME|FILE",
                "Starts a stopped module, or copies a file into deploy/ and starts it.",
                """
                If the running version's state cannot be had, that version stays. --fresh goes on without the state.
                The reference server's names work too: load Modules.SmartChat
                FILE, which may be a folder, is relative to where the console was opened, or is in deploy/.
                In a cluster, --all then deploys FILE on every other node."""));
    }

    @Override
    public void run(List<String> given, Console console) {
        List<String> arguments =
                withoutFresh(given).stream().filter(word -> !word.equals(ALL)).toList();
        requireArguments(arguments, 1, 1);
        String word = arguments.get(0);
        StatePolicy policy = policyOf(given);
        if (given.contains(ALL)) {
            deployEverywhere(console.file(word), policy, console);
            return;
        }
        Optional<ModuleStatus> module = findModule(word);
        if (module.isEmpty() && Files.exists(console.file(word))) {
            console.audit("deployed " + console.file(word));
            report(deployments.deploy(console.file(word), policy), policy, console);
            return;
        }
        Optional<FileStatus> file = fileOf(module.map(ModuleStatus::name).orElse(word));
        if (file.isPresent() && (module.isEmpty() || !file.get().serving() || isRunningToDrop(module.get(), policy))) {
            console.audit("deployed " + file.get().name());
            report(deployments.redeploy(file.get().name(), policy), policy, console);
        } else if (module.isPresent()) {
            start(module.get(), policy, console);
            String name = module.get().name();
            console.print("Module loaded: " + (sameName(word, "Modules." + name) ? word : name));
        } else {
            throw new AdminException("There is no module '" + word + "' and no file " + console.file(word)
                    + ". 'modules' lists the modules, and 'diag' the files in deploy/ that do not serve.");
        }
    }

    /** Here first, so that a file that does not compile goes no further. */
    private void deployEverywhere(Path file, StatePolicy policy, Console console) {
        ClusterAdministration cluster = cluster();
        console.audit("deployed " + file + " on every node");
        report(deployments.deploy(file, policy), policy, console);
        List<String> failures = new ArrayList<>();
        for (ClusterAdministration.Deployment node : cluster.deployElsewhere(file, policy)) {
            if (node.problem().isEmpty()) {
                console.print("Deployed on " + node.address() + ".");
            } else {
                failures.add("Not deployed on " + node.address() + ": " + node.problem());
            }
        }
        if (!failures.isEmpty()) {
            throw new AdminException(String.join("\n", failures));
        }
    }

    static List<String> withoutFresh(List<String> arguments) {
        return arguments.stream().filter(word -> !word.equals(FRESH)).toList();
    }

    static StatePolicy policyOf(List<String> arguments) {
        return arguments.contains(FRESH) ? StatePolicy.DROP : StatePolicy.KEEP;
    }

    private static boolean isRunningToDrop(ModuleStatus module, StatePolicy policy) {
        return policy == StatePolicy.DROP && module.mid() != 0;
    }

    /** The file of this name in deploy/, or that holds this module. Of several, the one that the module runs from. */
    private Optional<FileStatus> fileOf(String word) {
        return deployments.files().stream()
                .filter(file -> file.name().equals(word)
                        || file.name().equals(word + "/")
                        || sameName(word, file.declaredModule()))
                .min(Comparator.comparing(file -> file.modules().isEmpty()));
    }

    private void start(ModuleStatus module, StatePolicy policy, Console console) {
        if (module.mid() == 0 || module.state() == ModuleStatus.State.WAITING) {
            administration.load(module.name(), policy);
            console.audit("loaded " + module.name());
        }
    }

    private void report(FileStatus status, StatePolicy policy, Console console) {
        if (!status.serving()) {
            throw new AdminException(ServerHealth.sentence(status.name(), status.problem()));
        }
        if (status.modules().isEmpty()) {
            console.print("Deployed " + status.name() + ", which holds no module.");
        }
        for (String name : status.modules()) {
            // An unchanged file is not deployed again, so a module of it that was killed is still stopped.
            findModule(name).ifPresent(module -> start(module, policy, console));
            console.print("Module loaded: " + name);
        }
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return administration.modules().stream()
                .filter(module -> arguments.isEmpty() && module.mid() == 0)
                .map(ModuleStatus::name)
                .toList();
    }
}
