package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.admin.ClientStatus;

/** {@code clients}. */
@Component(service = Command.class)
public final class ClientsCommand extends ServerCommand {
    public ClientsCommand() {
        super(new Help("clients", "[MODULE] [--json]", "Lists the clients, of all modules or of one."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 1);
        List<ClientStatus> clients = administration.clients();
        if (!arguments.isEmpty()) {
            int mid = runningModule(arguments.get(0)).mid();
            clients = clients.stream().filter(client -> client.mid() == mid).toList();
        }
        print(clients, console);
    }
}
