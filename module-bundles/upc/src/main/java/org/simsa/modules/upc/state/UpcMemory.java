package org.simsa.modules.upc.state;

import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;

/** Keeps the {@link UpcState} within its share of the heap. The sizes are estimates that err on the high side. */
public final class UpcMemory extends HeapShare {
    public static final int SESSION_BYTES = 1536;

    /** Being in a room, or observing a client or an account. */
    public static final int LINK_BYTES = 192;

    /** A room id or a qualifier that is remembered, with its entry. */
    public static final int ID_BYTES = 512;

    /** A connection to another module. */
    public static final int LINE_BYTES = 2048;

    public static final int BAN_BYTES = 1024;

    private static final int ROOM_BYTES = 768;
    private static final int ACCOUNT_BYTES = 768;
    private static final int STORED_ROOM_BYTES = 256;

    private final UpcState state;

    private BooleanSupplier removeAbandonedRoom = () -> false;

    /** @param storedRooms how many ids of rooms with persistent attributes are kept in memory */
    public UpcMemory(UpcState state, IntSupplier storedRooms) {
        super("UPC", Refused::new, () -> measure(state, storedRooms.getAsInt()));
        this.state = state;
    }

    /** @param removal removes one room that nobody needs, and says whether there was one */
    public void whenFull(BooleanSupplier removal) {
        removeAbandonedRoom = removal;
    }

    /** Removes abandoned rooms until this much fits. Call it before any room is looked up. */
    public void makeWay(long bytes) {
        boolean mayHelp = true;
        while (mayHelp && !take(bytes)) {
            mayHelp = removeAbandonedRoom.getAsBoolean();
        }
    }

    /** The most that keeping a message's content can take, in a new room or as attributes. */
    public static long bytesOf(Upc message) {
        return ROOM_BYTES
                + message.arguments().stream()
                        .mapToLong(text -> HeapShare.bytesOf(text)
                                + Attribute.OVERHEAD_BYTES
                                        * text.chars().filter(c -> c == '|').count())
                        .sum();
    }

    public static long bytesOf(UpcRoom room) {
        return ROOM_BYTES
                + 2 * HeapShare.bytesOf(room.id)
                + HeapShare.bytesOf(room.settings.password())
                + room.attributes.bytes()
                + (long) LINE_BYTES * room.modules.size();
    }

    /** What it costs to keep the account in memory, which is nothing if it is there already. */
    public long bytesToKeep(Account account) {
        return state.accountInUse(account.name).isPresent() ? 0 : bytesOf(account);
    }

    private static long bytesOf(Account account) {
        return ACCOUNT_BYTES + account.attributes.bytes();
    }

    private static long bytesOf(UpcSession session) {
        long links = session.rooms(Role.OCCUPANT).size()
                + session.rooms(Role.OBSERVER).size()
                + session.observedClients.size()
                + session.observedAccounts.size();
        return SESSION_BYTES
                + session.attributes.bytes()
                + LINK_BYTES * links
                + (long) ID_BYTES * (session.levels.size() + session.watchedRooms.size())
                + (long) LINE_BYTES * session.modules.size()
                + bytesOfBacklog(session.backlogLength)
                + session.awaitingBytes;
    }

    public static long bytesOfBacklog(int characters) {
        return 3L * characters;
    }

    private static long measure(UpcState state, int storedRooms) {
        return state.sessions.values().stream().mapToLong(UpcMemory::bytesOf).sum()
                + state.rooms.values().stream().mapToLong(UpcMemory::bytesOf).sum()
                + state.accounts.values().stream().mapToLong(UpcMemory::bytesOf).sum()
                + (long) BAN_BYTES * state.bans.size()
                + (long) STORED_ROOM_BYTES * storedRooms;
    }
}
