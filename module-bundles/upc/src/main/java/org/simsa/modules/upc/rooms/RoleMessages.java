package org.simsa.modules.upc.rooms;

import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.wire.UpcMessageId;

/**
 * The messages about one role in a room. The client itself gets {@code entered} and {@code left}; the room gets
 * {@code added}, {@code removed} and {@code count}; those who observe the client get {@code roomGained} and {@code roomLost}.
 */
record RoleMessages(
        UpcMessageId entered,
        UpcMessageId left,
        UpcMessageId added,
        UpcMessageId removed,
        UpcMessageId count,
        UpcMessageId roomGained,
        UpcMessageId roomLost) {
    private static final RoleMessages OCCUPANTS = new RoleMessages(
            UpcMessageId.JOINED_ROOM,
            UpcMessageId.LEFT_ROOM,
            UpcMessageId.CLIENT_ADDED_TO_ROOM,
            UpcMessageId.CLIENT_REMOVED_FROM_ROOM,
            UpcMessageId.ROOM_OCCUPANTCOUNT_UPDATE,
            UpcMessageId.JOINED_ROOM_ADDED_TO_CLIENT,
            UpcMessageId.JOINED_ROOM_REMOVED_FROM_CLIENT);
    private static final RoleMessages OBSERVERS = new RoleMessages(
            UpcMessageId.OBSERVED_ROOM,
            UpcMessageId.STOPPED_OBSERVING_ROOM,
            UpcMessageId.CLIENT_OBSERVED_ROOM,
            UpcMessageId.CLIENT_STOPPED_OBSERVING_ROOM,
            UpcMessageId.ROOM_OBSERVERCOUNT_UPDATE,
            UpcMessageId.OBSERVED_ROOM_ADDED_TO_CLIENT,
            UpcMessageId.OBSERVED_ROOM_REMOVED_FROM_CLIENT);

    static RoleMessages about(Role role) {
        return role == Role.OCCUPANT ? OCCUPANTS : OBSERVERS;
    }
}
