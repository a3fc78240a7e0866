package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;

/** {@code reload}. */
@Component(service = Command.class)
public final class ReloadCommand extends ServerCommand {
    public ReloadCommand() {
        super(new Help(
                "reload",
                "[--fresh] MODULE",
                "Swaps a hosted or pushed module for a new instance, keeping its clients and state.",
                "--fresh drops the state."));
    }

    @Override
    public void run(List<String> given, Console console) {
        List<String> arguments = LoadCommand.withoutFresh(given);
        requireArguments(arguments, 1, 1);
        ModuleStatus module = runningModule(arguments.get(0));
        StatePolicy policy = LoadCommand.policyOf(given);
        findPushed(module.name())
                .ifPresentOrElse(
                        child -> await(() -> child.reload(policy)), () -> administration.reload(module.mid(), policy));
        console.audit("reloaded " + module.name());
        console.print("Module reloaded: " + module.name());
    }
}
