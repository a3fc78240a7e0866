package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Manual;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Opens a home that release 1.0.0 made. */
class CompatibilityIT {
    private static ServerProcess server;

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        server = ReleasedHome.start("1.0.0", home);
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

    @Test
    void aBundleThatAsksForExactlyThosePackageVersionsStillResolves() throws IOException {
        String imports = Stream.of("api", "console", "forms", "net", "spi", "spi.settings", "store")
                .map(name -> "org.simsa." + name + ";version=\"[1.0,1.1)\"")
                .collect(Collectors.joining(","));
        JarBuilder jar = new JarBuilder(Manual.page("modules/modules.md").example("java"))
                .bundle("test.exact", "1.0.0")
                .module("Shout", "Exact")
                .header("Import-Package", imports);
        Files.write(server.home().resolve("deploy/exact.jar"), jar.bytes());
        server.awaitOutput("Module Exact is up");
        try (WirePeer client = server.client("particular", "Exact")) {
            assertThat(client.sendMessage("hi").readMessage()).isEqualTo("hi!");
        }
    }
}
