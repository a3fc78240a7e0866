package org.simsa.shell.commands;

import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.routing.RoomStatus;

/** {@code rooms}. */
@Component
public final class RoomsCommand implements Command {
    @Reference
    private Administration administration;

    @Override
    public Help help() {
        return new Help("rooms", "[MODULE] [--json]", "Lists the rooms of the modules that run here, or of one.");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 1);
        Optional<String> only = arguments.stream()
                .map(word -> ArgumentLookup.runningModule(administration, word).name())
                .findFirst();
        Table table = new Table("module", "room", "clients", "size", "state");
        administration.states().rooms().forEach((module, rooms) -> {
            if (only.orElse(module).equals(module)) {
                rooms.forEach(room -> table.add(
                        module,
                        room.name(),
                        room.clients(),
                        room.size() == Integer.MAX_VALUE ? "any" : room.size(),
                        stateOf(room)));
            }
        });
        console.print(table);
    }

    private static String stateOf(RoomStatus room) {
        if (room.stuck()) {
            return "stuck";
        }
        return room.locked() ? "locked" : room.isOpen() ? "open" : "full";
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return ArgumentLookup.completeModule(administration, arguments);
    }
}
