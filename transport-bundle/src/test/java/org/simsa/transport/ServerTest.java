package org.simsa.transport;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.WirePeer;
import org.simsa.spi.DisconnectReason;

/** Gives each test a server of its own. */
abstract class ServerTest {
    static final String QUIT = WirePeer.QUIT;

    @TempDir
    Path home;

    InProcessServer server;

    @BeforeEach
    void startServer() {
        server = new InProcessServer(home);
    }

    @AfterEach
    void stopServer() throws Exception {
        server.close();
    }

    void restartWith(String... settings) throws Exception {
        server.close();
        server = new InProcessServer(home, settings);
    }

    static String packet(Object to, String payload) {
        return "<_PKT><TO>" + to + "</TO><_MSG>" + payload + "</_MSG></_PKT>";
    }

    static String error(DisconnectReason reason) {
        return "<ERROR><REASON>" + reason.sentence() + "</REASON></ERROR>";
    }

    static CompletableFuture<Void> inBackground(Runnable work) {
        return CompletableFuture.runAsync(work, task -> new Thread(task).start());
    }
}
