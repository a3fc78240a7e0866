package org.simsa.modules.chat;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;

/** One chat room. It sends nothing unasked but what the others say, so the oldest clients understand all they see. */
@Component
@ModuleInfo(name = "SmartChat", type = "CHAT")
public final class SmartChat implements SimsaModule {
    /** In characters. It bounds the history, and keeps an escaped line within the default payload limit. */
    private static final int LONGEST_TEXT = 100_000;

    private static final List<String> HELP = List.of(
            "/who lists who is here",
            "/msg NAME TEXT says TEXT to NAME (or an id) alone",
            "/me TEXT tells the room what you do",
            "/history repeats the last " + ChatHistory.LINES + " lines",
            "/help shows this");

    @Keep(vital = false)
    private final ChatHistory history = new ChatHistory();

    private @Nullable ModuleContext context;

    @Override
    public void onStart(ModuleContext started) {
        context = started;
    }

    @Override
    public void onMessage(Client from, Message message) {
        String text = ChatTags.applyErasures(message.text());
        if (text.length() > LONGEST_TEXT) {
            tell(from, "That was not sent: a line may have " + LONGEST_TEXT + " characters.");
        } else if (text.matches("(?s)/\\p{Alpha}+(\\s.*)?")) {
            String[] words = text.strip().split("\\s+", 2);
            obey(from, words[0].toLowerCase(Locale.ROOT), words.length > 1 ? words[1] : "");
        } else {
            say(from, from.name() + ": " + text);
        }
    }

    private void obey(Client from, String command, String rest) {
        switch (command) {
            case "/who" -> room().clients().forEach(client -> from.send(presence(client)));
            case "/msg" -> whisper(from, rest);
            case "/me" -> say(from, "* " + from.name() + " " + rest);
            case "/history" -> showHistory(from);
            case "/help" -> HELP.forEach(line -> tell(from, line));
            default -> tell(from, "There is no command " + command + ". Try /help.");
        }
    }

    private static String presence(Client client) {
        return ChatTags.said(ChatTags.ROOM, client.name() + " is here, with id " + client.id());
    }

    private void say(Client from, String text) {
        String line = ChatTags.said(from.id(), text);
        room().broadcastExcept(from, line);
        history.add(line);
    }

    /** Names may hold spaces, so the receiver is the longest name, or else the id, that the rest starts with. */
    private void whisper(Client from, String rest) {
        List<Client> clients = room().clients();
        Optional<String> name = clients.stream()
                .map(Client::name)
                .filter(known -> startsWithWord(rest, known))
                .max(Comparator.comparingInt(String::length));
        String target = name.orElse(rest.split(" ", 2)[0]);
        List<Client> receivers = clients.stream()
                .filter(client ->
                        target.equalsIgnoreCase(name.isPresent() ? client.name() : Integer.toString(client.id())))
                .toList();
        String text = rest.substring(target.length()).strip();
        if (text.isEmpty()) {
            tell(from, "Write /msg NAME TEXT.");
        } else if (receivers.isEmpty()) {
            tell(from, "Nobody here is called " + target + ". Try /who.");
        } else {
            room().send(receivers, Message.of(ChatTags.said(from.id(), from.name() + " (private): " + text)));
        }
    }

    private static boolean startsWithWord(String text, String word) {
        return text.regionMatches(true, 0, word + " ", 0, word.length() + 1);
    }

    private void showHistory(Client to) {
        List<String> lines = history.lines();
        if (lines.isEmpty()) {
            tell(to, "Nothing has been said yet.");
        }
        lines.forEach(to::send);
    }

    private static void tell(Client client, String text) {
        client.send(ChatTags.said(ChatTags.ROOM, text));
    }

    private ModuleContext room() {
        return requireNonNull(context);
    }

    /** Takes over the lines when the running chat is that of release 1.1.0. A module of your own needs no such method. */
    @Override
    public void restore(byte[] oldSnapshot) {
        Stream.of(Message.of(oldSnapshot).text().split("\0")).forEach(history::add);
    }
}
