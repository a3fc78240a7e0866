package org.simsa.core.rooms;

import static org.simsa.core.rooms.RoomFlags.Flag.CLOSED;
import static org.simsa.core.rooms.RoomFlags.Flag.LOCKED;
import static org.simsa.core.rooms.RoomFlags.Flag.STAYS;
import static org.simsa.core.rooms.RoomFlags.Flag.UNLISTED;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.delivery.HostedClient;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;

/** One version's rooms, and which of them a client gets. Callable from any thread. */
public final class RoomTable {
    /** Starts the names that the server gives. */
    static final String UNNAMED = "#";

    /** What the table knows of a room. */
    private static final class Entry {
        final RoomInstance room;
        final long number;

        /** With those who have been counted in, and whom the room has not got to yet. */
        final List<Member> members = new ArrayList<>(2);

        int clients;
        RoomFlags flags = RoomFlags.NONE;

        Entry(RoomInstance room, long number) {
            this.room = room;
            this.number = number;
        }

        int watchers() {
            return members.size() - clients;
        }
    }

    /** A held seat needs no connection, so no limit on connections bounds them. */
    private static final long MOST_SEATS = Runtime.getRuntime().maxMemory() / (4 * 1024);

    private final Map<RoomInstance, Entry> entries = new LinkedHashMap<>();
    private final Map<String, Entry> byName = new HashMap<>();

    /** The unnamed rooms with space, the fullest first and then the oldest. */
    private final NavigableSet<Entry> open = new TreeSet<>(
            Comparator.<Entry>comparingInt(entry -> -entry.clients).thenComparingLong(entry -> entry.number));

    /** By player, the seats that can be taken back, the latest last. */
    private final Map<String, List<Member>> seats = new HashMap<>();

    /** The rooms that could not start from their stored state, by folded name, each with its name and the reason. */
    private final Map<String, Map.Entry<String, String>> setAside = new TreeMap<>();

    private final RoomOptions options;
    private final IntSupplier limit;
    private final Function<String, RoomInstance> create;
    private long seatCount;
    private long added;
    private long lastUnnamed;

    RoomTable(RoomOptions options, IntSupplier limit, Function<String, RoomInstance> create) {
        this.options = options;
        this.limit = limit;
        this.create = create;
    }

    /** The seat that the client takes back, if it has one in the room that it wants. */
    synchronized Optional<Member> returnTo(HostedClient client) {
        List<Member> own = client.request.watches() ? List.of() : seats.getOrDefault(client.player, List.of());
        String wanted = client.seating.room().isEmpty() ? client.wantedRoom : client.seating.room();
        for (int i = own.size() - 1; i >= 0; i--) {
            Member seat = own.get(i);
            Client known = seat.client;
            if ((wanted.isEmpty() || Names.fold(wanted).equals(Names.fold(seat.room.name())))
                    && (!client.request.onlyReturns() || (known != null && known.id() == client.request.seat()))
                    && !flagsOf(seat.room).has(CLOSED)) {
                seat.newest = client;
                return Optional.of(seat);
            }
        }
        return Optional.empty();
    }

    /**
     * Counts a client into the room that it wants, or into any. A new room is made if need be. One that was in a room
     * under an earlier version gets that again, whatever the limits are now.
     *
     * @throws NotPlaced with the reason for a refusal
     */
    synchronized Member place(HostedClient client) {
        boolean again = !client.seating.room().isEmpty();
        String wanted = again ? client.seating.room() : client.wantedRoom;
        String name = client.seating.isHeld() ? client.seating.name() : client.name;
        requireNotSetAside(wanted);
        if (client.request.onlyReturns() && !again) {
            throw new NotPlaced(Refusal.SEAT_GONE.reason());
        }
        if (seatCount >= MOST_SEATS && client.hasSecret && !client.request.watches() && !again) {
            throw new NotPlaced("the module holds all the " + MOST_SEATS + " seats that it may (-Xmx)");
        }
        Entry entry = wanted.isEmpty() ? firstOpen(client) : byName.get(Names.fold(wanted));
        if (client.request.watches()) {
            entry = toWatch(entry, wanted, client);
        } else if (entry == null) {
            entry = add(create.apply(again ? wanted : newName(wanted)));
        } else if (!again && (entry.flags.has(LOCKED) || entry.clients >= sizeOf(entry))) {
            throw new NotPlaced(
                    "the room " + entry.room.name() + (entry.flags.has(LOCKED) ? " is locked" : " is full"));
        }
        if (!again && hasName(entry, client)) {
            throw new NotPlaced("the name " + name + " is in use in the room " + entry.room.name(), true);
        }
        Member member =
                new Member(entry.room, name, client.player, client.hasSecret, client.request.watches(), options);
        count(member, client);
        return member;
    }

