package org.simsa.shell.commands;

import java.util.Arrays;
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
        Map<String, List<RoomStatus>> all = arguments.isEmpty() ? allRooms() : roomsOf(arguments.get(0));
        // Scripts read this table, so it has these two columns only where they say something.
        boolean more = all.values().stream().flatMap(List::stream).anyMatch(room -> room.held() + room.watchers() > 0);
        List<String> columns = List.of("module", "room", "clients", "size", "state", "held", "watchers");
        int count = more ? columns.size() : columns.size() - 2;
        Table table = new Table(columns.subList(0, count).toArray(String[]::new));
        all.forEach((module, rooms) -> rooms.forEach(room -> {
            Object size = room.size() == Integer.MAX_VALUE ? "any" : room.size();
            Object[] cells = {module, room.name(), room.clients(), size, room.state(), room.held(), room.watchers()};
            table.add(Arrays.copyOf(cells, count));
        }));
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
