package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.admin.ModuleStatus;

/** {@code kill}. */
@Component(service = Command.class)
public final class KillCommand extends ServerCommand {
    public KillCommand() {
        super(new Help(
                "kill",
                "MODULE",
                "Stops a hosted module or disconnects an alien, and closes its clients.",
                "A hosted module's file stays in deploy/, so 'load' or a restart starts it again."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 1, 1);
        ModuleStatus module = runningModule(arguments.get(0));
        administration.kill(module.mid());
        console.audit("killed " + module.name() + " (MID " + module.mid() + ")");
        console.print(
                "Module killed: " + module.name() + " (" + Amounts.count(module.clients(), "client") + " closed)");
    }
}
