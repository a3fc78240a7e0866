package org.simsa.core.checks;

import org.simsa.api.Room;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.RoomChange;

/** The room of a replay. Who joins is in the lines, so only the lock can show. */
final class ReplayRoom implements Room {
    private final String name;
    private boolean locked;

    ReplayRoom(String name) {
        this.name = name;
    }

    @Override
    public String name() {
        return name;
    }

    void setLocked(boolean now) {
        boolean before = locked;
        Transaction.ifUndone(() -> locked = before);
        locked = now;
    }

    @Override
    public void lock() {
        RoomChange.LOCK.tell();
        setLocked(true);
    }

    @Override
    public void unlock() {
        RoomChange.UNLOCK.tell();
        setLocked(false);
    }

    @Override
    public boolean isLocked() {
        return locked;
    }

    @Override
    public void unlist() {
        RoomChange.UNLIST.tell();
    }

    @Override
    public void resize(int size) {
        RoomChange.tellOfSize(size);
    }

    @Override
    public void stayWhenEmpty(boolean stay) {
        (stay ? RoomChange.STAY : RoomChange.END_WHEN_EMPTY).tell();
    }

    @Override
    public void close() {
        RoomChange.CLOSE.tell();
    }
}
