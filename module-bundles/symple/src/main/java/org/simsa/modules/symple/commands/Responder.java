package org.simsa.modules.symple.commands;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.Switchboard;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.Options;
import org.simsa.modules.symple.peers.Peer;
import org.simsa.modules.symple.peers.PeerMemory;
import org.simsa.modules.symple.peers.Post;
import org.simsa.modules.symple.wire.Rejection;
import org.simsa.spi.Names;

/** Answers the commands that are addressed to a module: this one, or another, of which the peer becomes a client. */
public final class Responder {
    private static final int MOST_LINES = 16;

    private final Switchboard<Peer, Line> lines;
    private final ModuleContext context;
    private final Options options;
    private final Post post;
    private final Profile profile;
    private final PeerMemory memory;

    public Responder(ModuleContext context, Options options, Post post, Profile profile, PeerMemory memory) {
        this.memory = memory;
        this.context = context;
        this.lines = new Switchboard<>(context);
        this.options = options;
        this.post = post;
        this.profile = profile;
    }

    /**
     * Returns false, having done nothing, unless the message is a command for a module. A peer or room of that name
     * comes first, except that nobody can pose as this module.
     */
    public boolean answer(Peer peer, Map<String, Object> command, boolean reachesPeers) {
        if (!"command".equals(command.get("type")) || !(command.get("to") instanceof String module)) {
            return false;
        }
        boolean own = Names.fold(module).equals(Names.fold(context.name()));
        if (!Replies.continues(command) || (!own && (reachesPeers || isPeerAddress(module)))) {
            return false;
        }
        try {
            if (own) {
                Map<String, Object> reply = profile.answer(peer, command);
                reply.put("from", context.name());
                post.send(peer, reply);
            } else {
                lineTo(module, peer).call(command, memory);
            }
        } catch (Rejection rejection) {
            post.send(peer, Replies.failure(command, peer, module, rejection.status(), rejection.sentence()));
        }
        return true;
    }

    private static boolean isPeerAddress(String to) {
        return to.contains("|") || to.contains("@");
    }

    private Line lineTo(String module, Peer peer) {
        if (!lines.isCallable(module) || !options.mayCall(module)) {
            throw new Rejection(404, "There is no such module.");
        }
        return lines.find(peer, module).orElseGet(() -> open(module, peer));
    }

    private Line open(String module, Peer peer) {
        if (lines.linesOf(peer).size() >= MOST_LINES) {
            throw new Rejection(429, "A peer may be connected to " + MOST_LINES + " modules.");
        }
        memory.require(Line.BYTES);
        try {
            return lines.open(peer, new Line(peer, module, post));
        } catch (IllegalStateException full) {
            throw new Rejection(503, "Symple has all the connections to modules that it may have.");
        }
    }

    /** Lets time pass for the commands that wait. */
    public void age(long millis) {
        Duration answerTime = options.answerTime();
        lines.forEach(line -> line.age(millis, answerTime));
    }

    /** The heap that the peer's connections to modules and its running commands take. */
    public long heldBytes(Peer peer) {
        return lines.linesOf(peer).stream().mapToLong(Line::heldBytes).sum();
    }

    public void forget(Peer peer) {
        lines.hangUp(peer);
    }

    public Map<String, Object> save(Peer peer) {
        Map<String, Object> saved = new HashMap<>();
        lines.linesOf(peer).forEach(line -> saved.put(Names.fold(line.module()), line.save()));
        return saved;
    }

    public void restore(Peer peer, Map<String, Object> saved) {
        saved.values().stream()
                .map(Json::object)
                .forEach(line -> lines.open(peer, new Line(peer, Json.text(line.get("module")), post))
                        .restore(line));
    }
}
