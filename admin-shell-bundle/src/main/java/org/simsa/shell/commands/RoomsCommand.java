package org.simsa.shell.commands;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.routing.RoomStatus;

/** {@code rooms}. */
@Component
public final class RoomsCommand implements Command {
    @Reference
    private Administration administration;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    private volatile @Nullable ChildModules pushed;

    @Override
    public Help help() {
        return new Help("rooms", "[MODULE] [--json]", "Lists the rooms of the modules that run here, or of one.");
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
        Optional<ChildModules.Child> child = ArgumentLookup.findPushed(administration, pushed, word);
        if (child.isPresent()) {
            return Map.of(child.get().name(), ArgumentLookup.await(child.get()::rooms));
        }
        ModuleStatus module = ArgumentLookup.runningModule(administration, word);
        ArgumentLookup.requireHosted(module);
        return Map.of(module.name(), administration.states().rooms().getOrDefault(module.name(), List.of()));
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return ArgumentLookup.completeModule(administration, arguments);
    }
}
