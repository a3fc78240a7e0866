package org.simsa.e2e.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.simsa.e2e.PlainHttp;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** What the tests of state do to a server. */
final class Fixtures {
    private Fixtures() {}

    static String module(String name, String annotation, String members) {
        return """
                import java.util.*;
                import org.simsa.api.*;
                @ModuleInfo(name = "%1$s") %2$s
                public class %1$s implements TypedModule {
                  %3$s
                }
                """.formatted(name, annotation, members);
    }

    /** Saves the file, and returns what the server logs until the deployer has said how that went. */
    static String save(ServerProcess server, String name, String source) throws IOException {
        int mark = server.output().length();
        Files.writeString(server.home().resolve("deploy/" + name + ".java"), source);
        eventually(() -> assertThat(server.output().substring(mark))
                .containsAnyOf(
                        "Deployed " + name + ".java", "Swapped in " + name + ".java", "deploy: " + name + ".java: "));
        return server.output().substring(mark);
    }

    static void deploy(ServerProcess server, String name, String source) throws IOException {
        assertThat(save(server, name, source)).containsAnyOf("Deployed", "Swapped in");
    }

    static WirePeer join(ServerProcess server, String name, String module, String room) {
        int mid = WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), module);
        WirePeer client = server.openClientPort()
                .send("<CONNECT><NAME>" + name + "</NAME><MID>" + mid + "</MID><ROOM>" + room + "</ROOM></CONNECT>");
        assertThat(client.read()).startsWith("<CONACK>");
        return client;
    }

    /** The data of the reply, as JSON. */
    static String ask(WirePeer client, String request) {
        String reply = "{\"type\":\"reply\",\"data\":";
        for (String next = client.sendMessage(request).readMessage(); ; next = client.readMessage()) {
            if (next.startsWith(reply)) {
                return next.substring(reply.length(), next.length() - 1);
            }
            assertThat(next).doesNotStartWith("{\"type\":\"error\"");
        }
    }

    static String diag(ServerProcess server) {
        return server.admin("diag").outOrFail();
    }

    static String metrics(ServerProcess server) {
        String answer = PlainHttp.ask(server.port(ServerProcess.HTTP_PORT), "/metrics", "");
        assertThat(answer).startsWith("200 ");
        return answer;
    }

    /** The rows of kept fields in the server's SQLite file, as text by key. */
    static Map<String, String> stored(ServerProcess server, String module) throws SQLException {
        Map<String, String> rows = new TreeMap<>();
        try (java.sql.Connection database = DriverManager.getConnection(
                        "jdbc:sqlite:" + server.home().resolve("data/simsa.db"));
                ResultSet row = database.createStatement()
                        .executeQuery("SELECT name, substr(content, 1, 2000) FROM module_values WHERE module = '"
                                + module + "<kept>'")) {
            while (row.next()) {
                rows.put(new String(row.getBytes(1), UTF_8), new String(row.getBytes(2), ISO_8859_1));
            }
        }
        return rows;
    }

    static void eventually(org.awaitility.core.ThrowingRunnable assertion) {
        org.awaitility.Awaitility.await()
                .atMost(Duration.ofSeconds(90))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .untilAsserted(assertion);
    }
}
