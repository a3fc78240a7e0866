package org.simsa.modules.symple.peers;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.forms.Json;
import org.simsa.modules.symple.wire.SympleRejection;

/** Who is where, and whom an address means. Rooms, users and ids are kept apart, so that none can pose as another. */
public final class SympleRooms {
    private final Map<String, Set<SymplePeer>> members = new HashMap<>();
    private final Map<String, Set<SymplePeer>> byUser = new HashMap<>();
    private final Map<String, SymplePeer> byId = new HashMap<>();

    private final Set<SymplePeer> lobby = new LinkedHashSet<>();

    public void add(SymplePeer peer) {
        if (peer.inLobby) {
            lobby.add(peer);
        }
        byId.put(peer.id, peer);
        put(byUser, peer.user, peer);
        peer.rooms.forEach(room -> put(members, room, peer));
    }

    void remove(SymplePeer peer) {
        lobby.remove(peer);
        byId.remove(peer.id);
        take(byUser, peer.user, peer);
        peer.rooms.forEach(room -> take(members, room, peer));
    }

    void join(SymplePeer peer, String room) {
        peer.enter(room);
        put(members, room, peer);
    }

    /** Returns those with whom the peer has exchanged presence through the lobby alone. */
    List<SymplePeer> leaveLobby(SymplePeer peer) {
        peer.inLobby = false;
        return lobby.remove(peer) && peer.hasShownItself
                ? lobby.stream()
                        .filter(other -> other.hasShownItself && !peer.sharesRoomWith(other))
                        .toList()
                : List.of();
    }

    void leave(SymplePeer peer, String room) {
        peer.leave(room);
        take(members, room, peer);
    }

    private static void put(Map<String, Set<SymplePeer>> index, String key, SymplePeer peer) {
        index.computeIfAbsent(key, absent -> new LinkedHashSet<>()).add(peer);
    }

    private static void take(Map<String, Set<SymplePeer>> index, String key, SymplePeer peer) {
        index.computeIfPresent(key, (same, peers) -> peers.remove(peer) && peers.isEmpty() ? null : peers);
    }

    Set<SymplePeer> membersOf(String room) {
        return members.getOrDefault(room, Set.of());
    }

    /** Everyone who shares a room with the peer, itself included. */
    public Set<SymplePeer> around(SymplePeer peer) {
        Set<SymplePeer> all = new LinkedHashSet<>();
        peer.rooms.forEach(room -> all.addAll(membersOf(room)));
        if (peer.inLobby) {
            all.addAll(lobby);
        }
        all.addAll(sessionsOf(peer.user, peer));
        return all;
    }

    /** Whom a message's {@code to} means for this sender, who may be among them. */
    public Collection<SymplePeer> resolve(SymplePeer sender, @Nullable Object to) {
        if (to == null) {
            return around(sender);
        }
        if (to instanceof String address) {
            return address.isEmpty() ? around(sender) : resolveOne(sender, address);
        }
        if (to instanceof List<?> addresses) {
            Set<SymplePeer> all = new LinkedHashSet<>();
            new LinkedHashSet<>(Json.texts(addresses)).forEach(address -> all.addAll(resolveOne(sender, address)));
            return all;
        }
        throw new SympleRejection(400, "'to' must be a string or an array of strings.");
    }

    private Collection<SymplePeer> resolveOne(SymplePeer sender, String address) {
        int bar = address.indexOf('|');
        if (bar >= 0) {
            String user = address.substring(0, bar);
            String id = address.substring(bar + 1);
            return id.isEmpty()
                    ? sessionsOf(user, sender)
                    : session(id, sender)
                            .filter(peer -> user.isEmpty() || peer.user.equals(user))
                            .toList();
        }
        if (sender.rooms.contains(address)) {
            return membersOf(address);
        }
        if (byId.containsKey(address)) {
            return session(address, sender).toList();
        }
        int at = address.indexOf('@');
        if (at > 0) {
            String group = address.substring(0, at);
            List<SymplePeer> found = inGroup(sender, group, address.substring(at + 1));
            // Otherwise it may be a user name that holds an @, such as a mail address.
            if (!found.isEmpty() || sender.rooms.contains(group)) {
                return found;
            }
        }
        return sessionsOf(address, sender);
    }

    /** The rest is {@code user} or {@code user/id}. */
    private List<SymplePeer> inGroup(SymplePeer sender, String group, String rest) {
        int slash = rest.lastIndexOf('/');
        String id = rest.substring(slash + 1);
        Stream<SymplePeer> found = slash >= 0 && byId.containsKey(id)
                ? session(id, sender).filter(peer -> peer.user.equals(rest.substring(0, slash)))
                : sessionsOf(rest, sender).stream();
        return found.filter(peer -> peer.rooms.contains(group)).toList();
    }

    private Stream<SymplePeer> session(String id, SymplePeer sender) {
        return Stream.ofNullable(byId.get(id)).filter(sender::sharesRoomWith);
    }

    private List<SymplePeer> sessionsOf(String user, SymplePeer sender) {
        return byUser.getOrDefault(user, Set.of()).stream()
                .filter(sender::sharesRoomWith)
                .toList();
    }
}
