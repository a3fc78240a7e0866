package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Who gets in at the console port. */
class ConsolePortIT {
    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void runsNothingBeforeTheToken() throws IOException {
        try (RawConsole console = new RawConsole(server)) {
            assertThat(console.send("kill EchoUpper\nkill EchoUpper").readToEnd())
                    .singleElement()
                    .asString()
                    .contains("not the token");
        }
        assertThat(WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), "EchoUpper"))
                .isEqualTo(2);
    }

    @Test
    void closesAnHttpRequestWithoutAnAnswer() throws IOException {
        try (RawConsole console = new RawConsole(server)) {
            assertThat(console.send("POST / HTTP/1.1\r\n\r\n" + RawConsole.token(server) + "\nstatus")
                            .readToEnd())
                    .isEmpty();
        }
    }

    @Test
    void silentConnectionsTimeOutAndKeepNobodyOut() throws IOException {
        List<RawConsole> silent = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            silent.add(new RawConsole(server));
        }
        assertThat(server.admin("status").outOrFail()).contains("uptime");
        assertThat(silent.get(0).readToEnd()).isEmpty();
        assertThat(silent.get(19).readToEnd()).singleElement().asString().contains("No token came");
        for (RawConsole console : silent) {
            console.close();
        }
    }

    @Test
    void limitsOpenConsolesAndTheLengthOfALine() throws IOException {
        List<RawConsole> open = new ArrayList<>();
        String greeting;
        do {
            open.add(new RawConsole(server).send(RawConsole.token(server)));
            greeting = open.get(open.size() - 1).readLine();
        } while (greeting.equals(":ready") && open.size() <= 16);
        assertThat(greeting).contains("16 consoles are open");
        assertThat(open.get(0).send("x".repeat(65_537)).readToEnd())
                .singleElement()
                .asString()
                .contains("longer than");
        for (RawConsole console : open) {
            console.close();
        }
        await().until(() -> server.admin("status").exitCode() == 0);
    }

    @Test
    void onlyItsOwnerCanReadTheToken() throws IOException {
        Path token = server.home().resolve("etc/admin.token");
        Assumptions.assumeTrue(
                token.getFileSystem().supportedFileAttributeViews().contains("posix"));

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(token)))
                .isEqualTo("rw-------");
    }
}
