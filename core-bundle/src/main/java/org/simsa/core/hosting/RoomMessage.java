package org.simsa.core.hosting;

import org.simsa.api.Client;
import org.simsa.api.Message;

/** A client's message in a room's queue. It counts against the client's share of the mailbox until the room takes it. */
record RoomMessage(RoomInstance room, HostedClient from, Client handle, Message message) implements Runnable {
    RoomMessage {
        from.countInRoom(MailboxTask.OVERHEAD + message.length());
    }

    @Override
    public void run() {
        uncount();
        room.message(handle, message);
    }

    void uncount() {
        from.countInRoom(-MailboxTask.OVERHEAD - message.length());
    }

    void failed(String reason) {
        from.tellOfFailure(reason);
    }
}
