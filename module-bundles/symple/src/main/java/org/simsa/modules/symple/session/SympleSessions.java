package org.simsa.modules.symple.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;
import org.simsa.common.hosted.HeapShare;
import org.simsa.common.hosted.PeerCalls;
import org.simsa.common.hosted.ProtocolModule;
import org.simsa.forms.Json;
import org.simsa.modules.symple.commands.Responder;
import org.simsa.modules.symple.peers.SympleOptions;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.peers.SymplePresence;
import org.simsa.modules.symple.peers.SympleRooms;
import org.simsa.modules.symple.peers.SympleSender;
import org.simsa.modules.symple.signon.SignOn;
import org.simsa.modules.symple.wire.SympleDialect;
import org.simsa.modules.symple.wire.SympleRejection;

/** All the module's clients, and the parts that serve them. */
public final class SympleSessions implements ProtocolModule.Sessions {
    /** Of its snapshot. */
    public static final String FORMAT = "1";

    private static final int MOST_HELD_FRAMES = 64;
    private static final int SESSION_BYTES = 256;
    private static final int HELD_FRAME_BYTES = 64;

    public final SignOn signOn;
    final SymplePresence presence;

    private final Map<Integer, SympleSession> sessions = new LinkedHashMap<>();
    private final SympleRooms rooms = new SympleRooms();
    private final HeapShare memory = new HeapShare("Symple", why -> new SympleRejection(503, why), this::heldBytes);
    private final ModuleContext context;
    private final SympleOptions options;
    private final SympleSender output;

    private final Responder responder;
    private final PlainFrames plain = new PlainFrames(this);
    private final SocketIoFrames socketIo;
    private @Nullable Scheduled ticker;

    /** {@code saved} is from {@link #snapshot}, or empty. */
    public SympleSessions(ModuleContext context, Map<String, Object> saved) {
        this.context = context;
        this.options = new SympleOptions(context);
        this.output = new SympleSender(context);
        this.presence = new SymplePresence(rooms, output, options, memory);
        this.signOn = new SignOn(context, options, memory);
        this.responder = new Responder(context, new PeerCalls<>(context), options, output, presence, memory);
        this.socketIo = new SocketIoFrames(this, options);
        signOn.tokens.restore(Json.object(saved.get("tokens")));
        Map<String, Object> known = Json.object(saved.get("sessions"));
        context.clients().forEach(client -> restore(client, Json.object(known.remove("" + client.id()))));
        known.values().forEach(this::seeOff);
    }

    private void restore(Client client, Map<String, Object> saved) {
        if (saved.isEmpty()) {
            // Its state went down with another server. It will reconnect and sign on again.
            client.disconnect();
            return;
        }
        SympleSession session = add(client);
        session.restore(saved);
        SymplePeer peer = session.peer;
        if (peer != null) {
            rooms.add(peer);
            responder.restore(peer, Json.object(saved.get("lines")));
        }
    }

    /** A peer that went while the state was on its way here leaves without an {@code onLeave}. */
    private void seeOff(Object saved) {
        Map<String, Object> peer = Json.object(Json.object(saved).get("peer"));
        if (!peer.isEmpty()) {
            context.after(Duration.ZERO, () -> presence.depart(SymplePeer.restore(null, peer)));
        }
    }

    @Override
    public byte[] snapshot() {
        Map<String, Object> all = new HashMap<>();
        sessions.forEach((id, session) -> {
            Map<String, Object> saved = session.save();
            if (session.peer != null) {
                saved.put("lines", responder.save(session.peer));
            }
            // One whose look-up is still out cannot be carried on.
            if (session.held == null) {
                all.put(id.toString(), saved);
            }
        });
        Map<String, Object> state = Json.of("sessions", all, "tokens", signOn.tokens.save(), "format", FORMAT);
        return Json.write(state).getBytes(UTF_8);
    }

    private long heldBytes() {
        return signOn.heldBytes()
                + sessions.values().stream().mapToLong(this::heldBytes).sum();
    }

