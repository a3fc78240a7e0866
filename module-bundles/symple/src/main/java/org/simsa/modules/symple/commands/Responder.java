package org.simsa.modules.symple.commands;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.simsa.api.ModuleContext;
import org.simsa.common.hosted.HeapShare;
import org.simsa.common.hosted.PeerCalls;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SympleOptions;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.peers.SymplePresence;
import org.simsa.modules.symple.peers.SympleSender;
import org.simsa.modules.symple.wire.SympleRejection;
import org.simsa.spi.Names;

/** Answers the commands that are addressed to a module: this one, or another, of which the peer becomes a client. */
public record Responder(
        ModuleContext context,
        PeerCalls<SymplePeer, SympleModuleCall> lines,
        SympleOptions options,
        SympleSender output,
        SymplePresence presence,
        HeapShare memory) {
    private static final int MOST_LINES = 16;

    /**
     * Returns false, having done nothing, unless the message is a command for a module. A peer or room of that name
     * comes first, except that nobody can pose as this module.
     */
    public boolean answer(SymplePeer peer, Map<String, Object> command, boolean reachesPeers) {
        if (!"command".equals(command.get("type")) || !(command.get("to") instanceof String module)) {
            return false;
        }
        boolean own = Names.fold(module).equals(Names.fold(context.name()));
        if (!CommandReplies.continues(command) || (!own && (reachesPeers || isPeerAddress(module)))) {
            return false;
        }
        try {
            if (own) {
                Map<String, Object> reply = Profile.answer(peer, command, presence);
                reply.put("from", context.name());
                output.send(peer, reply);
            } else {
                lineTo(module, peer).call(command, memory);
            }
        } catch (SympleRejection rejection) {
            output.send(peer, CommandReplies.failure(command, peer, module, rejection.status(), rejection.sentence()));
        }
        return true;
    }

    private static boolean isPeerAddress(String to) {
        return to.contains("|") || to.contains("@");
    }

    private SympleModuleCall lineTo(String module, SymplePeer peer) {
        if (!lines.isCallable(module) || !options.mayCall(module)) {
            throw new SympleRejection(404, "There is no such module.");
        }
        return lines.find(peer, module).orElseGet(() -> open(module, peer));
    }

    private SympleModuleCall open(String module, SymplePeer peer) {
        if (lines.linesOf(peer).size() >= MOST_LINES) {
            throw new SympleRejection(429, "A peer may be connected to " + MOST_LINES + " modules.");
        }
        memory.require(SympleModuleCall.BYTES);
        try {
            return lines.openAs(
                    peer,
                    clientNameOf(peer),
                    peer.client().id(),
                    name -> new SympleModuleCall(peer, module, name, output));
        } catch (IllegalStateException full) {
            throw new SympleRejection(503, "Symple has all the connections to modules that it may have.");
        }
    }

    private static String clientNameOf(SymplePeer peer) {
        return peer.user.replaceAll("[<>]", "_").strip();
    }

    /** Lets time pass for the commands that wait. */
    public void age(long millis) {
        Duration answerTime = options.answerTime();
        lines.forEach(line -> line.age(millis, answerTime));
    }

    /** The heap that the peer's connections to modules and its running commands take. */
    public long heldBytes(SymplePeer peer) {
        return lines.linesOf(peer).stream()
                .mapToLong(SympleModuleCall::heldBytes)
                .sum();
    }

    public void forget(SymplePeer peer) {
        lines.hangUp(peer);
    }

    public Map<String, Object> save(SymplePeer peer) {
        Map<String, Object> saved = new HashMap<>();
        lines.linesOf(peer).forEach(line -> saved.put(Names.fold(line.module()), line.save()));
        return saved;
    }

    public void restore(SymplePeer peer, Map<String, Object> saved) {
        for (Object value : saved.values()) {
            Map<String, Object> line = Json.object(value);
            String name = Json.text(line.getOrDefault("as", peer.id));
            lines.open(peer, new SympleModuleCall(peer, Json.text(line.get("module")), name, output))
                    .restore(line);
        }
    }
}