    private String newName(String wanted) {
        if (wanted.startsWith(UNNAMED)) {
            throw new NotPlaced("there is no room " + wanted);
        }
        if (entries.size() >= limit.getAsInt()) {
            throw new NotPlaced(
                    "the module has all the " + limit.getAsInt() + " rooms that it may (module.room-limit, and -Xmx)");
        }
        return wanted.isEmpty() ? UNNAMED + (lastUnnamed + 1) : wanted;
    }

    private Entry toWatch(@Nullable Entry entry, String wanted, HostedClient client) {
        if (options.watchers() == 0) {
            throw new NotPlaced(Refusal.NO_WATCHERS.reason());
        }
        if (entry == null) {
            throw new NotPlaced("there is no room " + wanted + " to watch");
        }
        String name = Names.fold(client.name);
        if (entry.watchers() >= options.watchers()
                && !client.isAdmitted()
                && entry.members.stream().noneMatch(member -> givesWay(member, client.player, name, options))) {
            throw new NotPlaced(
                    "the room " + entry.room.name() + " has all the " + options.watchers() + " watchers that it may");
        }
        return entry;
    }

    /** A watcher's page that is reloaded finds its own old connection in the room, which is not to keep it out. */
    static boolean givesWay(Member member, String player, String foldedName, RoomOptions options) {
        return options.holdsSeats()
                && member.watches
                && member.player.equals(player)
                && member.foldedName.equals(foldedName);
    }

    /** Without held seats, it is the router that sees to names. */
    private boolean hasName(Entry entry, HostedClient client) {
        if (!options.holdsSeats()) {
            return false;
        }
        String name = Names.fold(client.name);
        for (Member member : entry.members) {
            if (member.foldedName.equals(name) && !givesWay(member, client.player, name, options)) {
                return true;
            }
        }
        return false;
    }

    /** A new room of that name would overwrite the stored state. */
    private void requireNotSetAside(String name) {
        if (!setAside.isEmpty() && setAside.containsKey(Names.fold(name))) {
            throw new NotPlaced("the room " + name + " cannot start from its stored state; the server's diag says why");
        }
    }

