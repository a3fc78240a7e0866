package org.simsa.modules.symple.session;

import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.wire.SocketIoPacket;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;

/** One client of the module, which may not have signed on yet. Its clocks count ticks, in milliseconds. */
final class SympleSession {
    /** Time for a refused Socket.IO client to read why, before a close that it would answer by reconnecting. */
    private static final long LINGER_MILLIS = 1000;

    private static final long NOT_CLOSING = Long.MAX_VALUE;

    final Client client;
    SympleDialect dialect;

    @Nullable
    SymplePeer peer;

    /** Whether Engine.IO's open packet has gone out. */
    boolean opened;

    /** Opened straight as a WebSocket, and has said nothing since. */
    boolean silent;

    /** Whether a round trip has been made since the open packet. */
    boolean hasPonged;

    /** The binary frames that are still to come of a packet that was refused. */
    int attachments;

    long age;
    long lastHeard;
    long lastPing;
    long closesAt = NOT_CLOSING;

    /** What arrives while its token is looked up; null at other times. */
    @Nullable
    List<Message> held;

    SympleSession(Client client) {
        this.client = client;
        this.dialect = SympleDialect.of(client.transport());
    }

    SymplePeer signedOn() {
        if (peer == null) {
            throw new SympleRejection(401, "Sign on first.");
        }
        return peer;
    }

    /** An empty attachment never gets here from a WebSocket, so the next event also ends the wait for them. */
    boolean skipsAsAttachment(Message frame) {
        if (attachments == 0 || SocketIoPacket.looksLikeEvent(frame.text())) {
            attachments = 0;
            return false;
        }
        attachments--;
        return true;
    }

    void send(String prefix, Object json) {
        client.send(prefix + Json.write(json));
    }

    void sendPlain(Map<String, Object> json) {
        client.send(dialect.frame(Json.write(json)));
    }

    /** Ends the session. Nothing more that it sends is read. */
    void close() {
        closesAt = 0;
        client.disconnect();
    }

    void closeSoon() {
        closesAt = age + LINGER_MILLIS;
    }

    boolean isClosing() {
        return closesAt != NOT_CLOSING;
    }

    Map<String, Object> save() {
        Map<String, Object> saved = Json.of("dialect", dialect.name(), "opened", opened, "silent", silent);
        saved.putAll(Json.of("age", age, "lastHeard", lastHeard, "lastPing", lastPing, "closesAt", closesAt));
        saved.putAll(Json.of("peer", peer == null ? null : peer.save(), "attachments", attachments));
        return saved;
    }

    void restore(Map<String, Object> saved) {
        ToLongFunction<String> number = name -> Long.parseLong(Json.text(saved.get(name)));
        dialect = SympleDialect.valueOf(Json.text(saved.get("dialect")));
        opened = Boolean.TRUE.equals(saved.get("opened"));
        silent = Boolean.TRUE.equals(saved.get("silent"));
        attachments = (int) number.applyAsLong("attachments");
        age = number.applyAsLong("age");
        lastHeard = number.applyAsLong("lastHeard");
        lastPing = number.applyAsLong("lastPing");
        closesAt = number.applyAsLong("closesAt");
        peer = saved.containsKey("peer") ? SymplePeer.restore(client, Json.object(saved.get("peer"))) : null;
    }
}
