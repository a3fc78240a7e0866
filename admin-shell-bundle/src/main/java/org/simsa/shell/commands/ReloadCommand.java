package org.simsa.shell.commands;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;

/** {@code reload}. */
@Component
public final class ReloadCommand implements Command {
    @Reference
    private Administration administration;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    private volatile @Nullable ChildModules pushed;

    @Override
    public Help help() {
        return new Help(
                "reload",
                "[--fresh] MODULE",
                "Swaps a hosted or pushed module for a new instance, keeping its clients and state.",
                "--fresh drops the state.");
    }

    @Override
    public void run(List<String> given, Console console) {
        List<String> arguments = LoadCommand.withoutFresh(given);
        requireArguments(arguments, 1, 1);
        ModuleStatus module = ArgumentLookup.runningModule(administration, arguments.get(0));
        StatePolicy policy = LoadCommand.policyOf(given);
        ArgumentLookup.findPushed(administration, pushed, module.name())
                .ifPresentOrElse(
                        child -> ArgumentLookup.await(() -> child.reload(policy)),
                        () -> administration.reload(module.mid(), policy));
        console.audit("reloaded " + module.name());
        console.print("Module reloaded: " + module.name());
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return ArgumentLookup.completeModule(administration, arguments);
    }
}