    private long heldBytes(SympleSession session) {
        SymplePeer peer = session.peer;
        List<Message> held = session.held == null ? List.of() : session.held;
        return SESSION_BYTES
                + (peer == null ? 0 : peer.heldBytes() + responder.heldBytes(peer))
                + held.stream()
                        .mapToLong(frame -> HELD_FRAME_BYTES + frame.length())
                        .sum();
    }

    /** The server limits connections. It is the sign-on that may be refused here. */
    @Override
    public void join(Client client) {
        memory.add(SESSION_BYTES);
        add(client);
    }

    private SympleSession add(Client client) {
        if (ticker == null) {
            ticker = context.every(Duration.ofMillis(Heartbeat.TICK_MILLIS), this::tick);
        }
        SympleSession session = new SympleSession(client);
        sessions.put(client.id(), session);
        return session;
    }

    private void tick() {
        sessions.values().forEach(new Heartbeat(options)::tick);
        responder.age(Heartbeat.TICK_MILLIS);
    }

    @Override
    public void leave(Client client) {
        SympleSession session = sessions.remove(client.id());
        if (session != null && session.peer != null) {
            responder.forget(session.peer);
            presence.depart(session.peer);
        }
        if (sessions.isEmpty() && ticker != null) {
            ticker.cancel();
            ticker = null;
        }
    }

    @Override
    public void receive(Client from, Message frame) {
        SympleSession session = sessions.get(from.id());
        if (session == null || session.isClosing()) {
            return;
        }
        session.lastHeard = session.age;
        try {
            if (session.skipsAsAttachment(frame)) {
                return;
            } else if (frame.length() > SympleDialect.MAX_FRAME) {
                throw new SympleRejection(413, "A frame may have " + SympleDialect.MAX_FRAME + " bytes.");
            } else if (session.held != null) {
                hold(session.held, frame);
            } else if (session.dialect.isSocketIo()) {
                socketIo.receive(session, frame.text());
            } else {
                plain.receive(session, frame.text());
            }
        } catch (SympleRejection why) {
            from.send(session.dialect.error(why));
        }
    }

    private void hold(List<Message> held, Message frame) {
        if (held.size() >= MOST_HELD_FRAMES
                || held.stream().mapToInt(Message::length).sum() + frame.length() > SympleDialect.MAX_FRAME) {
            throw new SympleRejection(429, "Wait for the answer to your sign-on.");
        }
        memory.require(HELD_FRAME_BYTES + frame.length());
        held.add(frame);
    }

    /** Calls one of the two, perhaps later. {@code welcome} runs before any presence is sent. */
    void signOn(
            SympleSession session,
            Map<String, Object> claims,
            Consumer<SymplePeer> welcome,
            Consumer<SympleRejection> refuse) {
        if (session.peer != null) {
            throw new SympleRejection(400, "You have already signed on.");
        }
        List<Message> held = new ArrayList<>();
        session.held = held;
        signOn.check(session.client, claims, outcome -> {
            session.held = null;
            if (!sessions.containsKey(session.client.id())) {
                return;
            }
            try {
                SymplePeer peer = outcome.get();
                welcome.accept(peer);
                session.peer = peer;
                presence.arrive(peer);
            } catch (SympleRejection why) {
                refuse.accept(why);
            }
            held.forEach(frame -> receive(session.client, frame));
        });
    }

    void route(SymplePeer sender, Map<String, Object> message) {
        message.put("from", sender.address());
        Collection<SymplePeer> recipients = rooms.resolve(sender, message.get("to"));
        if ("presence".equals(message.get("type"))) {
            presence.correct(sender, message);
        }
        if (!responder.answer(sender, message, !recipients.isEmpty()) && !output.send(recipients, sender, message)) {
            throw new SympleRejection(413, "As it is sent on, the message is over the server's limit.payload.");
        }
    }

    public List<SymplePeer> peers() {
        return sessions.values().stream()
                .flatMap(session -> Stream.ofNullable(session.peer))
                .toList();
    }
}
