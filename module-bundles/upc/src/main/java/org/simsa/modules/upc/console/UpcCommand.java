package org.simsa.modules.upc.console;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.modules.upc.sessions.UpcSessions;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.spi.AdminException;

/** Shows and removes rooms, names moderators and lifts bans. */
@Component
public final class UpcCommand implements Command {
    private static final List<String> ACTIONS =
            List.of("rooms", "occupants", "remove", "grant", "revoke", "bans", "unban");

    private final UpcModuleAccess access;

    @Activate
    public UpcCommand(@Reference UpcModuleAccess access) {
        this.access = access;
    }

    @Override
    public Help help() {
        return new Help("upc", "ACTION [NAME] [--json]", "Shows and manages UPC's rooms, moderators and bans.", """
                upc rooms           lists the rooms
                upc occupants ROOM  lists a room's occupants and observers
                upc remove ROOM     removes a room, with its persistent attributes
                upc grant USER      makes an account a moderator
                upc revoke USER     takes that role away
                upc bans            lists the banned addresses
                upc unban ADDRESS   lifts a ban""");
    }

    @Override
    public List<String> complete(List<String> arguments) {
        return arguments.isEmpty() ? ACTIONS : List.of();
    }

    @Override
    public void run(List<String> arguments, Console console) throws InterruptedException {
        if (arguments.isEmpty() || !ACTIONS.contains(arguments.get(0))) {
            throw new AdminException(
                    "Usage: " + help().usage() + ", where ACTION is one of " + String.join(", ", ACTIONS) + ".");
        }
        String action = arguments.get(0);
        int needed = action.equals("rooms") || action.equals("bans") ? 1 : 2;
        requireArguments(arguments, needed, needed);
        String name = arguments.get(needed - 1);
        switch (action) {
            case "rooms" -> console.print(access.<Table>ask(UpcCommand::rooms));
            case "occupants" -> console.print(access.<Table>ask(upc -> occupants(room(upc, name))));
            case "bans" -> console.print(access.<Table>ask(UpcCommand::bans));
            case "remove" -> report(console, access.ask(upc -> remove(upc, name)));
            case "unban" -> report(console, access.ask(upc -> unban(upc, name)));
            default -> report(console, setModerator(name, action.equals("grant")));
        }
    }

    private static void report(Console console, String action) {
        console.audit(action);
        if (console.wantsJson()) {
            console.print(Map.of("done", action));
        } else {
            console.print(Character.toUpperCase(action.charAt(0)) + action.substring(1) + ".");
        }
    }

    private static Table rooms(UpcSessions upc) {
        Table table = new Table("room", "occupants", "observers", "password", "diesOnEmpty", "modules");
        for (UpcRoom room : upc.services.state().rooms.values()) {
            table.add(
                    room.id,
                    room.clients(Role.OCCUPANT).size(),
                    room.clients(Role.OBSERVER).size(),
                    !room.settings.password().isEmpty(),
                    room.settings.diesOnEmpty(),
                    String.join(", ", room.modules));
        }
        return table;
    }

    private static Table occupants(UpcRoom room) {
        Table table = new Table("id", "role", "user", "address", "upc");
        for (Role role : Role.values()) {
            for (UpcSession client : room.clients(role)) {
                String version = client.isClassic() ? "1.6" : "1.10";
                table.add(
                        client.number,
                        role.name().toLowerCase(Locale.ROOT),
                        client.userId(),
                        client.address(),
                        version);
            }
        }
        return table;
    }

    private static Table bans(UpcSessions upc) {
        Table table = new Table("address", "until", "reason");
        upc.moderation.bans().forEach((address, ban) -> {
            Instant end = Instant.ofEpochMilli(ban.since() + ban.duration());
            table.add(address, ban.duration() > 0 ? end.toString() : "lifted", ban.reason());
        });
        return table;
    }

    private static UpcRoom room(UpcSessions upc, String id) {
        UpcRoom room = upc.services.state().rooms.get(id);
        if (room == null) {
            throw new AdminException("There is no UPC room " + id + ".");
        }
        return room;
    }

    private static String remove(UpcSessions upc, String id) {
        upc.membership.rooms.remove(room(upc, id));
        return "removed the UPC room " + id;
    }

    private static String unban(UpcSessions upc, String address) {
        if (upc.moderation.bans().remove(address) == null) {
            throw new AdminException(address + " is not banned.");
        }
        return "lifted the UPC ban on " + address;
    }

    private String setModerator(String user, boolean grant) throws InterruptedException {
        String name = access.askAndAwait(upc -> upc.accounts.find(user))
                .orElseThrow(() -> new AdminException("There is no UPC account " + user + "."));
        access.askAndAwait(upc -> upc.moderation.setModerator(upc.accounts.open(name), grant));
        return "made " + name + (grant ? " a UPC moderator" : " an ordinary UPC user");
    }
}
