package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;

/** {@code drain}. */
@Component(service = Command.class)
public final class DrainCommand extends ServerCommand {
    public DrainCommand() {
        super(new Help(
                "drain",
                "[--older|off]",
                "Moves this node's hosted modules to the cluster's other nodes, and refuses new connections.",
                """
                Clients that are connected stay. 'drain off' accepts connections and stands by again.
                If a module cannot move, it goes on here and the command fails. --older lets it move to an older version."""));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        boolean toOlder = arguments.equals(List.of("--older"));
        boolean draining = arguments.isEmpty() || toOlder;
        if (!draining && !arguments.equals(List.of("off"))) {
            throw usageError();
        }
        List<String> left = cluster().drain(draining, toOlder);
        console.audit(draining ? "drained this node" : "ended the drain of this node");
        console.print(draining ? "This node is draining." : "This node accepts connections again.");
        if (draining && !left.isEmpty()) {
            console.print("These are aliens, or have no node to go to, and still run here: " + String.join(", ", left));
        }
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return arguments.isEmpty() ? List.of("off") : List.of();
    }
}
