package org.simsa.modules.upc;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.modules.upc.console.TestOperator;
import org.simsa.modules.upc.console.UpcModuleAccess;
import org.simsa.modules.upc.wire.ArgumentEscaping;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.modules.upc.wire.UpcScanner;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

/**
 * Plays a transcript. Its lines are:
 *
 * <pre>
 * ann = Orbiter 1.10.3    connects and shakes hands unseen; ids count from 1
 * ann &gt; u4 lobby;secret   sends a message, or raw text if that starts with a bracket; connects if need be
 * ann &lt; u6 lobby          what each client then receives
 * ! leave ann             something else happens
 * </pre>
 */
final class TranscriptPlayer implements AutoCloseable {
    @ModuleInfo(name = "Shout")
    public static final class Shout implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {
            from.send(message.text().replace("\n", " / ") + "!");
        }
    }

    private final TestServer server = new TestServer();
    private final UpcModuleAccess access = new UpcModuleAccess();
    private final MemoryAccounts accounts = new MemoryAccounts(access::accountRemoved);
    private final Map<String, TestClient> clients = new LinkedHashMap<>();
    private final Map<String, String> sessionIds = new HashMap<>();
    private TestModule upc = server.deploy(this::module);

    TranscriptPlayer() {
        server.deploy(Shout::new);
    }

    private UpcModule module() {
        return new UpcModule(accounts, "Shout"::equals, access);
    }

    /** The transcript, with what was really received in place of what it expects. */
    List<String> play(List<String> transcript, boolean swapAfterEachStep) {
        List<String> played = new ArrayList<>();
        for (String line : transcript) {
            if (line.matches("\\w+ < .*")) {
                continue;
            }
            played.add(line);
            if (!line.isEmpty() && !line.startsWith("#")) {
                step(line.split(" ", 3));
                if (swapAfterEachStep) {
                    upc.swap();
                }
                for (String name : List.copyOf(clients.keySet())) {
                    played.addAll(heard(name));
                }
            }
        }
        return played;
    }

    private void step(String[] words) {
        if (words[0].equals("!")) {
            happen(words[1], words.length > 2 ? words[2] : "");
        } else if (words[1].equals("=")) {
            send(words[0], "u65 " + words[2].replace(" ", ";test;"));
            heard(words[0]);
        } else {
            send(words[0], words[2]);
        }
    }

    private void happen(String event, String detail) {
        switch (event) {
            case "leave" -> requireNonNull(clients.remove(detail)).leave();
            case "wait" -> server.advance(Duration.ofSeconds(Integer.parseInt(detail)));
            case "set" -> server.set(detail.split("=")[0], detail.split("=")[1]);
            case "break" -> {
                accounts.broken = true;
                server.breakStore();
            }
            case "moderator" -> TestOperator.grant(access, detail);
            case "restart" -> {
                upc.stop();
                clients.clear();
                upc = server.deploy(this::module);
            }
            default -> throw new IllegalArgumentException(event);
        }
    }

    private void send(String name, String written) {
        String text = Pattern.compile("SESSION_OF_(\\w+)")
                .matcher(written)
                .replaceAll(found -> requireNonNull(sessionIds.get(found.group(1))));
        if (!text.startsWith("<")) {
            String[] idAndArguments = text.split(" ", 2);
            String arguments =
                    idAndArguments.length == 1 ? "" : "<L><A>" + idAndArguments[1].replace(";", "</A><A>") + "</A></L>";
            text = "<U><M>" + idAndArguments[0] + "</M>" + arguments + "</U>";
        }
        clients.computeIfAbsent(name, upc::join).send(text);
    }

    private List<String> heard(String name) {
        TestClient client = requireNonNull(clients.get(name));
        List<String> lines = new ArrayList<>();
        for (String text : client.received()) {
            Upc message = new UpcScanner(text).next(ArgumentEscaping.XML);
            if (message.kind() == UpcMessageId.SERVER_HELLO) {
                sessionIds.put(name, message.at(1));
            }
            lines.add((name + " < " + message.kind().id() + " " + String.join(";", message.arguments()))
                    .strip()
                    .replaceAll("\\b[0-9a-f-]{32,36}\\b", "RANDOM")
                    .replaceAll("\\b\\d{13}\\b", "NOW")
                    .replaceFirst("(u156 q;)\\d+", "$1COUNT"));
        }
        if (!client.isConnected()) {
            lines.add(name + " < closed");
            clients.remove(name);
        }
        return lines;
    }

    @Override
    public void close() {
        server.close();
    }
}
