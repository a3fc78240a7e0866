package org.simsa.shell.commands;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.ClusterAdministration;

/** {@code nodes}. */
@Component(service = Command.class)
public final class NodesCommand extends ServerCommand {
    public NodesCommand() {
        super(new Help(
                "nodes",
                "[--json]",
                "Lists the cluster's nodes, with the modules that each runs or stands by for, and their versions."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 0);
        ClusterAdministration cluster = cluster();
        List<ClusterAdministration.Node> nodes = cluster.nodes();
        Table table = new Table("node", "self", "state", "clients", "modules", "standby");
        Map<Object, String> versions = new HashMap<>();
        for (ClusterAdministration.Node node : nodes) {
            table.add(
                    node.address(),
                    console.wantsJson() ? node.self() : node.self() ? "*" : "",
                    node.state(),
                    node.clients(),
                    String.join(",", node.modules()),
                    String.join(",", node.standby()));
            versions.put(
                    node.address(),
                    node.versions().entrySet().stream().map(Object::toString).collect(Collectors.joining(",")));
        }
        if (console.wantsJson()) {
            console.print(table.with("versions", row -> versions.getOrDefault(row.get(0), "")));
        } else {
            console.print(table);
            printVersions(nodes, console);
            cluster.problems().forEach(problem -> console.print(problem.sentence()));
        }
    }

    /** A row for each module, and a column for each node. */
    private static void printVersions(List<ClusterAdministration.Node> nodes, Console console) {
        Table table = new Table(
                Stream.concat(Stream.of("version of"), nodes.stream().map(ClusterAdministration.Node::address))
                        .toArray(String[]::new));
        List<String> modules = nodes.stream()
                .flatMap(node -> node.versions().keySet().stream())
                .distinct()
                .sorted()
                .toList();
        for (String module : modules) {
            table.add(Stream.concat(
                            Stream.of(module),
                            nodes.stream().map(node -> node.versions().getOrDefault(module, "-")))
                    .toArray());
        }
        if (!modules.isEmpty()) {
            console.print("");
            console.print(table);
        }
    }
}
