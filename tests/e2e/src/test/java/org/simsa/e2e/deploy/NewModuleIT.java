package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

class NewModuleIT {
    @TempDir
    Path outside;

    private CommandResult newModule(String... words) {
        List<String> arguments =
                Stream.concat(Stream.of("new-module"), Stream.of(words)).toList();
        return Simsa.run(Simsa.command(Simsa.distribution(), arguments).directory(outside.toFile()), "");
    }

    @Test
    void theProjectBuildsTestsAndDeploysWithOneCommand() throws IOException {
        try (ServerProcess server = ServerProcess.start()) {
            newModule("pub-quiz", "--home", server.home().toString()).outOrFail();
            Path project = Files.move(outside.resolve("pub-quiz"), outside.resolve("moved elsewhere"));
            addTheManualsTest(project);
            ProcessBuilder maven = new ProcessBuilder(
                    File.separatorChar == '/' ? "mvn" : "mvn.cmd",
                    "-B",
                    "-Pdeploy",
                    "-Dmaven.repo.local=" + System.getProperty("localRepository"));
            maven.environment().keySet().removeIf(name -> name.matches("MAVEN_(PROJECT)?BASEDIR"));
            maven.environment().merge("MAVEN_OPTS", " -XX:TieredStopAtLevel=1", String::concat);

            assertThat(Simsa.run(maven.directory(project.toFile()), "").outOrFail())
                    .contains("Tests run: 4, Failures: 0")
                    .doesNotContain("[WARNING]");
            server.awaitOutput("Deployed pub-quiz.jar");
            assertThat(server.client("Ann", "pub-quiz").sendMessage("hi").readMessage())
                    .isEqualTo("1. Ann: hi");
        }
    }

    private static void addTheManualsTest(Path project) throws IOException {
        Manual page = Manual.page("modules/modules.md");
        Files.writeString(project.resolve("src/test/java/Shout.java"), page.exampleWith("class Shout"));
        Files.writeString(
                project.resolve("src/test/java/ShoutTest.java"), """
                import static org.junit.jupiter.api.Assertions.*;
                import java.util.List;
                import org.simsa.testkit.*;
                class ShoutTest { @org.junit.jupiter.api.Test void example() { %s } }
                """.formatted(page.exampleWith("new TestServer()")));
    }

    @Test
    void nothingIsOverwrittenAndBadNamesAreExplained() throws IOException {
        Path mine =
                Files.writeString(Files.createDirectory(outside.resolve("Quiz")).resolve("pom.xml"), "mine");
        assertThat(newModule("Quiz").err()).contains("already holds files");
        assertThat(mine).hasContent("mine");
        assertThat(newModule("../up").err()).contains("must start with a letter");
        assertThat(newModule("Game", "--package", "my.class").err()).contains("Java package name");
        assertThat(newModule().exitCode()).isEqualTo(2);
        assertThat(outside.toFile().list()).containsExactly("Quiz");
    }
}
