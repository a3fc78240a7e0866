package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.counterBundle;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

@Tag("external")
class RestartIT {
    @Test
    void aRestartRunsTheBestVersionOfEachFileAndExplainsTheRest() throws IOException {
        try (ServerProcess server =
                ServerProcess.builder().set("deploy.grace", "0").start()) {
            DeployFolder folder = new DeployFolder(server);
            String library = "package words; public class Words { public static String get() { return \"word\"; } }";
            folder.deploy("words.jar", new JarBuilder(library).bytes());
            folder.deploy("Broken.java", counter("Broken", "words.Words.get()", ""));
            folder.deploy("Unwilling.java", counter("Unwilling", "\"good\"", ""));
            folder.deploy("cut.jar", counterBundle("Cut", "1.0.0").bytes());
            folder.deploy("both-1.0.jar", counterBundle("Both", "1.0.0").bytes());
            folder.deploy("moved-1.0.jar", counterBundle("Moved", "1.0.0").bytes());
            folder.deploy("gone.jar", counterBundle("Gone", "1.0.0").bytes());
            folder.refuse("Broken.java", "class Broken {", "does not compile");
            server.stop();

            String throwing = "public void onStart(ModuleContext c) { throw new Error(\"no\"); }";
            folder.write("Unwilling.java", counter("Unwilling", "\"bad\"", throwing))
                    .write("AFresh.java", counter("AFresh", "words.Words.get()", ""))
                    .write("cut.jar", "PK")
                    .write("both-1.1.jar", counterBundle("Both", "1.1.0").bytes())
                    .write("moved-1.1.jar", counterBundle("Moved", "1.1.0").bytes())
                    .delete("moved-1.0.jar")
                    .delete("gone.jar");
            Files.copy(folder.path("chat.jar"), folder.path("chat (1).jar"));
            Files.copy(Simsa.distribution().resolve("bundles/simsa-core.jar"), folder.path("simsa-core.jar"));
            server.restart();

            Map.of(
                            "Broken",
                            "word",
                            "AFresh",
                            "word",
                            "Unwilling",
                            "good",
                            "Cut",
                            "1.0.0",
                            "Both",
                            "1.1.0",
                            "Moved",
                            "1.1.0")
                    .forEach((module, word) ->
                            assertThat(ask(server.client(module, module))).isEqualTo(word + " 1"));
            DeployFolder restarted = new DeployFolder(server);
            assertThat(restarted.whereIs("Both")).hasSize(1);
            assertThat(restarted.whereIs("Gone")).isEmpty();
            restarted.awaitProblem("Broken.java", "does not compile");
            restarted.awaitProblem("chat (1).jar", "copy of chat.jar");
            restarted.awaitProblem("simsa-core.jar", "part of the server");
            assertThat(restarted.log()).doesNotContain("Deployed both-1.0.jar", "package words does not exist");

            WirePeer chatter = server.client("Chatter", "SmartChat");
            restarted
                    .delete("chat (1).jar")
                    .delete("simsa-core.jar")
                    .delete("cut.jar")
                    .awaitLog("Undeployed cut.jar");
            assertThat(chatter.sendMessage("/who").readMessage()).contains("Chatter");
            assertThat(restarted.log()).doesNotContain("Swapped in chat");
        }
    }

    @Test
    void aRuntimeWithoutACompilerSaysSoAndStillWrapsJars() {
        String modules = "--limit-modules java.se,jdk.unsupported,jdk.management,jdk.net,jdk.jfr,jdk.crypto.ec";
        try (ServerProcess server = ServerProcess.builder().javaOptions(modules).start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.refuse("Plain.java", counter("Plain", "1", ""), "has no compiler", "JDK");
            folder.deploy("plain.jar", new JarBuilder(counter("Plain", "\"jar\"", "")).bytes());
            assertThat(ask(server.client("Ann", "Plain"))).isEqualTo("jar 1");
        }
    }
}
