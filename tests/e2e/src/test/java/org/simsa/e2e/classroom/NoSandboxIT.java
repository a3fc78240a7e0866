package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A server that has no bubblewrap on its PATH, as every server on Windows and macOS. */
@DisabledOnOs(OS.WINDOWS)
class NoSandboxIT {

    @Test
    void itSaysSoAndTakesPushesOnlyOnceTheTeacherHasChosenThat(@TempDir Path tools) throws IOException {
        Path dirname = Files.writeString(tools.resolve("dirname"), "#!/bin/sh\nexec /usr/bin/dirname \"$@\"\n");
        assertThat(dirname.toFile().setExecutable(true)).isTrue();
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .environment("PATH", tools.toString())
                .start()) {
            Path roster = Files.writeString(
                    tools.resolve("roster.csv"),
                    Manual.page("server/classroom.md").example("csv"));
            List<ClassMember> students = ClassMember.add(server, "--file", roster.toString());
            assertThat(students).map(ClassMember::name).containsExactly("ann", "bob");
            ClassMember ann = students.get(0);
            Manual api = Manual.page("protocols/class-api.md");

            ClassMember.Reply refused = ann.request("PUT", "projects/hello", api.example("json"));
            assertThat(refused.status()).isEqualTo(503);
            assertThat(List.of(
                            refused.body(), ann.get("me"), server.admin("diag").out()))
                    .allMatch(text -> text.contains("has no sandbox") && text.contains("class.sandbox=off"));
            assertThat(server.process().descendants()).isEmpty();

            server.admin("config", "set", "class.sandbox", "off").outOrFail();
            assertThat(ann.request("PUT", "projects/hello", api.example("json")).orFail())
                    .isEqualTo(api.blocks().stream()
                            .filter(block -> block.language().equals("json"))
                            .toList()
                            .get(1)
                            .text()
                            .strip());
            assertThat(PushedSources.ask(server.client("p", "ann:Hello"), "")).isEqualTo("Hello");

            ann.push("race", Manual.page("learn/pushing.md").example("java")).orFail();
            WirePeer first = server.client("first", "ann:Race");
            assertThat(first.readMessage()).contains("\"state\"");
            assertThat(PushedSources.ask(first, "step 3")).contains("\"reply\"", "\"data\":1");
        }
    }
}
