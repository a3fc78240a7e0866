package org.simsa.core.events;

import org.simsa.core.typed.Misuse;

/** What a module can do to its room, in the words of a recording. */
public enum RoomChange {
    LOCK("locks the room"),
    UNLOCK("unlocks the room"),
    UNLIST("unlists the room"),
    STAY("keeps the empty room"),
    END_WHEN_EMPTY("lets the empty room end"),
    CLOSE("closes the room");

    private final String words;

    RoomChange(String words) {
        this.words = words;
    }

    /** As {@link RoomObserver#tell}. */
    public void tell() {
        RoomObserver.tell(words);
    }

    /** @throws Misuse if no room can have it */
    public static void tellOfSize(int size) {
        if (size < 1) {
            throw new Misuse("a room's size must be at least 1, not " + size);
        }
        RoomObserver.tell("resizes the room to %s", size);
    }
}
