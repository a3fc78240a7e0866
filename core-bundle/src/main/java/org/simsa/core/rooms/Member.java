package org.simsa.core.rooms;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Seating;

/** One client's place in a room: a seat, or a watcher's. If the seat is held, it outlasts the client's connection. */
final class Member {
    /** @param handle the connection as this version sees it */
    record Connection(HostedClient hosted, Client handle) {}

    final RoomInstance room;
    final String name;
    final String foldedName;
    final String player;
    final boolean hasSecret;
    final boolean watches;

    /** Whether the seat is held when the connection ends. */
    final boolean canReturn;

    /** What the module knows it as; null until the room has let it in. */
    volatile @Nullable Client client;

    // Guarded by the room table, which hears of a new or lost connection before the room does.
    @Nullable
    HostedClient newest;

    boolean counted;

    // For the room's queue.
    @Nullable
    Connection connection;

    boolean present;
    boolean away;

    Member(RoomInstance room, String name, String player, boolean hasSecret, boolean watches, RoomOptions options) {
        this.room = room;
        this.name = name;
        this.foldedName = Names.fold(name);
        this.player = player;
        this.hasSecret = hasSecret;
        this.watches = watches;
        this.canReturn = options.holdsSeats() && hasSecret && !watches;
    }

    Client client() {
        return requireNonNull(client);
    }

    /** False for a connection that another has replaced, or whose seat has ended. */
    boolean isOn(HostedClient hosted) {
        return connection != null && connection.hosted().equals(hosted);
    }

    void setConnection(@Nullable Connection next) {
        connection = next;
        if (client instanceof SeatHandle seat) {
            seat.setConnection(next == null ? null : next.handle());
        }
    }

    Seating seating() {
        return canReturn ? new Seating(room.name(), client().id(), name) : Seating.in(room.name());
    }
}
