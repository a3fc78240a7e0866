package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Opens a home that release 1.0.0 made. If this fails, mend the server: never make the home again. */
class CompatibilityIT {
    private static ServerProcess server;

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        try (ZipInputStream zip =
                new ZipInputStream(CompatibilityIT.class.getResourceAsStream("/compatibility/1.0.0/home.zip"))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Files.createDirectories(home.resolve(entry.getName()).getParent());
                Files.copy(zip, home.resolve(entry.getName()));
            }
        }
        server = ServerProcess.builder().home(home).start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aModuleCompiledThenRunsWithItsSettingAndItsStoredValue() {
        try (WirePeer client = server.client("old friend", "Veteran")) {
            assertThat(client.readMessage()).isEqualTo("old friend tcp 127.0.0.1 true");
            assertThat(client.sendMessage("load").readMessage()).isEqualTo("[motto] kept");
            assertThat(client.sendMessage("setting").readMessage()).isEqualTo("green");
            assertThat(client.sendMessage("/who").readMessage()).contains("veteran is here");
            server.admin("reload", "Veteran").outOrFail();
            assertThat(client.sendMessage("state").readMessage()).isEqualTo("restored for 1");
            client.sendMessage("bye").expectQuit();
        }
    }

    @Test
    void anAccountAndItsQueueAreWhole() throws IOException {
        try (MqPeer peer = MqPeer.loggedIn(server, "ann")) {
            peer.expect("QUEUEINFO", "JOINQUEUE", "jobs");
            peer.send("GETFROMQUEUE", 0, "jobs");
            assertThat(peer.read().payload()).isEqualTo("an old job");
        }
    }

    @Test
    void aBrokenFileStillRunsItsLastGoodVersion() {
        try (WirePeer client = server.client("student", "Shout")) {
            assertThat(client.sendMessage("hi").readMessage()).isEqualTo("hi!");
        }
    }

    @Test
    void aShippedModuleThatWasRemovedStaysRemoved() {
        assertThat(server.admin("modules").outOrFail()).contains("SmartChat").doesNotContain("EchoUpper");
    }
}