    /** Returns how many are set aside now. */
    public synchronized int setAside(String name, String reason) {
        setAside.put(Names.fold(name), Map.entry(name, reason));
        noteNumber(name);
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

    private @Nullable Entry firstOpen(HostedClient client) {
        return open.stream()
                .filter(entry -> !entry.room.queue().isLate() && !hasName(entry, client))
                .findFirst()
                .orElse(null);
    }

    synchronized RoomInstance addRestored(RoomInstance room) {
        return add(room).room;
    }

    private Entry add(RoomInstance room) {
        Entry entry = new Entry(room, added++);
        entries.put(room, entry);
        byName.put(Names.fold(room.name()), entry);
        noteNumber(room.name());
        return entry;
    }

    private void noteNumber(String name) {
        if (name.startsWith(UNNAMED)) {
            lastUnnamed = Math.max(lastUnnamed, Long.parseLong(name.substring(UNNAMED.length())));
        }
    }

    /** Counts a member into its room, with the connection that it has. */
    synchronized void count(Member member, @Nullable HostedClient connection) {
        member.counted = true;
        member.newest = connection;
        if (member.canReturn) {
            seats.computeIfAbsent(member.player, first -> new ArrayList<>(1)).add(member);
            seatCount++;
        }
        change(member.room, entry -> {
            entry.members.add(member);
            entry.clients += member.watches ? 0 : 1;
        });
    }

    /** Frees its place and its name, unless that has been done. */
    synchronized void release(Member member) {
        if (!member.counted) {
            return;
        }
        member.counted = false;
        seatCount -= member.canReturn ? 1 : 0;
        seats.computeIfPresent(member.player, (player, own) -> {
            own.remove(member);
            return own.isEmpty() ? null : own;
        });
        change(member.room, entry -> {
            entry.members.remove(member);
            entry.clients -= member.watches ? 0 : 1;
        });
    }

    /** A connection has ended. Returns whether its place is free now, for a client that connects straight afterwards. */
    synchronized boolean disconnect(Member member, HostedClient client, boolean givesUpSeat) {
        if (!client.equals(member.newest)) {
            return false;
        }
        member.newest = null;
        if (givesUpSeat || !member.canReturn) {
            release(member);
        }
        return !member.counted;
    }

    /**
     * For the end of a hold. False if the player is on the way back.
     *
     * @param known the connection that the room knows the seat to have
     */
    synchronized boolean releaseUnlessReturning(Member member, @Nullable HostedClient known) {
        boolean returning = member.newest != null && !member.newest.equals(known);
        if (!returning) {
            release(member);
        }
        return !returning;
    }

    /** Does nothing for a room that has ended. */
    synchronized void changeFlags(RoomInstance room, UnaryOperator<RoomFlags> change) {
        change(room, entry -> entry.flags = change.apply(entry.flags));
    }

    synchronized RoomFlags flagsOf(RoomInstance room) {
        Entry entry = entries.get(room);
        return entry == null ? RoomFlags.ENDED : entry.flags;
    }

    private void change(RoomInstance room, Consumer<Entry> change) {
        Entry entry = entries.get(room);
        if (entry != null) {
            open.remove(entry);
            change.accept(entry);
            if (entry.flags.has(CLOSED)) {
                byName.remove(Names.fold(room.name()), entry);
            } else if (room.name().startsWith(UNNAMED)
                    && !entry.flags.has(LOCKED)
                    && !entry.flags.has(UNLISTED)
                    && entry.clients < sizeOf(entry)) {
                open.add(entry);
            }
        }
    }

    private int sizeOf(Entry entry) {
        return entry.flags.sizeOr(options.size());
    }

    /**
     * Says whether the room was removed. Under the lock, so that no client is placed in a room that is ending.
     *
     * @param mayStay false to end it even if it stays when empty
     */
    synchronized boolean removeIfEmpty(RoomInstance room, boolean mayStay, boolean waitsForClients) {
        Entry entry = entries.get(room);
        boolean ends = entry != null
                && entry.clients == 0
                && (entry.flags.has(CLOSED) || !((mayStay && entry.flags.has(STAYS)) || waitsForClients));
        if (ends) {
            remove(room);
        }
        return ends;
    }

    synchronized void remove(RoomInstance room) {
        changeFlags(room, flags -> flags.with(CLOSED, true));
        Optional.ofNullable(entries.get(room))
                .ifPresent(entry -> List.copyOf(entry.members).forEach(this::release));
        entries.remove(room);
    }

    synchronized List<RoomInstance> all() {
        return List.copyOf(entries.keySet());
    }

    synchronized List<RoomStatus> statuses() {
        return entries.values().stream()
                .filter(entry -> !entry.flags.has(CLOSED))
                .map(entry -> new RoomStatus(
                        entry.room.name(),
                        entry.clients,
                        sizeOf(entry),
                        entry.flags.has(LOCKED),
                        entry.room.queue().isLate(),
                        entry.flags.has(UNLISTED),
                        (int) entry.members.stream()
                                .filter(member -> member.newest == null)
                                .count(),
                        entry.watchers()))
                .toList();
    }
}
