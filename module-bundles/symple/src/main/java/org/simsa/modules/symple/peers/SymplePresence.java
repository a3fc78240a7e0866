package org.simsa.modules.symple.peers;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.simsa.common.hosted.HeapShare;
import org.simsa.forms.Json;
import org.simsa.modules.symple.wire.SympleRejection;

/** Moves peers in and out of rooms, so that each hears of another when they first share one, and when they no longer do. */
public record SymplePresence(SympleRooms rooms, SympleSender output, SympleOptions options, HeapShare memory) {

    public void arrive(SymplePeer peer) {
        peer.granted().forEach(peer::enter);
        peer.inLobby = peer.granted().isEmpty() && peer.dialect.isSocketIo() && options.hasLobby();
        rooms.add(peer);
        // Most peers only pass through the lobby on their way to a room, so nobody is introduced there.
        introduce(peer, rooms.around(peer).stream().filter(peer::isLinkedTo).toList(), true);
    }

    public void depart(SymplePeer peer) {
        tell(peer, rooms.around(peer), false);
        rooms.remove(peer);
    }

    /** {@code confirm} runs before any presence is sent. */
    public void join(SymplePeer peer, String room, Runnable confirm) {
        SymplePeer.checkedRoom(room);
        // A peer is always in the room of its own name, which others cannot enter.
        if (peer.rooms.contains(room)
                || (room.equals(peer.user) && !peer.granted().contains(room))) {
            confirm.run();
            return;
        }
        if (!peer.granted().contains(room) && !options.dynamicRooms()) {
            throw new SympleRejection(403, "Rooms are fixed at sign-on, and that is not one of yours.");
        }
        if (peer.rooms.size() >= options.roomsPerPeer()) {
            throw new SympleRejection(429, "A peer may be in " + options.roomsPerPeer() + " rooms.");
        }
        memory.require(peer.bytesToJoin(room));
        List<SymplePeer> newlyMet = strangersIn(room, peer);
        rooms.join(peer, room);
        confirm.run();
        introduce(peer, rooms.leaveLobby(peer), false);
        introduce(peer, newlyMet, true);
    }

    /** {@code confirm} runs before any presence is sent. */
    public void leave(SymplePeer peer, String room, Runnable confirm) {
        if (SymplePeer.checkedRoom(room).equals(peer.group)) {
            throw new SympleRejection(403, "A peer's group is part of its address, and cannot be left.");
        }
        boolean wasMember = peer.rooms.contains(room);
        rooms.leave(peer, room);
        confirm.run();
        if (wasMember) {
            introduce(peer, strangersIn(room, peer), false);
        }
    }

    private List<SymplePeer> strangersIn(String room, SymplePeer peer) {
        return rooms.membersOf(room).stream()
                .filter(member -> !peer.sharesRoomWith(member))
                .toList();
    }

    /** Changes the peer's fields, and tells everyone around it, itself included. */
    public void change(SymplePeer peer, Map<String, Object> changes) {
        peer.update(changes, memory::require);
        output.send(rooms.around(peer), null, of(peer, true));
    }

    /** Puts the server's word into a presence that a peer sent. One for everybody is kept for later arrivals. */
    public void correct(SymplePeer sender, Map<String, Object> presence) {
        SymplePeer.removeTokens(presence);
        sender.hasShownItself = true;
        Map<String, Object> claimed = Json.object(presence.get("data"));
        if (presence.get("to") == null) {
            sender.update(claimed, memory::require);
        }
        presence.put("data", sender.describe(claimed, true));
    }

    private void introduce(SymplePeer peer, Collection<SymplePeer> others, boolean online) {
        tell(peer, others, online);
        for (SymplePeer other : others) {
            if (other != peer) {
                output.send(peer, of(other, online));
            }
        }
    }

    private void tell(SymplePeer peer, Collection<SymplePeer> others, boolean online) {
        output.send(others, peer, of(peer, online));
    }

    private static Map<String, Object> of(SymplePeer peer, boolean online) {
        return Json.of(
                "type", "presence", "id", SympleSender.newId(), "from", peer.address(), "data", peer.describe(online));
    }
}
