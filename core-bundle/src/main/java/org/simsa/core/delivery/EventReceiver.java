package org.simsa.core.delivery;

import java.time.Instant;
import java.util.List;
import org.simsa.api.Message;
import org.simsa.spi.routing.RoomStatus;

/** Takes what a version reads from the mailbox to the object that it is for. Called on that version's thread. */
public interface EventReceiver {
    void join(HostedClient client, Instant time);

    void receive(HostedClient from, Instant time, Message message);

    void setAway(HostedClient client, Instant time, boolean away);

    /** @param givesUpSeat whether it has gone on purpose, or was kicked */
    void leave(HostedClient client, Instant time, boolean givesUpSeat);

    /** Callable from any thread. */
    default List<RoomStatus> rooms() {
        return List.of();
    }
}
