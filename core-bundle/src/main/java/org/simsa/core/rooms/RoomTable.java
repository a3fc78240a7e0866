package org.simsa.core.rooms;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.routing.RoomStatus;

/** One version's rooms, and which of them a client gets. Callable from any thread. */
public final class RoomTable {
    /** Starts the names that the server gives. */
    static final String UNNAMED = "#";

    /** What the table knows of a room. Guarded by the table. */
    static final class Entry {
        final RoomInstance room;
        final long number;
        int clients;
        boolean locked;
        boolean stays;
        boolean closed;

        private Entry(RoomInstance room, long number) {
            this.room = room;
            this.number = number;
        }
    }

    private final Map<RoomInstance, Entry> entries = new LinkedHashMap<>();
    private final Map<String, Entry> byName = new HashMap<>();

    /** The unnamed rooms with space, the fullest first and then the oldest. */
    private final NavigableSet<Entry> open = new TreeSet<>(
            Comparator.<Entry>comparingInt(entry -> -entry.clients).thenComparingLong(entry -> entry.number));

    /** The rooms that could not start from their stored state, by folded name, each with its name and the reason. */
    private final Map<String, Map.Entry<String, String>> setAside = new TreeMap<>();

    private final int size;
    private final IntSupplier limit;
    private final Function<String, RoomInstance> create;
    private long added;
    private long lastUnnamed;

    RoomTable(int size, IntSupplier limit, Function<String, RoomInstance> create) {
        this.size = size;
        this.limit = limit;
        this.create = create;
    }

    /**
     * Counts a client into the room of this name, or with an empty name into any. A new room is made if need be.
     *
     * @throws AdminException with the reason for a refusal
     */
    synchronized RoomInstance place(String wanted) {
        requireNotSetAside(wanted);
        Entry entry = wanted.isEmpty() ? firstOpen() : byName.get(Names.fold(wanted));
        if (entry == null) {
            if (wanted.startsWith(UNNAMED)) {
                throw new AdminException("there is no room " + wanted);
            }
            if (entries.size() >= limit.getAsInt()) {
                throw new AdminException("the module has all the " + limit.getAsInt()
                        + " rooms that it may (module.room-limit, and -Xmx)");
            }
            entry = add(create.apply(wanted.isEmpty() ? UNNAMED + (lastUnnamed + 1) : wanted));
        } else if (entry.locked || entry.clients >= size) {
            throw new AdminException("the room " + entry.room.name() + (entry.locked ? " is locked" : " is full"));
        }
        change(entry.room, placed -> placed.clients++);
        return entry.room;
    }

    /** Counts a client into the room that it was in under an earlier version, whatever the limits are now. */
    synchronized RoomInstance placeAgain(String name) {
        requireNotSetAside(name);
        Entry entry = byName.get(Names.fold(name));
        RoomInstance room = entry == null ? add(create.apply(name)).room : entry.room;
        change(room, placed -> placed.clients++);
        return room;
    }

    /** A new room of that name would overwrite the stored state. */
    private void requireNotSetAside(String name) {
        if (!setAside.isEmpty() && setAside.containsKey(Names.fold(name))) {
            throw new AdminException(
                    "the room " + name + " cannot start from its stored state; the server's diag says why");
        }
    }

    /** Returns how many are set aside now. */
    public synchronized int setAside(String name, String reason) {
        setAside.put(Names.fold(name), Map.entry(name, reason));
        return setAside.size();
    }

    /** The reasons, by room. */
    public synchronized Map<String, String> setAside() {
        Map<String, String> reasons = new TreeMap<>();
        setAside.values().forEach(room -> reasons.put(room.getKey(), room.getValue()));
        return reasons;
    }

    public synchronized void endSettingAside(String name) {
        setAside.remove(Names.fold(name));
    }

    private @Nullable Entry firstOpen() {
        return open.stream()
                .filter(entry -> !entry.room.queue().isLate())
                .findFirst()
                .orElse(null);
    }

    synchronized Entry add(RoomInstance room) {
        Entry entry = new Entry(room, added++);
        entries.put(room, entry);
        byName.put(Names.fold(room.name()), entry);
        if (room.name().startsWith(UNNAMED)) {
            lastUnnamed = Math.max(lastUnnamed, Long.parseLong(room.name().substring(UNNAMED.length())));
        }
        return entry;
    }

    /** Does nothing for a room that has ended. */
    synchronized void change(RoomInstance room, Consumer<Entry> change) {
        Entry entry = entries.get(room);
        if (entry != null) {
            open.remove(entry);
            change.accept(entry);
            if (entry.closed) {
                byName.remove(Names.fold(room.name()), entry);
            } else if (room.name().startsWith(UNNAMED) && !entry.locked && entry.clients < size) {
                open.add(entry);
            }
        }
    }

    /** False for a room that has ended. */
    synchronized boolean test(RoomInstance room, Predicate<Entry> question) {
        Entry entry = entries.get(room);
        return entry != null && question.test(entry);
    }

    /** Says whether the room was removed. Under the lock, so that no client is placed in a room that is ending. */
    synchronized boolean removeIfEmpty(RoomInstance room, boolean waitsForClients) {
        boolean ends = test(room, entry -> entry.clients == 0 && (entry.closed || !(entry.stays || waitsForClients)));
        if (ends) {
            remove(room);
        }
        return ends;
    }

    synchronized void remove(RoomInstance room) {
        change(room, entry -> entry.closed = true);
        entries.remove(room);
    }

    synchronized List<RoomInstance> all() {
        return List.copyOf(entries.keySet());
    }

    synchronized List<RoomStatus> statuses() {
        return entries.values().stream()
                .filter(entry -> !entry.closed)
                .map(entry -> new RoomStatus(
                        entry.room.name(),
                        entry.clients,
                        size,
                        entry.locked,
                        entry.room.queue().isLate()))
                .toList();
    }
}
