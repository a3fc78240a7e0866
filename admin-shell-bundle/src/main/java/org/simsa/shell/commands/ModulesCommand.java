package org.simsa.shell.commands;

import java.util.List;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.ModuleStatus;

/** {@code modules}. */
@Component(service = Command.class)
public final class ModulesCommand extends ServerCommand {
    public ModulesCommand() {
        super(new Help(
                "modules", "[--json]", "Lists the modules, hosted and alien, with their state and traffic.", """
                IN counts messages from clients, and OUT messages to them, once for each receiver.
                A module that is not running has no MID; 'diag' says why."""));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 0);
        Table table = new Table(
                "mid", "name", "type", "kind", "version", "state", "clients", "in", "out", "queuedBytes", "errors");
        for (ModuleStatus module : administration.modules()) {
            table.add(
                    module.mid() == 0 && !console.wantsJson() ? "" : module.mid(),
                    module.name(),
                    module.type(),
                    module.hosted() ? "hosted" : "alien",
                    module.version(),
                    module.state().name().toLowerCase(Locale.ROOT),
                    module.clients(),
                    module.traffic().received(),
                    module.traffic().delivered(),
                    module.queuedBytes(),
                    module.errors());
        }
        console.print(withNodes(table, ClusterAdministration::nodesOfModules));
    }
}
