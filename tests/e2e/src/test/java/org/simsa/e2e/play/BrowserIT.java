package org.simsa.e2e.play;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ServerProcess;

/** The pages in headless Chromium. The steps and their assertions are in {@code src/test/js/pages}. */
@Tag("external")
class BrowserIT {
    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder()
                .javaOptions("-Xmx64m -XX:MaxDirectMemorySize=32m -XX:TieredStopAtLevel=1")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void thePlaygroundListsModulesShowsEnvelopesAndReconnects() throws IOException {
        Files.write(server.home().resolve("deploy/shout.jar"), Shout.jar().bytes());
        server.awaitOutput("Module Shout is up");
        NodeScript.run(server, "pages/playground.mjs");
    }

    @Test
    void twoBrowsersAndASocketChatAndMarkupStaysText() {
        NodeScript.run(server, "pages/chat.mjs");
    }

    @Test
    void aRallyGoesOnAcrossASwap() throws IOException {
        Path deployed = server.home().resolve("deploy/pong.jar");
        Path changed = server.rebuilt("pong.jar", "simsa-page/new.txt");
        NodeScript.run(server, "pages/spong.mjs", changed.toString(), deployed.toString());
    }

    @Test
    void aFileArrivesIntact() {
        System.out.print(NodeScript.run(server, "pages/files.mjs", System.getProperty("simsa.file.bytes", "5000001")));
    }
}
