package org.simsa.core.delivery;

import java.time.Instant;
import java.util.List;
import org.simsa.core.events.RoomEvent;
import org.simsa.spi.routing.RoomStatus;

/** Takes what a version reads from the mailbox to the object that it is for. Called on that version's thread. */
public interface EventReceiver {
    void join(HostedClient client, Instant time);

    /** A message, or the news that the client is away or back. */
    void pass(HostedClient client, RoomEvent event);

    void leave(HostedClient client, RoomEvent.Left event);

    /** Callable from any thread. */
    default List<RoomStatus> rooms() {
        return List.of();
    }
}
