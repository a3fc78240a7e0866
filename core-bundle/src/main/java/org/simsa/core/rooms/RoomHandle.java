package org.simsa.core.rooms;

import static org.simsa.core.rooms.RoomFlags.Flag.CLOSED;
import static org.simsa.core.rooms.RoomFlags.Flag.LOCKED;
import static org.simsa.core.rooms.RoomFlags.Flag.STAYS;
import static org.simsa.core.rooms.RoomFlags.Flag.UNLISTED;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Room;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.RoomChange;

/** A room as its module sees it. What an atomic callback changes shows only to that callback, until it has succeeded. */
final class RoomHandle implements Room {
    private record Draft(Transaction transaction, RoomFlags flags) {}

    private final RoomInstance room;
    private final RoomTable table;
    private volatile @Nullable Draft draft;

    RoomHandle(RoomInstance room, RoomTable table) {
        this.room = room;
        this.table = table;
    }

    RoomFlags flags() {
        Draft open = draft;
        return open != null && open.transaction().equals(Transaction.current()) ? open.flags() : table.flagsOf(room);
    }

    private void change(UnaryOperator<RoomFlags> change) {
        Transaction transaction = Transaction.current();
        if (transaction != null) {
            draft = new Draft(transaction, change.apply(flags()));
            transaction.atEnd(() -> draft = null);
        }
        Transaction.whenCommitted(() -> table.changeFlags(room, change));
    }

    @Override
    public String name() {
        return room.name();
    }

    @Override
    public void lock() {
        RoomChange.LOCK.tell();
        change(flags -> flags.with(LOCKED, true));
    }

    @Override
    public void unlock() {
        RoomChange.UNLOCK.tell();
        change(flags -> flags.with(LOCKED, false));
    }

    @Override
    public boolean isLocked() {
        return flags().has(LOCKED);
    }

    @Override
    public void unlist() {
        RoomChange.UNLIST.tell();
        change(flags -> flags.with(UNLISTED, true));
    }

    @Override
    public void resize(int size) {
        RoomChange.tellOfSize(size);
        change(flags -> flags.withSize(size));
    }

    @Override
    public void stayWhenEmpty(boolean stay) {
        (stay ? RoomChange.STAY : RoomChange.END_WHEN_EMPTY).tell();
        change(flags -> flags.with(STAYS, stay));
        Transaction.whenCommitted(() -> room.queue().add(room::endIfEmpty));
    }

    @Override
    public void close() {
        RoomChange.CLOSE.tell();
        change(flags -> flags.with(CLOSED, true));
        Transaction.whenCommitted(() -> room.queue().add(room::empty));
    }
}
