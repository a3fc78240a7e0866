package org.simsa.modules.symple.session;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SympleOptions;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.wire.SocketIoPacket;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;

/** Engine.IO's packets, and Socket.IO's inside them, in both generations. */
record SocketIoFrames(SympleSessions sessions, SympleOptions options) {

    void receive(SympleSession session, String frame) {
        if (!session.opened) {
            open(session, Json.readObject(frame.substring(1)));
            return;
        }
        // The port sends a noop when the client has answered its first ping.
        session.silent &= frame.equals("6");
        session.hasPonged = true;
        switch (frame.isEmpty() ? ' ' : frame.charAt(0)) {
            case '1' -> session.close();
            case '2' -> session.client.send("3" + frame.substring(1));
            case '3', '5', '6' -> {}
            case '4' -> read(session, frame);
            default -> breakOff(session, new SympleRejection(400, "This is not an Engine.IO text packet."));
        }
    }

    private void read(SympleSession session, String frame) {
        SocketIoPacket packet;
        try {
            packet = SocketIoPacket.parse(frame);
        } catch (SympleRejection why) {
            breakOff(session, why);
            return;
        }
        // They are bare bytes, which must not be taken for packets.
        session.attachments = packet.attachments();
        if (packet.isMisshapenEvent()) {
            breakOff(session, new SympleRejection(400, "An event must be an array that starts with its name."));
        } else {
            receive(session, packet);
        }
    }

    /** Both protocols end the connection of a client that breaks them. */
    private static void breakOff(SympleSession session, SympleRejection why) {
        session.client.send(session.dialect.error(why));
        session.close();
    }

    /** The first frame is the port's, and holds what only the port knows. */
    private void open(SympleSession session, Map<String, Object> handshake) {
        handshake.put("pingInterval", options.pingInterval().toMillis());
        handshake.put("pingTimeout", options.pingTimeout(session.dialect).toMillis());
        session.opened = true;
        if (session.dialect == SympleDialect.SIO4) {
            session.silent = Json.texts(handshake.get("upgrades")).isEmpty();
        }
        session.send("0", handshake);
        if (session.dialect == SympleDialect.SIO2) {
            session.client.send("40");
        }
    }

    private void receive(SympleSession session, SocketIoPacket packet) {
        if (!packet.namespace().equals("/")) {
            if (packet.type() == SocketIoPacket.CONNECT) {
                String why = "Invalid namespace";
                session.send(
                        "44" + packet.namespace() + ",",
                        session.dialect == SympleDialect.SIO4 ? Json.of("message", why) : why);
            }
        } else if (packet.type() == SocketIoPacket.DISCONNECT) {
            session.close();
        } else if (packet.type() == SocketIoPacket.EVENT) {
            try {
                event(session, packet);
            } catch (SympleRejection why) {
                fail(session, packet.ack(), why);
                if (session.dialect == SympleDialect.SIO4 && session.peer == null) {
                    // It had to connect first.
                    session.close();
                }
            }
        } else if (packet.type() == SocketIoPacket.BINARY_EVENT) {
            fail(session, packet.ack(), new SympleRejection(400, "An event cannot hold binary data."));
        } else if (packet.type() == SocketIoPacket.CONNECT
                && SympleDialect.of(session.client.transport()) == SympleDialect.SIO4) {
            connect(session, packet);
        }
    }

    private void connect(SympleSession session, SocketIoPacket packet) {
        if (session.peer == null) {
            // It may have been slow enough to be taken for the older generation.
            session.dialect = SympleDialect.SIO4;
        }
        Consumer<SympleRejection> refuse = why -> {
            session.send("44", Json.of("message", why.sentence(), "data", Json.of("status", why.status())));
            session.closeSoon();
        };
        Object claims;
        try {
            claims = packet.json().isEmpty() ? null : SympleDialect.parse(packet.json());
        } catch (SympleRejection why) {
            refuse.accept(why);
            return;
        }
        sessions.signOn(session, Json.object(claims), peer -> session.send("40", Json.of("sid", peer.id)), refuse);
    }

    private void event(SympleSession session, SocketIoPacket packet) {
        if (!(SympleDialect.parse(packet.json()) instanceof List<?> words) || words.size() < 2) {
            throw new SympleRejection(400, "An event must be an array of its name and its argument.");
        }
        Object argument = words.get(1);
        Runnable confirm = () -> acknowledge(session, packet.ack(), Json.of("type", "response", "status", 200));
        switch (Json.text(words.get(0))) {
            case "announce" -> announce(session, packet.ack(), Json.object(argument));
            case "join" -> sessions.presence.join(session.signedOn(), Json.text(argument), confirm);
            case "leave" -> sessions.presence.leave(session.signedOn(), Json.text(argument), confirm);
            case "message" -> {
                Object message = argument instanceof String text ? SympleDialect.parse(text) : argument;
                if (!(message instanceof Map)) {
                    throw new SympleRejection(400, "A message must be a JSON object.");
                }
                sessions.route(session.signedOn(), Json.object(message));
                confirm.run();
            }
            default -> throw new SympleRejection(400, "The events are message, join, leave and announce.");
        }
    }

    /** It may wait for Redis, so it keeps only the number of the packet, and not its text. */
    private void announce(SympleSession session, String ack, Map<String, Object> claims) {
        if (session.peer == null) {
            // Only the older generation announces, whichever version it named.
            session.dialect = SympleDialect.SIO2;
        }
        Consumer<SymplePeer> welcome = peer -> {
            Map<String, Object> response = Json.of("type", "response", "status", 200);
            response.putAll(Json.of("message", "Welcome " + peer.name(), "data", peer.describe(true)));
            acknowledge(session, ack, response);
        };
        sessions.signOn(session, claims, welcome, why -> {
            fail(session, ack, why);
            session.client.send("41");
            session.closeSoon();
        });
    }

    private static void acknowledge(SympleSession session, String ack, Map<String, Object> response) {
        if (!ack.isEmpty()) {
            session.send("43" + ack, List.of(response));
        }
    }

    private static void fail(SympleSession session, String ack, SympleRejection why) {
        if (ack.isEmpty()) {
            session.client.send(session.dialect.error(why));
        } else {
            acknowledge(session, ack, why.toJson("response"));
        }
    }
}
