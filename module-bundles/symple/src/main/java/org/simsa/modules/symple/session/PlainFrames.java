package org.simsa.modules.symple.session;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;

/** The dialect of one JSON object in each frame, on a WebSocket or inside {@code _MSG}. */
record PlainFrames(SympleSessions sessions) {

    void receive(SympleSession session, String frame) {
        Object json = SympleDialect.parse(frame);
        if (!(json instanceof Map)) {
            throw new SympleRejection(400, "A message must be a JSON object.");
        }
        Map<String, Object> message = Json.object(json);
        String type = Json.text(message.get("type"));
        if (session.peer == null && !type.equals("auth") && !type.equals("close")) {
            refuse(session, new SympleRejection(401, "Sign on first, with {\"type\":\"auth\",\"user\":\"NAME\"}."));
            return;
        }
        String room = Json.text(message.get("room"));
        Runnable confirm = () -> session.sendPlain(Json.of("type", type + ":ok", "room", room));
        switch (type) {
            case "auth" -> {
                message.remove("type");
                sessions.signOn(session, message, peer -> welcome(session, peer), why -> refuse(session, why));
            }
            case "join" -> sessions.presence.join(session.signedOn(), room, confirm);
            case "leave" -> sessions.presence.leave(session.signedOn(), room, confirm);
            case "close" -> session.close();
            default -> sessions.route(session.signedOn(), message);
        }
    }

    private static void welcome(SympleSession session, SymplePeer peer) {
        Set<String> rooms = new LinkedHashSet<>(List.of(peer.user));
        rooms.addAll(peer.granted());
        session.sendPlain(Json.of(
                "type", "welcome", "protocol", "symple/4", "status", 200, "rooms", rooms, "peer", peer.describe(true)));
    }

    /** A SIMSA client may be a person at a keyboard, and may try again. */
    static void refuse(SympleSession session, SympleRejection why) {
        session.client.send(session.dialect.error(why));
        if (session.dialect == SympleDialect.WS) {
            session.close();
        }
    }
}
