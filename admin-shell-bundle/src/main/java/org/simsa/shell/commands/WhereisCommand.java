package org.simsa.shell.commands;

import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.Names;
import org.simsa.spi.admin.ModuleStatus;

/** {@code whereis}. */
@Component(service = Command.class)
public final class WhereisCommand extends ServerCommand {
    public WhereisCommand() {
        super(new Help(
                "whereis",
                "[TYPE...] [--json]",
                "Finds modules by type, as a client would; ALL or nothing means every type."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        List<String> types =
                WhoisCommand.commaSeparated(arguments).stream().map(Names::fold).toList();
        boolean all = types.isEmpty() || types.contains("all");
        Table table = new Table("mid", "name", "type");
        for (ModuleStatus module : administration.modules()) {
            if (module.mid() != 0 && (all || types.contains(Names.fold(module.type())))) {
                table.add(module.mid(), module.name(), module.type());
            }
        }
        console.print(table);
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return administration.modules().stream()
                .map(ModuleStatus::type)
                .distinct()
                .toList();
    }
}
