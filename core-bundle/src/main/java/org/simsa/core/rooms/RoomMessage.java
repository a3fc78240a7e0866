package org.simsa.core.rooms;

import org.simsa.core.delivery.HostedClient;
import org.simsa.core.delivery.MailboxTask;
import org.simsa.core.events.RoomEvent;

/** A client's message in a room's queue. It counts against the client's share of the mailbox until the room takes it. */
record RoomMessage(RoomInstance room, HostedClient from, RoomEvent.Received event) implements Runnable {
    RoomMessage {
        from.countInRoom(MailboxTask.OVERHEAD + event.message().length());
    }

    @Override
    public void run() {
        uncount();
        room.handle(event);
    }

    void uncount() {
        from.countInRoom(-MailboxTask.OVERHEAD - event.message().length());
    }

    void failed(String reason) {
        from.tellOfFailure(reason);
    }
}
