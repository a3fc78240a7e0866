package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Opens a home that release 1.1.0 made, with kept fields and a class. */
class ClassCompatibilityIT {
    /** Opens nothing but this home. */
    private static final String ANNS_TOKEN = "class-gd6j5rftpx5v8bpqs6g7";

    private static ServerProcess server;

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        server = ReleasedHome.start("1.1.0", home);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static WirePeer inRoom(String module, String room) {
        int mid = WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), module);
        WirePeer client = server.openClientPort()
                .send("<CONNECT><NAME>in " + room + "</NAME><MID>" + mid + "</MID><ROOM>" + room + "</ROOM></CONNECT>");
        assertThat(client.read()).startsWith("<CONACK>");
        return client;
    }

    @Test
    void aModuleCompiledThenHasItsRoomAndItsKeptFields() {
        try (WirePeer client = inRoom("Keeper", "table")) {
            assertThat(client.readMessage())
                    .contains("[{\"suit\":\"HEARTS\",\"rank\":7},{\"suit\":\"SPADES\",\"rank\":12}]");
            assertThat(client.sendMessage("show").readMessage()).contains("[dealer2, dealer1] true 2026-12-24 true");
        }
    }

    @Test
    void aStudentKeepsHerTokenHerVersionsAndHerModulesState() {
        ClassMember ann = new ClassMember(server, "ann", ANNS_TOKEN);
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() ->
                        assertThat(ann.request("GET", "projects", "").orFail()).contains("\"live\""));
        assertThat(ann.request("GET", "projects/race/versions", "").orFail())
                .contains("\"version\":1", "\"version\":2");
        assertThat(ann.request("GET", "projects/race?version=1", "").orFail()).contains("return ++moves;");
        try (WirePeer client = inRoom("ann:Race", "track")) {
            assertThat(client.readMessage()).contains("{\"runner\":3}");
            assertThat(client.sendMessage("step 1").readMessage()).isEqualTo("{\"type\":\"reply\",\"data\":102}");
        }
    }
}
