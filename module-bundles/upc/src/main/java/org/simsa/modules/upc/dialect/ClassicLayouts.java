package org.simsa.modules.upc.dialect;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** Where UPC 1.6.2 differs from 1.10. */
final class ClassicLayouts {
    /** What the server itself sets in 1.10, and 1.6.2 does not know. */
    private static final Set<String> BUILT_IN = Set.of("_CT", "_IP", "_ROLES", "_UL");

    private static final Set<String> ROOM_SETTINGS = Set.of("_MAX_CLIENTS", "_DIE_ON_EMPTY", "_CLIENT_TIMEOUT");

    private ClassicLayouts() {}

    static Upc read(Upc in) {
        UpcMessageId kind = in.kind();
        return switch (kind) {
            case SET_CLIENT_ATTR, REMOVE_CLIENT_ATTR -> kind.with(in.at(0), "", in.from(1));
            // The scope doubles as the request id, which the answers repeat.
            case GET_CLIENTCOUNT_SNAPSHOT -> in.keeping(0, 0);
            case GET_ROOMLIST_SNAPSHOT -> kind.with("", in.at(0), in.at(0).isEmpty());
            case WATCH_FOR_ROOMS, STOP_WATCHING_FOR_ROOMS ->
                kind.with(in.at(0), in.at(0).isEmpty());
            case GET_ROOM_SNAPSHOT -> kind.with("", in.at(0), in.at(1));
            case GET_CLIENTLIST_SNAPSHOT, GET_ACCOUNTLIST_SNAPSHOT, GET_CLIENT_SNAPSHOT, GET_ACCOUNT_SNAPSHOT ->
                kind.with("", in.at(0));
            case SET_ROOM_UPDATE_LEVELS -> kind.with(in.at(0), levels(in.at(1).strip()));
            default -> in;
        };
    }

    private static int levels(String three) {
        Refused.unless(
                three.matches("[012]\\|[01]\\|[01]"),
                "Update levels must be like 2|1|1: occupants 0 to 2, room 0 or 1, messages 0 or 1.");
        int occupants = switch (three.charAt(0)) {
            case '2' -> Levels.ALL_ABOUT_OCCUPANTS;
            case '1' -> Levels.COUNT;
            default -> 0;
        };
        return occupants
                | (three.charAt(2) == '1' ? Levels.ROOM_ATTRIBUTES : 0)
                | (three.charAt(4) == '1' ? Levels.MESSAGES : 0);
    }

    static List<Upc> write(Upc out) {
        return switch (out.kind()) {
            case CLIENT_ATTR_UPDATE -> BUILT_IN.contains(out.at(3)) ? List.of() : List.of(out.keeping(0, 1, 3, 4));
            case LOGGED_IN -> login(out);
            case CONNECTION_REFUSED -> List.of();
            default -> List.of(withClassicStatus(rearrange(out)));
        };
    }

    private static Upc rearrange(Upc out) {
        UpcMessageId kind = out.kind();
        return switch (kind) {
            case SERVER_HELLO -> out.keeping(0, 1, 2, 3);
            case CLIENT_ADDED_TO_ROOM -> kind.with(out.at(0), out.at(1), out.at(2), pairs(out.at(3)), pairs(out.at(4)));
            case ROOMLIST_SNAPSHOT -> roomList(out);
            case WATCH_FOR_ROOMS_RESULT, STOP_WATCHING_FOR_ROOMS_RESULT -> out.keeping(0, 2);
            case ROOM_SNAPSHOT -> roomSnapshot(out);
            case ROOM_OCCUPANTCOUNT_UPDATE -> UpcMessageId.CLIENTCOUNT_SNAPSHOT.with(out.at(0), out.at(1), out.at(1));
            case GET_ROOM_SNAPSHOT_RESULT, GET_CLIENT_SNAPSHOT_RESULT, GET_ACCOUNT_SNAPSHOT_RESULT -> out.keeping(1, 2);
            case SET_CLIENT_ATTR_RESULT, REMOVE_CLIENT_ATTR_RESULT -> out.keeping(0, 1, 3, 5);
            case CLIENT_ATTR_REMOVED -> out.keeping(0, 1, 3);
            case CLIENTLIST_SNAPSHOT -> out.keeping(1);
            case ACCOUNT_LIST_UPDATE -> UpcMessageId.CLIENTLIST_SNAPSHOT.with(out.at(2));
            case CLIENT_SNAPSHOT -> clientSnapshot(out);
            default -> out;
        };
    }

    private static Upc withClassicStatus(Upc out) {
        if (!out.kind().name().endsWith("_RESULT")) {
            return out;
        }
        int last = out.arguments().size() - 1;
        Status status = Status.valueOf(out.at(last));
        if (status == Status.ACCOUNT_NOT_FOUND && out.kind() == UpcMessageId.GET_ACCOUNT_SNAPSHOT_RESULT) {
            status = Status.USER_NOT_FOUND;
        }
        return out.kind()
                .with(out.arguments().subList(0, last), status == Status.PERMISSION_DENIED ? Status.ERROR : status);
    }

    private static List<Upc> login(Upc out) {
        List<Upc> messages = new ArrayList<>(List.of(out.keeping(0, 1)));
        for (int list = 2; list < out.arguments().size(); list += 2) {
            String scope = list == 2 ? "" : out.at(list - 1);
            List<String> fields = Upc.split(pairs(out.at(list)));
            for (int i = 0; i < fields.size(); i += 2) {
                messages.add(UpcMessageId.CLIENT_ATTR_UPDATE.with(scope, out.at(0), fields.get(i), fields.get(i + 1)));
            }
        }
        return messages;
    }

    private static Upc roomList(Upc out) {
        List<String> ids = new ArrayList<>();
        for (int i = 3; i < out.arguments().size(); i += 2) {
            String prefix = out.isTrue(2) && !out.at(i).isEmpty() ? out.at(i) + "." : "";
            Upc.split(out.at(i + 1)).forEach(id -> ids.add(prefix + id));
        }
        return out.kind().with(out.at(1), ids);
    }

    private static Upc roomSnapshot(Upc out) {
        List<String> clients = new ArrayList<>();
        for (int i = 5; i < out.arguments().size(); i += 5) {
            clients.addAll(List.of(out.at(i), out.at(i + 1), pairs(out.at(i + 3)), pairs(out.at(i + 4))));
        }
        return out.kind().with(out.at(1), pairs(out.at(4), 2, ROOM_SETTINGS), clients);
    }

    private static Upc clientSnapshot(Upc out) {
        List<String> arguments = new ArrayList<>(out.from(1));
        for (int list = 4; list < arguments.size(); list += 2) {
            arguments.set(list, pairs(arguments.get(list)));
        }
        return new Upc(out.kind(), arguments);
    }

    private static String pairs(String triples) {
        return pairs(triples, 3, BUILT_IN);
    }

    private static String pairs(String list, int fieldsEach, Set<String> leftOut) {
        List<String> fields = Upc.split(list);
        return Upc.join(IntStream.iterate(0, i -> i < fields.size(), i -> i + fieldsEach)
                .filter(i -> !leftOut.contains(fields.get(i)))
                .mapToObj(i -> fields.get(i) + "|" + fields.get(i + 1)));
    }
}
