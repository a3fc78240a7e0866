package org.simsa.shell.commands;

import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.deploy.Deployments;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;

/** {@code state}. */
@Component(service = Command.class)
public final class StateCommand extends ServerCommand {
    private static final String RESET = "reset";

    @Reference
    private Deployments deployments;

    public StateCommand() {
        super(new Help("state", "[reset] MODULE [ROOM] [--json]", "Shows a module's kept fields, or drops them.", """
                state MODULE [ROOM]      the fields marked @Keep or @Shared; without a room, of the first 100 rooms
                state reset MODULE       drops them, in the database too; the module starts afresh and keeps its clients
                state reset MODULE ROOM  drops one room that is set aside because it cannot start"""));
    }

    @Override
    public void run(List<String> arguments, Console console) {
        if (arguments.size() == 3 && arguments.get(0).equals(RESET)) {
            resetRoom(arguments.get(1), arguments.get(2), console);
            return;
        }
        requireArguments(arguments, 1, 2);
        if (arguments.size() == 2 && arguments.get(0).equals(RESET)) {
            reset(arguments.get(1), console);
        } else {
            show(arguments.get(0), arguments.size() == 2 ? arguments.get(1) : "", console);
        }
    }

    private void show(String word, String room, Console console) {
        Optional<ModuleStatus> module = findModule(word);
        String name = module.map(ModuleStatus::name).orElse(word);
        Optional<ChildModules.Child> child = findPushed(word);
        if (child.isEmpty()) {
            module.ifPresent(ServerCommand::requireHosted);
        }
        List<ModuleStates.KeptField> fields = child.map(found -> await(() -> found.keptFields(room)))
                .orElseGet(() -> administration.states().keptFields(name, room));
        if (fields.isEmpty() && module.isEmpty() && child.isEmpty()) {
            throw noSuchModule(word);
        }
        if (!room.isEmpty() && fields.stream().allMatch(field -> field.room().isEmpty())) {
            throw new AdminException(
                    name + " has no room '" + room + "' with kept fields. To drop its state: state reset " + name);
        }
        boolean hasRooms = fields.stream().anyMatch(field -> !field.room().isEmpty());
        if (console.wantsJson()) {
            Table table = new Table("room", "field", "value");
            fields.forEach(field -> table.add(field.room(), field.name(), field.value()));
            console.print(table);
        } else if (fields.isEmpty()) {
            console.print(name + " keeps no fields now.");
        } else {
            fields.forEach(field ->
                    console.print((hasRooms ? field.room() + ": " : "") + field.name() + " = " + field.value()));
        }
    }

    private void reset(String word, Console console) {
        Optional<ModuleStatus> module = findModule(word);
        String name = module.map(ModuleStatus::name).orElse(word);
        findPushed(word).ifPresentOrElse(child -> await(child::dropState), () -> resetHere(name, module));
        console.audit("dropped the state of " + name);
        console.print("State dropped: " + name);
    }

    private void resetHere(String name, Optional<ModuleStatus> module) {
        if (module.filter(found -> found.mid() != 0 && found.bundleId() < 0).isPresent()) {
            throw new AdminException(name + " does not run in this server, so its state cannot be dropped here.");
        }
        // A file that was refused for the state's sake can start now.
        boolean restarted = deployments.files().stream()
                .filter(file -> !file.serving() && sameName(name, file.declaredModule()))
                .anyMatch(file ->
                        deployments.redeploy(file.name(), StatePolicy.DROP).serving());
        if (!restarted && module.filter(found -> found.mid() != 0).isPresent()) {
            administration.reload(module.orElseThrow().mid(), StatePolicy.DROP);
        } else if (!restarted && !administration.states().dropStored(name) && module.isEmpty()) {
            throw noSuchModule(name);
        }
    }

    private void resetRoom(String word, String room, Console console) {
        String name = runningModule(word).name();
        findPushed(name)
                .ifPresentOrElse(
                        child -> await(() -> child.dropSetAside(room)),
                        () -> administration.states().dropSetAside(name, room));
        console.audit("dropped the state of the room " + room + " of " + name);
        console.print("State dropped: the room " + room + " of " + name);
    }

    private static AdminException noSuchModule(String word) {
        return new AdminException("There is no module '" + word + "', and no state is stored under that name.");
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return super.complete(arguments.equals(List.of(RESET)) ? List.of() : arguments);
    }
}
