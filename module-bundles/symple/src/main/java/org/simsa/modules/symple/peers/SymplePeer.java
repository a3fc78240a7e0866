package org.simsa.modules.symple.peers;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.common.hosted.HeapShare;
import org.simsa.forms.Json;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;
import org.simsa.spi.Names;

/** A session that has signed on. */
public final class SymplePeer {
    private static final int MAX_NAME = 128;
    private static final int PEER_BYTES = 768;

    /** A room's entry among the peer's, and the room's own set of members. */
    private static final int MEMBERSHIP_BYTES = 320;

    private static final int MAX_FIELDS = 16 * 1024;

    /** What the server alone says about a peer, or nobody does. */
    private static final Set<String> RESERVED = Set.of("id", "user", "group", "online", "host", "rooms");

    public final String id;
    public final String user;
    final SympleDialect dialect;
    /** Empty if it signed on without one. */
    final String group;

    private final @Nullable Client client;
    private String address;

    private final Map<String, Object> fixed;
    private final Set<String> granted;
    private Map<String, Object> fields = Map.of();
    private final long identityBytes;
    private long fieldBytes;
    private long roomBytes;

    /** The lobby is where Socket.IO peers meet until they first join a room. */
    boolean inLobby;
    /** Whether it has sent a presence of its own. */
    boolean hasShownItself;

    final Set<String> rooms = new LinkedHashSet<>();

    /**
     * @param client null for one that has gone, and is only to be seen off
     * @param fixed the user, the group if any, and whichever fields the peer may not change
     * @param granted the rooms that it starts in, and may always return to
     */
    public SymplePeer(@Nullable Client client, String id, Map<String, Object> fixed, Collection<String> granted) {
        this.client = client;
        this.dialect = SympleDialect.of(client == null ? "" : client.transport());
        this.id = id;
        this.user = checkedUser(Json.text(fixed.get("user")));
        this.group = checkedGroup(Json.text(fixed.get("group")));
        this.address = user + "|" + id;
        this.fixed = fixed;
        this.granted = new LinkedHashSet<>(granted);
        this.identityBytes = PEER_BYTES
                + bytesOfJson(fixed)
                + granted.stream().mapToLong(SymplePeer::bytesOfRoom).sum();
    }

    /** For a client that names a group itself. The others cannot parse this form of address. */
    public void putGroupInAddress() {
        if (!group.isEmpty()) {
            address = group + "@" + user + "/" + id;
        }
    }

    /** The heap that it takes, with its places in rooms. */
    public long heldBytes() {
        return identityBytes + fieldBytes + roomBytes;
    }

    /** With its text, which a snapshot holds. */
    private static long bytesOfJson(Map<String, Object> json) {
        return JsonSize.bytesOf(json) + HeapShare.bytesOf(Json.write(json));
    }

    private static long bytesOfRoom(String room) {
        return MEMBERSHIP_BYTES + HeapShare.bytesOf(room);
    }

    /** What being in the room adds. Those that it was granted are counted from the start. */
    long bytesToJoin(String room) {
        return granted.contains(room) ? 0 : bytesOfRoom(room);
    }

    void enter(String room) {
        roomBytes += rooms.add(room) ? bytesToJoin(room) : 0;
    }

    void leave(String room) {
        roomBytes -= rooms.remove(room) ? bytesToJoin(room) : 0;
    }

    public static String checkedUser(String name) {
        return checked("A user name", name, "|");
    }

    /** An empty name stands for no group. */
    public static String checkedGroup(String name) {
        return name.isEmpty() ? name : checked("A group name", name, "|@");
    }

    public static String checkedRoom(String name) {
        return checked("A room name", name, "|");
    }

    private static String checked(String what, String name, String forbidden) {
        if (!Names.isVisible(name)
                || name.length() > MAX_NAME
                || name.chars().anyMatch(c -> Character.isISOControl(c) || forbidden.indexOf(c) >= 0)) {
            throw new SympleRejection(
                    400,
                    what + " must have 1 to " + MAX_NAME + " visible characters, without control characters or "
                            + String.join(" or ", forbidden.split("")) + ".");
        }
        return name;
    }

