package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.api.Message;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ModuleStatus;

/** {@code broadcast}. */
@Component(service = Command.class)
public final class BroadcastCommand extends ServerCommand {
    public BroadcastCommand() {
        super(new Help("broadcast", "MODULE TEXT", "Sends a message to all of a module's clients.", """
                The text is the whole payload, and the module does not see it.
                At the prompt, put it in quotes if it holds any of | ; $ & < > or brackets."""));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 2, Integer.MAX_VALUE);
        ModuleStatus module = runningModule(arguments.get(0));
        String text = String.join(" ", arguments.subList(1, arguments.size()));
        int receivers;
        try {
            receivers = administration.broadcast(module.mid(), Message.of(text));
        } catch (IllegalArgumentException e) {
            throw new AdminException("That text cannot be sent: " + e.getMessage(), e);
        }
        console.audit("broadcast to " + module.name() + ": " + Secrets.hide(text));
        console.print("Sent to " + Amounts.count(receivers, "client") + " of " + module.name() + ".");
    }
}
