package org.simsa.e2e.classroom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Simsa;

/** What {@code simsa push} does with refusals, which come from a stand-in for the server. */
@Tag("external")
class BusyServerIT {
    private record Reply(int status, String retryAfter, String body) {}

    private static final Reply ME = new Reply(200, "", "{\"projectSize\":1000}");
    private static final Reply LIVE = new Reply(200, "", "{\"project\":\"main\",\"version\":1}");

    private final AtomicInteger pushes = new AtomicInteger();

    @TempDir
    Path folder;

    @Test
    void aBusyServerIsTriedAgain() throws IOException {
        CommandResult result = push(
                new Reply(503, "0", "the server is stopping\n"),
                new Reply(429, "0", "{\"error\":\"Too many.\"}"),
                LIVE);
        assertThat(result.outOrFail()).contains("main is live");
        assertThat(result.err()).contains("the server is stopping. Trying again", "Too many. Trying again");
    }

    @Test
    void itGivesUpAfterFiveTries() throws IOException {
        CommandResult result = push(new Reply(503, "0", "The server is busy.\n"));
        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.err().strip()).endsWith("The server is busy.");
        assertThat(pushes).hasValue(5);
    }

    @Test
    void whatWillNotPassSoonIsNotTriedAgain() throws IOException {
        assertThat(push(new Reply(503, "", "{\"error\":\"No sandbox.\"}")).err())
                .contains("No sandbox.");
        assertThat(push(new Reply(429, "60", "{\"error\":\"Wait a minute.\"}")).err())
                .contains("Wait a minute.");
        assertThat(pushes).hasValue(2);
    }

    /** Pushes get these replies in order, and then the last one again. */
    private CommandResult push(Reply... replies) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/class/me", exchange -> send(exchange, ME));
        server.createContext(
                "/class/projects/",
                exchange -> send(exchange, replies[Math.min(pushes.getAndIncrement(), replies.length - 1)]));
        server.start();
        try {
            Path source = Files.writeString(folder.resolve("Main.java"), "class Main {}");
            String url = "http://127.0.0.1:" + server.getAddress().getPort();
            ProcessBuilder command =
                    Simsa.command(Simsa.distribution(), List.of("push", source.toString(), "--server", url));
            command.environment().put("SIMSA_TOKEN", "any");
            return Simsa.run(command, "");
        } finally {
            server.stop(0);
        }
    }

    private static void send(HttpExchange exchange, Reply reply) throws IOException {
        try (exchange) {
            exchange.getRequestBody().readAllBytes();
            exchange.getResponseHeaders()
                    .add("Content-Type", reply.body().startsWith("{") ? "application/json" : "text/plain");
            if (!reply.retryAfter().isEmpty()) {
                exchange.getResponseHeaders().add("Retry-After", reply.retryAfter());
            }
            byte[] body = reply.body().getBytes(UTF_8);
            exchange.sendResponseHeaders(reply.status(), body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
