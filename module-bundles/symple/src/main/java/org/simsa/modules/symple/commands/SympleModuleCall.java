package org.simsa.modules.symple.commands;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.simsa.api.Message;
import org.simsa.common.hosted.HeapShare;
import org.simsa.common.hosted.PeerCall;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.JsonSize;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.peers.SympleSender;
import org.simsa.modules.symple.wire.SympleRejection;

/** One peer's connection to another module, and its commands that have not ended. */
final class SympleModuleCall extends PeerCall {
    /** The connection, on both its ends. */
    static final int BYTES = 2048;

    private static final int MOST_COMMANDS = 256;
    private static final int MAX_HEADING = 1024;
    private static final long CLOSE_NOTICE_MILLIS = 1000;

    private static final class Running {
        private final Map<String, Object> heading;
        private final long bytes;
        private boolean answered;
        private boolean unsent;
        private long waitedMillis;

        Running(Map<String, Object> heading) {
            this.heading = heading;
            this.bytes = 2 * JsonSize.bytesOf(heading);
        }

        boolean awaitsAnswer() {
            return !answered && !unsent;
        }

        boolean hasIdOf(Map<String, Object> message) {
            return Objects.equals(heading.get("id"), message.get("id"));
        }
    }

    private final List<Running> commands = new ArrayList<>();
    private final SymplePeer peer;

    private final SympleSender output;

    SympleModuleCall(SymplePeer peer, String module, String clientName, SympleSender output) {
        super(module, clientName);
        this.peer = peer;
        this.output = output;
    }

    long heldBytes() {
        return BYTES + commands.stream().mapToLong(command -> command.bytes).sum();
    }

    void call(Map<String, Object> command, HeapShare memory) {
        Map<String, Object> heading = CommandReplies.heading(command);
        if (Json.write(heading).length() > MAX_HEADING) {
            throw new SympleRejection(413, "A command's id, node and action may have " + MAX_HEADING + " characters.");
        }
        // The next step of an exchange takes the place of the one before.
        commands.removeIf(running -> running.answered && running.hasIdOf(command));
        if (commands.size() >= MOST_COMMANDS && !forgetOldestAnswered()) {
            throw new SympleRejection(429, MOST_COMMANDS + " commands already wait for " + module() + ".");
        }
        Message payload = command.get("data") instanceof String text && !command.containsKey("form")
                ? Message.of(text).escaped()
                : Json.message(Json.write(command));
        Running running = new Running(heading);
        memory.require(running.bytes);
        try {
            // The connection is either full or closed. If it is closed, onEnd is about to give the real reason.
            running.unsent = !send(payload);
        } catch (IllegalArgumentException tooLarge) {
            throw new SympleRejection(413, "The command is over the server's limit.payload.");
        }
        commands.add(running);
    }

    private boolean forgetOldestAnswered() {
        return first(running -> running.answered).map(commands::remove).orElse(false);
    }

    private Optional<Running> first(Predicate<Running> wanted) {
        return commands.stream().filter(wanted).findFirst();
    }

    @Override
    public void onMessage(Message message) {
        String text = message.text();
        Map<String, Object> spoken = asSymple(text);
        if ("command".equals(spoken.get("type")) && spoken.containsKey("status")) {
            passReply(spoken);
        } else if (Set.of("message", "event").contains(Json.text(spoken.get("type")))) {
            spoken.putIfAbsent("id", SympleSender.newId());
            deliver(Map.of(), spoken);
        } else {
            passText(text);
        }
    }

    /** Empty unless the text is a JSON object. */
    private static Map<String, Object> asSymple(String text) {
        try {
            return text.startsWith("{") ? Json.readObject(text) : Map.of();
        } catch (IllegalArgumentException notJson) {
            return Map.of();
        }
    }

    /** From a module that speaks Symple, and so chooses its own status. */
    private void passReply(Map<String, Object> reply) {
        Running command = first(running -> !reply.containsKey("id") || running.hasIdOf(reply))
                .orElse(null);
        if (command != null) {
            command.heading.forEach(reply::putIfAbsent);
            command.answered = true;
            if (!CommandReplies.continues(reply)) {
                commands.remove(command);
            }
        }
        deliver(reply, reply);
    }

    /** Nothing marks a plain module's message as an answer, so it goes to the command that has waited longest. */
    private void passText(String text) {
        Running command = first(Running::awaitsAnswer).orElse(null);
        commands.remove(command);
        Map<String, Object> message = command == null
                ? Json.of("type", "message", "id", SympleSender.newId())
                : CommandReplies.to(command.heading, peer, module(), 200);
        message.put("data", text);
        deliver(command == null ? Map.of() : command.heading, message);
    }

    private void deliver(Map<String, Object> command, Map<String, Object> message) {
        message.putAll(Json.of("from", module(), "to", peer.address()));
        if (!output.send(peer, message)) {
            output.send(
                    peer,
                    CommandReplies.failure(
                            command, peer, module(), 500, "Its output is over the server's limit.payload."));
        }
    }

    @Override
    public void onError(String reason) {
        first(Running::awaitsAnswer).ifPresent(command -> fail(command, 500, reason));
    }

    @Override
    protected void onEnd(boolean wasConnected, String reason) {
        List.copyOf(commands).forEach(command -> fail(command, wasConnected ? 500 : 404, reason));
    }

    void age(long millis, Duration answerTime) {
        for (Running command : List.copyOf(commands)) {
            command.waitedMillis += millis;
            if (command.unsent && command.waitedMillis > CLOSE_NOTICE_MILLIS) {
                fail(command, 503, module() + " cannot take a command at the moment.");
            } else if (command.awaitsAnswer() && command.waitedMillis > answerTime.toMillis()) {
                fail(command, 504, module() + " did not answer in time.");
            }
        }
    }

    private void fail(Running command, int status, String why) {
        commands.remove(command);
        output.send(peer, CommandReplies.failure(command.heading, peer, module(), status, why));
    }

    Map<String, Object> save() {
        List<Map<String, Object>> saved = commands.stream()
                .map(command -> Json.of(
                        "heading", Json.write(command.heading), "answered", command.answered, "unsent", command.unsent))
                .toList();
        return Json.of("module", module(), "as", clientName(), "commands", saved);
    }

    void restore(Map<String, Object> saved) {
        if (saved.get("commands") instanceof List<?> items) {
            for (Object item : items) {
                Running command =
                        new Running(Json.readObject(Json.text(Json.object(item).get("heading"))));
                command.answered = Boolean.TRUE.equals(Json.object(item).get("answered"));
                command.unsent = Boolean.TRUE.equals(Json.object(item).get("unsent"));
                commands.add(command);
            }
        }
    }
}
