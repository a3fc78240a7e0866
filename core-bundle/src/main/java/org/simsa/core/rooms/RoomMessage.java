package org.simsa.core.rooms;

import java.time.Instant;
import org.simsa.api.Message;
import org.simsa.core.delivery.HostedClient;
import org.simsa.core.delivery.MailboxTask;

/** A client's message in a room's queue. It counts against the client's share of the mailbox until the room takes it. */
record RoomMessage(Member member, HostedClient from, Instant time, Message message) implements Runnable {
    RoomMessage {
        from.countInRoom(MailboxTask.OVERHEAD + message.length());
    }

    @Override
    public void run() {
        uncount();
        member.room.receive(member, from, time, message);
    }

    void uncount() {
        from.countInRoom(-MailboxTask.OVERHEAD - message.length());
    }

    void failed(String reason) {
        from.tellOfFailure(reason);
    }
}
