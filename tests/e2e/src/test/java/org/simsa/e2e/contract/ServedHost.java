package org.simsa.e2e.contract;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ConditionFactory;
import org.simsa.e2e.RawConsole;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A place whose clients connect to a real server. */
abstract class ServedHost implements Host {
    /** The server that clients connect to. */
    final ServerProcess front;

    ServedHost(ServerProcess front) {
        this.front = front;
    }

    static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(30)).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(20));
    }

    static String command(ServerProcess server, String line) throws IOException {
        try (RawConsole console = RawConsole.admitted(server)) {
            return console.run(line);
        }
    }

    /** The name under which the server lists a module. */
    String listed(String module) {
        return module;
    }

    /** The server that runs the modules, or to which their host is connected. */
    ServerProcess owner() {
        return front;
    }

    @Override
    public void record(String module) throws IOException {
        command(owner(), "config set record.modules " + module);
    }

    @Override
    public String recording(String module, String room) {
        return owner().admin("recording", listed(module), room).outOrFail();
    }

    private int midOf(String module) {
        return eventually()
                .ignoreExceptions()
                .until(() -> WirePeer.midOf(front.port(ServerProcess.CLIENT_PORT), listed(module)), mid -> mid > 0);
    }

    @Override
    public Visitor join(String module, Joining how) {
        return new WireVisitor(front.port(ServerProcess.CLIENT_PORT), midOf(module), how);
    }

    @Override
    public String askOverWebSocket(String module, String payload) {
        CompletableFuture<String> answer = new CompletableFuture<>();
        WebSocket.Listener listener = new WebSocket.Listener() {
            private final StringBuilder heard = new StringBuilder();

            @Override
            public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
                if (heard.append(part).indexOf("</_MSG>") >= 0) {
                    answer.complete(WirePeer.field(heard.toString(), "_MSG"));
                }
                return WebSocket.Listener.super.onText(socket, part, last);
            }
        };
        WebSocket socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(URI.create("ws://127.0.0.1:" + front.port(ServerProcess.HTTP_PORT) + "/simsa"), listener)
                .join();
        try {
            String connect = "<CONNECT><NAME>browser</NAME><MID>" + midOf(module) + "</MID></CONNECT>";
            socket.sendText(connect + "<_MSG>" + payload + "</_MSG>", true).join();
            return answer.orTimeout(20, TimeUnit.SECONDS).join();
        } finally {
            socket.abort();
        }
    }

    @Override
    public void close() {
        front.close();
    }
}
