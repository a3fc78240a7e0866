package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.admin.ClientStatus;

/** {@code kick}. */
@Component(service = Command.class)
public final class KickCommand extends ServerCommand {
    public KickCommand() {
        super(new Help(
                "kick",
                "ID",
                "Disconnects a client.",
                "A name in place of the id disconnects every client of that name."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 1, 1);
        for (ClientStatus client : clients(arguments.get(0))) {
            administration.kick(client.id());
            String who = client.name() + " (id " + client.id() + ")";
            console.audit("kicked " + who);
            console.print("Client kicked: " + who);
        }
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return arguments.isEmpty() ? clientIds() : List.of();
    }
}
