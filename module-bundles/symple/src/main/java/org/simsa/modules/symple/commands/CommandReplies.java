package org.simsa.modules.symple.commands;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SymplePeer;

/** The server's replies to commands. */
final class CommandReplies {
    private CommandReplies() {}

    /** No status, 202 and 406 leave a command running; any other ends it. */
    static boolean continues(Map<String, Object> command) {
        return Set.of("", "202", "406").contains(Json.text(command.get("status")));
    }

    /** The members of a command that its replies repeat. */
    static Map<String, Object> heading(Map<String, Object> command) {
        return Json.of("id", command.get("id"), "node", command.get("node"), "action", command.get("action"));
    }

    static Map<String, Object> to(Map<String, Object> command, SymplePeer peer, String from, int status) {
        Map<String, Object> reply = Json.of("type", "command", "from", from, "to", peer.address(), "status", status);
        reply.putAll(heading(command));
        return reply;
    }

    static Map<String, Object> failure(
            Map<String, Object> command, SymplePeer peer, String from, int status, String why) {
        Map<String, Object> reply = to(command, peer, from, status);
        reply.put("notes", List.of(Json.of("type", "error", "text", why)));
        return reply;
    }
}
