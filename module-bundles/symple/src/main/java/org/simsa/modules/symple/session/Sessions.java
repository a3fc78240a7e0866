package org.simsa.modules.symple.session;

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
import org.simsa.forms.Json;
import org.simsa.modules.symple.commands.Profile;
import org.simsa.modules.symple.commands.Responder;
import org.simsa.modules.symple.peers.Options;
import org.simsa.modules.symple.peers.Peer;
import org.simsa.modules.symple.peers.PeerMemory;
import org.simsa.modules.symple.peers.Post;
import org.simsa.modules.symple.peers.Presence;
import org.simsa.modules.symple.peers.Rooms;
import org.simsa.modules.symple.signon.SignOn;
import org.simsa.modules.symple.wire.Dialect;
import org.simsa.modules.symple.wire.Rejection;

/** All the module's clients, and the parts that serve them. */
public final class Sessions implements Requests {
    private static final int MOST_HELD_FRAMES = 64;
    private static final int SESSION_BYTES = 256;
    private static final int HELD_FRAME_BYTES = 64;

    private final Map<Integer, Session> sessions = new LinkedHashMap<>();
    private final Rooms rooms = new Rooms();
    private final PeerMemory memory = new PeerMemory(this::heldBytes);
    private final ModuleContext context;
    private final Options options;
    private final Post post;
    private final Presence presence;
    private final SignOn signOn;
    private final Responder responder;
    private final PlainFrames plain = new PlainFrames(this);
    private final SocketIoFrames socketIo;
    private @Nullable Scheduled ticker;

    /** {@code saved} is from {@link #save}, or empty. */
    public Sessions(ModuleContext context, Map<String, Object> saved) {
        this.context = context;
        this.options = new Options(context);
        this.post = new Post(context);
        this.presence = new Presence(rooms, post, options, memory);
        this.signOn = new SignOn(context, options, memory);
        this.responder = new Responder(context, options, post, new Profile(rooms, presence), memory);
        this.socketIo = new SocketIoFrames(this, options);
        signOn.tokens().restore(Json.object(saved.get("tokens")));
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
        Session session = add(client);
        session.restore(saved);
        Peer peer = session.peer;
        if (peer != null) {
            rooms.add(peer);
            responder.restore(peer, Json.object(saved.get("lines")));
        }
    }

    /** A peer that went while the state was on its way here leaves without an {@code onLeave}. */
    private void seeOff(Object saved) {
        Map<String, Object> peer = Json.object(Json.object(saved).get("peer"));
        if (!peer.isEmpty()) {
            context.after(Duration.ZERO, () -> presence.depart(Peer.restore(null, peer)));
        }
    }

    public Map<String, Object> save() {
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
        return Json.of("sessions", all, "tokens", signOn.tokens().save());
    }

    private long heldBytes() {
        return signOn.heldBytes()
                + sessions.values().stream().mapToLong(this::heldBytes).sum();
    }

    private long heldBytes(Session session) {
        Peer peer = session.peer;
        List<Message> held = session.held;
        return SESSION_BYTES
                + (peer == null ? 0 : peer.heldBytes() + responder.heldBytes(peer))
                + (held == null
                        ? 0
                        : held.stream()
                                .mapToLong(frame -> HELD_FRAME_BYTES + frame.length())
                                .sum());
    }

    /** The server limits connections. It is the sign-on that may be refused here. */
    public void join(Client client) {
        memory.add(SESSION_BYTES);
        add(client);
    }

    private Session add(Client client) {
        if (ticker == null) {
            ticker = context.every(Duration.ofMillis(Heartbeat.TICK_MILLIS), this::tick);
        }
        Session session = new Session(client);
        sessions.put(client.id(), session);
        return session;
    }

    private void tick() {
        sessions.values().forEach(new Heartbeat(options)::tick);
        responder.age(Heartbeat.TICK_MILLIS);
    }

    public void leave(Client client) {
        Session session = sessions.remove(client.id());
        if (session != null && session.peer != null) {
            responder.forget(session.peer);
            presence.depart(session.peer);
        }
        if (sessions.isEmpty() && ticker != null) {
            ticker.cancel();
            ticker = null;
        }
    }

    public void receive(Client from, Message frame) {
        Session session = sessions.get(from.id());
        if (session == null || session.isClosing()) {
            return;
        }
        session.lastHeard = session.age;
        try {
            if (session.skipsAsAttachment(frame)) {
                return;
            } else if (frame.length() > Dialect.MAX_FRAME) {
                throw new Rejection(413, "A frame may have " + Dialect.MAX_FRAME + " bytes.");
            } else if (session.held != null) {
                hold(session.held, frame);
            } else if (session.dialect.isSocketIo()) {
                socketIo.receive(session, frame.text());
            } else {
                plain.receive(session, frame.text());
            }
        } catch (Rejection why) {
            from.send(session.dialect.error(why));
        }
    }

    private void hold(List<Message> held, Message frame) {
        if (held.size() >= MOST_HELD_FRAMES
                || held.stream().mapToInt(Message::length).sum() + frame.length() > Dialect.MAX_FRAME) {
            throw new Rejection(429, "Wait for the answer to your sign-on.");
        }
        memory.require(HELD_FRAME_BYTES + frame.length());
        held.add(frame);
    }

    @Override
    public void signOn(
            Session session, Map<String, Object> claims, Consumer<Peer> welcome, Consumer<Rejection> refuse) {
        if (session.peer != null) {
            throw new Rejection(400, "You have already signed on.");
        }
        List<Message> held = new ArrayList<>();
        session.held = held;
        signOn.check(session.client, claims, outcome -> {
            session.held = null;
            if (!sessions.containsKey(session.client.id())) {
                return;
            }
            try {
                Peer peer = outcome.get();
                welcome.accept(peer);
                session.peer = peer;
                presence.arrive(peer);
            } catch (Rejection why) {
                refuse.accept(why);
            }
            held.forEach(frame -> receive(session.client, frame));
        });
    }

    @Override
    public void route(Peer sender, Map<String, Object> message) {
        message.put("from", sender.address());
        Collection<Peer> recipients = rooms.resolve(sender, message.get("to"));
        if ("presence".equals(message.get("type"))) {
            presence.correct(sender, message);
        }
        if (!responder.answer(sender, message, !recipients.isEmpty()) && !post.send(recipients, sender, message)) {
            throw new Rejection(413, "As it is sent on, the message is over the server's limit.payload.");
        }
    }

    @Override
    public Presence presence() {
        return presence;
    }

    public SignOn signOn() {
        return signOn;
    }

    public List<Peer> peers() {
        return sessions.values().stream()
                .flatMap(session -> Stream.ofNullable(session.peer))
                .toList();
    }
}
