package org.simsa.cluster.relay;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;

/** Feeds a module what the nodes send it, and gives them credit for more as the module takes it. */
final class Intake {
    private final Map<Integer, FarClient> clients = new HashMap<>();
    private final Set<FarClient> awaitingRoom = new LinkedHashSet<>();
    private final ModuleLink link;
    private final long seat;
    private @Nullable FarClient lastFound;

    Intake(ModuleLink link, long seat) {
        this.link = link;
        this.seat = seat;
    }

    void adopt(FarClient client) {
        clients.put(client.id(), client);
        link.adopt(client);
    }

    void join(FarClient client) {
        if (link.overloaded()) {
            client.visitor.channel.say(Op.KICK, seat).add(client.id());
        } else {
            clients.put(client.id(), client);
            link.join(client);
        }
    }

    void message(Visitor from, int id, byte[] bytes, int offset, int length) {
        FarClient client = find(id);
        if (client == null) {
            credit(from, length + FarClient.MESSAGE_OVERHEAD);
        } else if (client.waiting.isEmpty() && link.hasRoomFor(client)) {
            deliver(client, bytes, offset, length);
        } else {
            client.waiting.add(Arrays.copyOfRange(bytes, offset, offset + length));
            awaitingRoom.add(client);
        }
    }

    void leave(FarClient client) {
        client.leaving = true;
        if (client.waiting.isEmpty()) {
            clients.remove(client.id());
            lastFound = null;
            link.leave(client);
        }
    }

    void leaveAll(Visitor visitor) {
        List.copyOf(clients.values()).stream()
                .filter(client -> client.visitor == visitor)
                .forEach(this::leave);
    }

    /** One message from each in turn, so that a flood does not starve the rest. */
    void ready() {
        for (boolean progress = true; progress; ) {
            progress = false;
            for (FarClient client : List.copyOf(awaitingRoom)) {
                if (link.hasRoomFor(client)) {
                    progress = true;
                    passOne(client);
                }
            }
        }
    }

    private void passOne(FarClient client) {
        byte[] message = client.waiting.remove();
        deliver(client, message, 0, message.length);
        awaitingRoom.remove(client);
        if (!client.waiting.isEmpty()) {
            awaitingRoom.add(client);
        } else if (client.leaving) {
            leave(client);
        }
    }

    private void deliver(FarClient client, byte[] bytes, int offset, int length) {
        link.deliver(client, bytes, offset, length);
        int cost = length + FarClient.MESSAGE_OVERHEAD;
        client.takenBytes += cost;
        if (client.takenBytes >= Uplink.CLIENT_WINDOW / 2) {
            client.visitor.channel.say(Op.CREDIT, seat).add(client.id()).add(client.takenBytes);
            client.takenBytes = 0;
        }
        credit(client.visitor, cost);
    }

    private void credit(Visitor visitor, int cost) {
        visitor.takenBytes += cost;
        if (visitor.takenBytes >= Uplink.CLIENT_WINDOW / 2) {
            visitor.channel.say(Op.CREDIT, seat).add(ModuleSession.NOBODY).add(visitor.takenBytes);
            visitor.takenBytes = 0;
        }
    }

    @Nullable
    FarClient find(int id) {
        if (lastFound == null || lastFound.id() != id) {
            lastFound = clients.get(id);
        }
        return lastFound;
    }

    boolean isEmpty() {
        return awaitingRoom.isEmpty();
    }
}
