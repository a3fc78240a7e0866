package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ClusterAdministration;

/** {@code nodes}. */
@Component
public final class NodesCommand implements Command {
    @Reference
    private Administration administration;

    @Override
    public Help help() {
        return new Help(
                "nodes", "[--json]", "Lists the cluster's nodes, with the modules that each runs or stands by for.");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 0);
        ClusterAdministration cluster = ArgumentLookup.cluster(administration);
        Table table = new Table("node", "self", "state", "clients", "modules", "standby");
        for (ClusterAdministration.Node node : cluster.nodes()) {
            table.add(
                    node.address(),
                    console.wantsJson() ? node.self() : node.self() ? "*" : "",
                    node.draining() ? "draining" : "up",
                    node.clients(),
                    String.join(",", node.modules()),
                    String.join(",", node.standby()));
        }
        console.print(table);
        cluster.problem().filter(problem -> !console.wantsJson()).ifPresent(console::print);
    }
}