    /**
     * Adds to what others are told about this peer, or changes nothing if that would be too much.
     *
     * @param requireMemory is given the growth in bytes, and may refuse it
     */
    public void update(Map<String, Object> changes, LongConsumer requireMemory) {
        Map<String, Object> merged = new LinkedHashMap<>(fields);
        merged.putAll(changes);
        merged.putAll(fixed);
        merged.keySet().removeAll(RESERVED);
        removeTokens(merged);
        String json = Json.write(merged);
        if (json.length() > MAX_FIELDS) {
            throw new SympleRejection(413, "A peer's presence may have " + MAX_FIELDS + " characters of JSON.");
        }
        // Read back, so that fields nested too deep for the next version to restore are refused now.
        Map<String, Object> next = Json.object(SympleDialect.parse(json));
        long bytes = bytesOfJson(next);
        requireMemory.accept(bytes - fieldBytes);
        fields = next;
        fieldBytes = bytes;
    }

    /** Removes every member named token, however deep. */
    public static void removeTokens(@Nullable Object json) {
        if (json instanceof Map<?, ?> members) {
            members.remove("token");
            members.values().forEach(SymplePeer::removeTokens);
        } else if (json instanceof List<?> items) {
            items.forEach(SymplePeer::removeTokens);
        }
    }

    /** The {@code data} of its presence. */
    public Map<String, Object> describe(boolean online) {
        return describe(fields, online);
    }

    /** The same, from fields of the peer's own choosing. */
    Map<String, Object> describe(Map<String, Object> claimed, boolean online) {
        Map<String, Object> data = new LinkedHashMap<>(claimed);
        data.putAll(fixed);
        data.keySet().removeAll(Set.of("group", "host"));
        if (Json.text(data.get("name")).isEmpty()) {
            data.put("name", name());
        }
        data.putAll(Json.of("id", id, "user", user, "group", group.isEmpty() ? null : group, "online", online));
        return data;
    }

    public boolean isFixed(String field) {
        return fixed.containsKey(field);
    }

    public Client client() {
        return Objects.requireNonNull(client);
    }

    public String name() {
        String name = Json.text(fields.get("name"));
        return name.isEmpty() ? user : name;
    }

    /** What stands in the {@code from} of its messages. */
    public String address() {
        return address;
    }

    public Set<String> rooms() {
        return Collections.unmodifiableSet(rooms);
    }

    public Set<String> granted() {
        return Collections.unmodifiableSet(granted);
    }

    /** Whether anything may pass between the two. Namesakes in different groups are different people. */
    boolean sharesRoomWith(SymplePeer other) {
        return (inLobby && other.inLobby) || isLinkedTo(other);
    }

    /** As {@link #sharesRoomWith}, the lobby aside. */
    boolean isLinkedTo(SymplePeer other) {
        return (user.equals(other.user) && group.equals(other.group)) || !Collections.disjoint(rooms, other.rooms);
    }

    /** The peers' own JSON is kept as text, which adds nothing to the snapshot's depth. */
    public Map<String, Object> save() {
        Map<String, Object> saved = Json.of(
                "id", id, "fixed", Json.write(fixed), "fields", Json.write(fields), "granted", granted, "rooms", rooms);
        saved.putAll(Json.of("plainAddress", address.contains("|"), "lobby", inLobby));
        return saved;
    }

    public static SymplePeer restore(@Nullable Client client, Map<String, Object> saved) {
        Map<String, Object> fixed = Json.readObject(Json.text(saved.get("fixed")));
        SymplePeer peer = new SymplePeer(client, Json.text(saved.get("id")), fixed, Json.texts(saved.get("granted")));
        peer.fields = Json.readObject(Json.text(saved.get("fields")));
        if (!Boolean.TRUE.equals(saved.get("plainAddress"))) {
            peer.putGroupInAddress();
        }
        peer.inLobby = Boolean.TRUE.equals(saved.get("lobby"));
        peer.fieldBytes = bytesOfJson(peer.fields);
        Json.texts(saved.get("rooms")).forEach(peer::enter);
        return peer;
    }
}
