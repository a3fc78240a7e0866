package org.simsa.shell.commands;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.osgi.service.component.annotations.Component;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.routing.RoomStatus;

/** {@code rooms}. */
@Component(service = Command.class)
public final class RoomsCommand extends ServerCommand {
    public RoomsCommand() {
        super(new Help("rooms", "[MODULE] [--json]", "Lists the rooms of the modules that run here, or of one."));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 0, 1);
        Table table = new Table("module", "room", "clients", "size", "state");
        (arguments.isEmpty() ? allRooms() : roomsOf(arguments.get(0)))
                .forEach((module, rooms) -> rooms.forEach(room -> table.add(
                        module,
                        room.name(),
                        room.clients(),
                        room.size() == Integer.MAX_VALUE ? "any" : room.size(),
                        room.state())));
        console.print(table);
    }

    private Map<String, List<RoomStatus>> allRooms() {
        Map<String, List<RoomStatus>> rooms =
                new TreeMap<>(administration.states().rooms());
        Optional.ofNullable(pushed).ifPresent(modules -> rooms.putAll(modules.rooms()));
        return rooms;
    }

    private Map<String, List<RoomStatus>> roomsOf(String word) {
        Optional<ChildModules.Child> child = findPushed(word);
        if (child.isPresent()) {
            return Map.of(child.get().name(), await(child.get()::rooms));
        }
        ModuleStatus module = runningModule(word);
        requireHosted(module);
        return Map.of(module.name(), administration.states().rooms().getOrDefault(module.name(), List.of()));
    }
}
