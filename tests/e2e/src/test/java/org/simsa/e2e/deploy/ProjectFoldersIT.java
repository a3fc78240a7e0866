package org.simsa.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Folders as editors and build tools leave them: with tests, large, or renamed in the middle of an edit. */
@Tag("external")
class ProjectFoldersIT {
    private static final String TEST = "import org.junit.jupiter.api.Test; class GameTest { @Test void plays() {} }";

    @Test
    void testsAreLeftOutOfADeployedOrPushedFolder() {
        String game = counter("Game", "(Game.class.getResource(\"/tests/words.txt\") != null)", "");
        try (ServerProcess server =
                ServerProcess.builder().shortLived().set("class.sandbox", "off").start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.write("game/test/Helper.java", "class Helper { Missing library; }")
                    .write("game/test/GameTest.java", TEST)
                    .write("game/tests/words.txt", "no code here")
                    .write("game/src/Game.java", game)
                    .awaitServing("game/");
            WirePeer client = server.client("Ann", "Game");
            assertThat(ask(client)).isEqualTo("true 1");
            Map<String, byte[]> pushed =
                    Map.of("src/Game.java", game.getBytes(UTF_8), "test/Helper.java", "no Java".getBytes(UTF_8));
            ClassMember.add(server, "cy").get(0).push("game", pushed).orFail();
            assertThat(ask(server.client("Cy", "cy:Game"))).isEqualTo("false 1");
        }
    }

    @Test
    void aFolderNearTheLimitDeploysOnASmallHeap(@TempDir Path big) throws IOException {
        Random random = new Random(1);
        byte[] noise = new byte[30 << 20];
        random.nextBytes(noise);
        Files.write(big.resolve("noise.bin"), noise);
        Files.write(
                big.resolve("heavy.jar"),
                new JarBuilder().file("more.bin", noise).bytes());
        String sizes = "size(\"/noise.bin\") + size(\"/more.bin\")";
        Files.writeString(big.resolve("Big.java"), counter("Big", sizes, """
                static long size(String name) {
                  try (var in = Big.class.getResourceAsStream(name)) { return in.transferTo(java.io.OutputStream.nullOutputStream()); }
                  catch (java.io.IOException e) { return -1; }
                }"""));
        try (ServerProcess server = ServerProcess.builder()
                .javaOptions("-Xmx64m -XX:TieredStopAtLevel=1")
                .start()) {
            server.admin("load", big.toString()).outOrFail();
            assertThat(ask(server.client("Ann", "Big"))).isEqualTo((60 << 20) + " 1");

            String dense = "{f(1,2);}".repeat(1000);
            for (int i = 0; i < 110; i++) {
                Files.writeString(
                        big.resolve("C" + i + ".java"), "class C" + i + "{void f(int a,int b){" + dense + "}}");
            }
            assertThat(server.admin("load", big.toString()).err()).contains("takes more memory than is free");
            Files.writeString(big.resolve("Text.java"), "//" + "x".repeat(900_000));
            assertThat(server.admin("load", big.toString()).err()).contains("the limit with this heap");
            assertThat(ask(server.client("Bob", "Big"))).isEqualTo((60 << 20) + " 2");
            assertThat(server.output()).doesNotContain("OutOfMemoryError");
        }
    }

    @Test
    void theLastGoodVersionFollowsARenameOfWhatDoesNotCompile() throws IOException {
        try (ServerProcess server =
                ServerProcess.builder().shortLived().set("deploy.grace", "1s").start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.write("race/Race.java", counter("Race", "\"good\"", "")).awaitServing("race/");
            folder.deploy("Quiz.java", counter("Quiz", "\"good\"", ""));
            List<WirePeer> clients = List.of(server.client("Ann", "Race"), server.client("Bob", "Quiz"));
            folder.mark().write("race/Race.java", "no Java").awaitProblem("race/", "does not compile");
            folder.refuse("Quiz.java", "no Java", "does not compile");
            Files.move(folder.path("race"), folder.path("rally"));
            Files.move(folder.path("Quiz.java"), folder.path("Exam.java"));
            eventually(() -> assertThat(server.admin("diag").out())
                    .contains(
                            "rally/: it does not compile. The last good",
                            "Exam.java: it does not compile. The last good"));
            clients.forEach(client -> assertThat(ask(client)).isEqualTo("good 1"));

            // Moved and edited while nothing watches, it is known only by the name in @ModuleInfo.
            server.stop();
            folder.delete("Exam.java").write("moved/Quiz.java", counter("Quiz", "unknown", ""));
            server.restart();
            eventually(() ->
                    assertThat(server.admin("diag").out()).contains("moved/: it does not compile. The last good"));
            assertThat(ask(server.client("Ann", "Race"))).startsWith("good");
            assertThat(ask(server.client("Bob", "Quiz"))).startsWith("good");
        }
    }
}
