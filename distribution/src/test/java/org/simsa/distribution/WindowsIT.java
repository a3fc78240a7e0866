package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** Both {@code simsa.cmd} scripts under Wine, in a folder whose name holds a space, brackets and an umlaut. */
@Tag("external")
@EnabledOnOs(OS.LINUX)
class WindowsIT {
    private static final String SCRIPT = "launcher\\target\\simsa\\bin\\simsa.cmd";

    @TempDir
    static Path scratch;

    private static Path repository;
    private static WineShell wine;

    @BeforeAll
    static void install() throws IOException {
        wine = new WineShell(scratch);
        repository = wine.folder();
        Path target = Files.createDirectories(repository.resolve("launcher/target"));
        Simsa.run(new ProcessBuilder("unzip", "-q", Unpacked.FOLDER + ".zip").directory(target.toFile()), "")
                .outOrFail();
        Files.move(target.resolve(Unpacked.FOLDER.getFileName()), target.resolve("simsa"));
        Files.copy(Manual.page("../simsa.cmd").page(), repository.resolve("simsa.cmd"));
    }

    @AfterAll
    static void stopWine() {
        wine.close();
    }

    private static byte[] shout(String ending) throws IOException {
        return new JarBuilder(Manual.page("modules/modules.md").example("java").replace("\"!\"", '"' + ending + '"'))
                .bytes();
    }

    @Test
    void thePackageServesSwapsAndStops() throws IOException {
        int offset = PortOffsets.free();
        String home = " --home \"my home\" ";
        WineShell.Run server = wine.start(SCRIPT + home + "--debug --port-offset " + offset, "-Xmx200m -XX:+UseG1GC");
        server.awaitOutput("Console:");
        assertThat(server.output()).contains("curl.exe telnet://localhost:", "127.0.0.1:" + (5005 + offset), "Grüße");

        Path deploy = repository.resolve("my home/deploy");
        Files.write(deploy.resolve("shout.jar"), shout("!"));
        server.awaitOutput("Deployed shout.jar");
        int port = ServerProcess.CLIENT_PORT + offset;
        try (WirePeer ann = WirePeer.open(port).connect("Ann", WirePeer.midOf(port, "Shout"))) {
            assertThat(ann.sendMessage("hi").readMessage()).isEqualTo("hi!");
            Files.move(
                    Files.write(repository.resolve("next"), shout("?")),
                    deploy.resolve("shout.jar"),
                    StandardCopyOption.ATOMIC_MOVE);
            server.awaitOutput("Swapped in shout.jar");
            assertThat(ann.sendMessage("hi").readMessage()).isEqualTo("hi?");

            String taken =
                    "-Dany=\"a b\" -agentlib:jdwp=transport=dt_socket,server=y,address=127.0.0.1:" + (5005 + offset);
            assertThat(wine.start(SCRIPT + " admin" + home + "\"modules | grep Shout\"", taken)
                            .outputOnExit(0))
                    .contains("Shout")
                    .doesNotContain("SmartChat");
            wine.start(SCRIPT + " admin" + home + "broadcast Shout \"Break at 10; back soon!\"", "")
                    .outputOnExit(0);
            assertThat(ann.readMessage()).contains("Break at 10; back soon!");
        }
        Files.writeString(repository.resolve("line.txt"), "hello\r\n");
        assertThat(wine.start(SCRIPT + " chat --module EchoUpper --port-offset " + offset + " <line.txt", "")
                        .outputOnExit(0))
                .contains("HELLO");
        await().atMost(Duration.ofSeconds(30)).until(() -> Files.exists(deploy.resolveSibling(".project")));
        wine.start(SCRIPT + " admin" + home + "shutdown", "").outputOnExit(0);
        assertThat(server.outputOnExit(0)).doesNotContain("ERROR", "Exception");
    }

    @Test
    void aMissingJdkIsExplained() throws IOException {
        assertThat(wine.start("set JAVA_HOME=C:\\nowhere\r\n" + SCRIPT, "").outputOnExit(127))
                .contains("Install a JDK");
    }

    /** The runtime has no compiler, so a script stands in for Maven. */
    @Test
    void theRepositorysScriptBuildsOnlyAfterAChange() throws IOException {
        Path built = repository.resolve("launcher/target/simsa/modules");
        Files.writeString(repository.resolve("pom.xml"), "<module>launcher</module>");
        Files.writeString(repository.resolve("launcher/pom.xml"), "");
        Path source = Files.createFile(
                Files.createDirectories(repository.resolve("launcher/src/main")).resolve("Main.java"));
        Files.setLastModifiedTime(built, FileTime.from(Instant.now().plusSeconds(10)));
        assertThat(wine.start("simsa.cmd --version", "").outputOnExit(0)).startsWith("SIMSA ");
        assertThat(wine.start("simsa.cmd --hom", "").outputOnExit(2)).contains("is not an option");

        Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(20)));
        assertThat(wine.start("simsa.cmd --version", "").outputOnExit(127)).contains("needs Maven");
        Path maven = Files.createDirectory(repository.resolve("maven")).resolve("mvn.cmd");
        String withMaven = "set \"PATH=%CD%\\maven;%PATH%\"\r\nsimsa.cmd --version";
        Files.writeString(maven, "@exit /b 1\r\n");
        assertThat(wine.start(withMaven, "").outputOnExit(1)).contains("the build failed");
        Files.writeString(maven, "@echo Maven got %*\r\n@exit /b 0\r\n");
        assertThat(wine.start(withMaven, "").outputOnExit(0)).contains("-pl launcher -am package", "SIMSA 1");
    }
}
