package org.simsa.carrier.link;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.RoomStatus;

/** Feeds a module what its peers send it, and gives them credit for more as the module takes it. */
public final class HostInput {
    private final Map<Integer, RemoteClient> clients = new HashMap<>();
    private final Set<RemoteClient> awaitingRoom = new LinkedHashSet<>();
    private final Set<LinkPeer> askingForRooms = new LinkedHashSet<>();
    private final ModuleLink link;
    private @Nullable RemoteClient lastFound;

    HostInput(ModuleLink link) {
        this.link = link;
    }

    ModuleLink link() {
        return link;
    }

    public void adopt(RemoteClient client) {
        clients.put(client.id(), client);
        link.adopt(client);
    }

    /** Tells the module of those of its former clients that no node has brought along, as clients that leave. */
    public void dismissMissing(List<RemoteClient> former) {
        for (RemoteClient client : former) {
            if (!clients.containsKey(client.id())) {
                adopt(client);
                leave(client);
            }
        }
    }

    public List<RemoteClient> clients() {
        return List.copyOf(clients.values());
    }

    public void join(RemoteClient client) {
        if (link.overloaded()) {
            client.peer.say(RelayOperation.KICK).add(client.id());
        } else {
            // A client that another module stood in for may be back before its last messages have been taken.
            Optional.ofNullable(find(client.id())).ifPresent(this::dismiss);
            clients.put(client.id(), client);
            acceptIfRoomless(client);
            link.join(client);
        }
    }

    /** The client's node may not have known that the module has no rooms to wait for. */
    public void acceptIfRoomless(RemoteClient client) {
        if (client.awaitsRoom
                && link.admission() == Admission.AT_ONCE
                && Admission.AT_ONCE
                        .refusalOf(client.request(), client.ownsName())
                        .isEmpty()) {
            client.awaitsRoom = false;
            client.peer.say(RelayOperation.PLACE).add(client.id()).add("");
        }
    }

    void message(LinkPeer from, int id, byte[] bytes, int offset, int length) {
        RemoteClient client = find(id);
        if (client == null) {
            credit(from, length + CarriedLink.MESSAGE_OVERHEAD);
        } else if (client.waiting.isEmpty() && link.hasRoomFor(client)) {
            deliver(client, bytes, offset, length);
        } else {
            client.waiting.add(Arrays.copyOfRange(bytes, offset, offset + length));
            awaitingRoom.add(client);
        }
    }

    void leave(int id, boolean givesUpSeat) {
        RemoteClient client = find(id);
        if (client != null) {
            client.givesUpSeat = givesUpSeat;
            leave(client);
        }
    }

    private void leave(RemoteClient client) {
        client.leaving = true;
        if (client.waiting.isEmpty()) {
            clients.remove(client.id(), client);
            lastFound = null;
            link.leave(client);
        }
    }

    private void dismiss(RemoteClient client) {
        client.leaving = true;
        if (client.waiting.isEmpty()) {
            leave(client);
        }
        while (!client.waiting.isEmpty()) {
            passOne(client);
        }
    }

    void setAway(int id, boolean away) {
        RemoteClient client = find(id);
        if (client != null) {
            link.setAway(client, away);
        }
    }

    /** Nodes that ask at the same time share one question, since a link takes only one at a time. */
    void listRooms(LinkPeer asker) {
        boolean asked = !askingForRooms.isEmpty();
        askingForRooms.add(asker);
        if (!asked) {
            link.listRooms(rooms -> {
                List<RoomStatus> open = rooms.stream()
                        .filter(RoomStatus::isOpen)
                        .limit(RoomStatus.MOST_LISTED)
                        .toList();
                askingForRooms.forEach(peer -> peer.say(RelayOperation.ROOMS).add(open, RoomStatusFormat::write));
                askingForRooms.clear();
            });
        }
    }

    public void leaveAll(LinkPeer peer) {
        List.copyOf(clients.values()).stream()
                .filter(client -> client.peer == peer)
                .forEach(this::leave);
    }

    /** Delivers waiting messages, one from each client in turn, so that a flood does not starve the rest. */
    public void ready() {
        for (boolean progress = true; progress; ) {
            progress = false;
            for (RemoteClient client : List.copyOf(awaitingRoom)) {
                if (link.hasRoomFor(client)) {
                    progress = true;
                    passOne(client);
                }
            }
        }
    }

    private void passOne(RemoteClient client) {
        byte[] message = client.waiting.remove();
        deliver(client, message, 0, message.length);
        awaitingRoom.remove(client);
        if (!client.waiting.isEmpty()) {
            awaitingRoom.add(client);
        } else if (client.leaving) {
            leave(client);
        }
    }

    private void deliver(RemoteClient client, byte[] bytes, int offset, int length) {
        link.deliver(client, bytes, offset, length);
        int cost = length + CarriedLink.MESSAGE_OVERHEAD;
        client.takenBytes += cost;
        if (client.takenBytes >= CarriedLink.CLIENT_WINDOW / 2) {
            client.peer.say(RelayOperation.CREDIT).add(client.id()).add(client.takenBytes);
            client.takenBytes = 0;
        }
        credit(client.peer, cost);
    }

    private void credit(LinkPeer peer, int cost) {
        peer.takenBytes += cost;
        if (peer.takenBytes >= CarriedLink.CLIENT_WINDOW / 2) {
            peer.say(RelayOperation.CREDIT).add(ModuleSession.NOBODY).add(peer.takenBytes);
            peer.takenBytes = 0;
        }
    }

    @Nullable
    RemoteClient find(int id) {
        if (lastFound == null || lastFound.id() != id) {
            lastFound = clients.get(id);
        }
        return lastFound;
    }

    public boolean isEmpty() {
        return awaitingRoom.isEmpty();
    }
}
