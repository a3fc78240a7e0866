package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.probe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;

/** The archive that makes students' JVMs start sooner. */
@Tag("external")
@EnabledOnOs(OS.LINUX)
class ClassArchiveIT {

    /** The JDK has an archive of its own, in a folder called server. */
    private static final String PROBE = probe("""
            from.send(Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.endsWith("classes.jsa") && !line.contains("/server/"))
                .map(line -> Files.isWritable(Path.of(line.substring(line.indexOf('/')))) ? "writable" : "read-only")
                .findFirst()
                .orElse("none"));""");

    @ParameterizedTest
    @CsvSource({"required, archive-sandboxed, read-only", "off, archive-plain, writable"})
    void laterJvmsUseItAndDoWithoutIfItIsDamagedOrGone(String sandbox, String folder, String use) throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", sandbox)
                .start()) {
            ClassMember ann = ClassMember.add(server, "ann").get(0);
            ann.push("probe", PROBE).orFail();
            Path archive = server.home().resolve("data/class/run/" + folder + "/classes.jsa");
            await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(archive));
            assertThat(askANewJvm(ann)).isEqualTo(use);

            Files.delete(archive);
            assertThat(askANewJvm(ann)).isEqualTo("none");

            Files.writeString(archive, "no archive".repeat(1000));
            assertThat(askANewJvm(ann)).isEqualTo("none");
        }
    }

    private static String askANewJvm(ClassMember student) {
        student.request("POST", "projects/probe/stop", "").orFail();
        student.push("probe", PROBE).orFail();
        return ask(student.server().client("p" + System.nanoTime(), "ann:Probe"), "");
    }
}
