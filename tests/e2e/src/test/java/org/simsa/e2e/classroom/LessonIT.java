package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.e2e.ManualProxy;
import org.simsa.e2e.NodeScript;
import org.simsa.e2e.RestartingScript;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCertificate;

/** One lesson as the manual describes it, from the roster to the export. The steps are in {@code pages/lesson.mjs}. */
@Tag("external")
class LessonIT {
    @Test
    void aClassBuildsPlaysAndChangesTwoGamesBehindNginx(@TempDir Path folder) throws Exception {
        TestCertificate certificate = TestCertificate.make(folder.resolve("store.p12"), "EC");
        Files.writeString(folder.resolve("certificate.pem"), certificate.certificatePem());
        Files.writeString(folder.resolve("key.pem"), certificate.keyPem());
        Files.writeString(
                folder.resolve("roster.csv"), Manual.page("server/classroom.md").example("csv"));
        Files.writeString(
                folder.resolve("Race.java"), Manual.page("learn/pushing.md").example("java"));
        int port = PortOffsets.freePort();
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("http.proxies", "localhost")
                .start()) {
            ProcessBuilder script = NodeScript.command(server, "pages/lesson.mjs", folder.toString());
            script.environment().put("SIMSA_SITE", "https://class.localhost:" + port);
            ManualProxy nginx = ManualProxy.nginxWithTls(server, port, folder);
            try (nginx) {
                RestartingScript.run(script, server);
            }
        }
        try (FileSystem work = FileSystems.newFileSystem(folder.resolve("work.zip"))) {
            assertThat(Files.readString(work.getPath("ann/Noughts/TicTacToe.java")))
                    .contains("free square");
            assertThat(Files.readString(work.getPath("bob/race/Race.java"))).contains("System.exit");
        }
    }
}
