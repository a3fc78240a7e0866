package org.simsa.transport.simsa;

import java.math.BigInteger;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.MalformedFrame;

/** The answers to WHOIS, WHEREIS and ROOMS, as steps that each write one frame, so that a long answer can pause. */
final class Lookups {
    private Lookups() {}

    /** Each call writes the next frame, and returns false when there was none. */
    static BooleanSupplier whois(List<String> entries, Directory directory, ReplyWriter replies) throws MalformedFrame {
        if (entries.size() == 1 && ControlFrame.id("WHOIS", entries.get(0)) == 0) {
            return everyone(directory, replies);
        }
        SortedMap<BigInteger, Integer> ids = new TreeMap<>();
        for (String entry : entries) {
            int id = ControlFrame.id("WHOIS", entry);
            ids.put(new BigInteger(entry), id);
        }
        return each(ids.entrySet().stream(), asked -> {
            Optional<Directory.ClientEntry> client = directory.client(asked.getValue());
            client.ifPresentOrElse(found -> who(found, replies), () -> replies.frame("ERROR", "ID", asked.getKey()));
        });
    }

    static BooleanSupplier whereis(List<String> entries, Directory directory, ReplyWriter replies) {
        Set<String> types = entries.stream().map(Names::fold).collect(Collectors.toSet());
        Stream<Directory.ModuleEntry> modules = directory.modules().stream()
                .filter(module -> types.contains("all") || types.contains(Names.fold(module.type())));
        return each(
                modules,
                module -> replies.frame("WHERE", "NAME", module.name(), "MID", module.mid(), "MTYPE", module.type()));
    }

    /** The first rooms that a client could join. A room without a limit has no SIZE. */
    static BooleanSupplier rooms(List<RoomStatus> rooms, ReplyWriter replies) {
        List<RoomStatus> open = rooms.stream().filter(RoomStatus::isOpen).toList();
        return each(open.stream().limit(RoomStatus.MOST_LISTED), room -> {
            if (room.size() == Integer.MAX_VALUE) {
                replies.frame("ROOM", "NAME", room.name(), "CLIENTS", room.clients());
            } else {
                replies.frame("ROOM", "NAME", room.name(), "CLIENTS", room.clients(), "SIZE", room.size());
            }
        });
    }

    private static BooleanSupplier everyone(Directory directory, ReplyWriter replies) {
        Stream<Optional<Directory.ClientEntry>> clients = Stream.iterate(
                directory.clientAfter(0),
                Optional::isPresent,
                last -> directory.clientAfter(last.get().id()));
        return each(clients, client -> who(client.get(), replies));
    }

    private static void who(Directory.ClientEntry client, ReplyWriter replies) {
        replies.frame("WHO", "NAME", client.name(), "ID", client.id());
    }

    private static <T> BooleanSupplier each(Stream<T> all, Consumer<T> write) {
        Iterator<T> items = all.iterator();
        return () -> {
            boolean more = items.hasNext();
            if (more) {
                write.accept(items.next());
            }
            return more;
        };
    }
}
