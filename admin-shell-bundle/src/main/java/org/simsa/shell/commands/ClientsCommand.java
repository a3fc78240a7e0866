package org.simsa.shell.commands;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ClusterAdministration;

/** {@code clients}. */
@Component
public final class ClientsCommand implements Command {
    @Reference
    private Administration administration;

    @Override
    public Help help() {
        return new Help("clients", "[MODULE] [--json]", "Lists the clients, of all modules or of one.");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 1);
        List<ClientStatus> clients = administration.clients();
        if (!arguments.isEmpty()) {
            int mid = ArgumentLookup.runningModule(administration, arguments.get(0))
                    .mid();
            clients = clients.stream().filter(client -> client.mid() == mid).toList();
        }
        print(administration, clients, console);
    }

    static void print(Administration administration, List<ClientStatus> clients, Console console) {
        Table table = new Table("id", "name", "mid", "module", "transport", "address", "connected", "sent");
        for (ClientStatus client : clients) {
            Object connected = console.wantsJson()
                    ? client.since()
                    : Amounts.time(Duration.between(client.since(), Instant.now()));
            table.add(
                    client.id(),
                    client.name(),
                    client.mid(),
                    client.module(),
                    client.transport(),
                    client.address(),
                    connected,
                    client.sent());
        }
        console.print(
                ArgumentLookup.withNodes(table, administration.cluster().map(ClusterAdministration::nodesOfClients)));
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return ArgumentLookup.completeModule(administration, arguments);
    }
}
