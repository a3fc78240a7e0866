package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.counterBundle;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.SimsaModule;
import org.simsa.harness.CommandResult;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.WirePeer;

class JarDeployIT extends SharedServer {
    @Test
    void aSlowCopyLeavesTheOldVersionServingAndThenLoads() throws IOException {
        folder.deploy("slow.jar", counterBundle("Slow", "1.0.0").bytes());
        WirePeer client = clientOf("Slow");
        byte[] next = counterBundle("Slow", "2.0.0").bytes();
        try (OutputStream copy = Files.newOutputStream(folder.mark().path("slow.jar"))) {
            copy.write(next, 0, next.length / 2);
            folder.awaitProblem("slow.jar", "incomplete", "The last good version is serving");
            assertThat(ask(client)).isEqualTo("1.0.0 1");
            copy.write(next, next.length / 2, next.length - next.length / 2);
        }
        folder.awaitServing("slow.jar");
        assertThat(ask(client)).isEqualTo("2.0.0 2");
    }

    @Test
    void whatIsNoJarGetsOneMessageAndTemporaryFilesGetNone() {
        folder.mark();
        List<String> temporary = List.of(".x.jar.swp", "x.jar~", "#x.java#", ".#x.java", "x.jar.crdownload", "~$x.jar");
        temporary.forEach(name -> folder.write(name, "rubbish"));
        folder.write("page.jar", "\n<!DOCTYPE html><p>Sign in")
                .write("empty.jar", "")
                .write("Note.java.txt", "class");
        folder.awaitProblem("page.jar", "web page");
        folder.awaitProblem("empty.jar", "empty");
        folder.awaitProblem("Note.java.txt", "ending");
        folder.write("later.jar", counterBundle("Later", "1.0.0").bytes()).awaitServing("later.jar");
        assertThat(folder.log())
                .containsOnlyOnce("page.jar")
                .containsOnlyOnce("empty.jar")
                .doesNotContain(temporary);
    }

    @Test
    void oneOverwriteIsOneStopAndOneStartEvenWithAnUnchangedTime() throws IOException {
        Function<String, byte[]> version =
                mark -> new JarBuilder(counter("Once", '"' + mark + '"', """
                        ModuleContext context;
                        public void onStart(ModuleContext c) { context = c; c.broadcast("start %1$s"); }
                        public void onJoin(Client client) { client.send("joined"); }
                        public void onStop() { context.broadcast("stop %1$s"); }
                        """.formatted(mark)))
                        .bundle("test.once", "1.0.0")
                        .module("Once", "Once")
                        .bytes();
        folder.deploy("once.jar", version.apply("a"));
        WirePeer client = clientOf("Once");
        assertThat(client.readMessage()).isEqualTo("joined");
        List<String> where = folder.whereIs("Once");
        FileTime time = Files.getLastModifiedTime(folder.path("once.jar"));
        Path draft = Files.write(folder.path(".draft"), version.apply("b"));
        folder.mark();
        Files.move(Files.setLastModifiedTime(draft, time), folder.path("once.jar"), StandardCopyOption.ATOMIC_MOVE);
        folder.awaitServing("once.jar");
        assertThat(folder.whereIs("Once")).isEqualTo(where);
        folder.delete("once.jar");
        assertThat(client.readToEnd())
                .containsExactly("<_MSG>start b</_MSG>", "<_MSG>stop a</_MSG>", "<_MSG>stop b</_MSG>", WirePeer.QUIT);
    }

    @Test
    void theNewerOfTwoVersionsRunsInWhateverOrderTheyComeAndGo() {
        byte[] oldest = counterBundle("Room", "1.0.0").bytes();
        byte[] newest = counterBundle("Room", "1.10.0").bytes();
        folder.deploy("room-1.0.jar", oldest);
        WirePeer client = clientOf("Room");
        folder.deploy("room-1.9.jar", counterBundle("Room", "1.9.0").bytes());
        folder.awaitProblem("room-1.0.jar", "room-1.9.jar holds the newer 1.9.0");
        assertThat(ask(client)).isEqualTo("1.9.0 1");

        folder.delete("room-1.0.jar").delete("room-1.9.jar").deploy("room-1.10.jar", newest);
        assertThat(ask(client)).isEqualTo("1.10.0 2");
        folder.refuse("room-1.0.jar", oldest, "holds the newer 1.10.0");
        assertThat(folder.whereIs("Room")).hasSize(1);

        folder.mark().delete("room-1.10.jar").awaitServing("room-1.0.jar");
        assertThat(ask(client)).isEqualTo("1.0.0 3");
    }

    @Test
    void aBrokenFileUnderANewNameKeepsTheOldVersionPastTheGrace() {
        folder.deploy("successor-1.0.jar", counterBundle("Successor", "1.0.0").bytes());
        folder.deploy("clock.jar", counterBundle("Clock", "1.0.0").bytes());
        WirePeer client = clientOf("Successor");
        WirePeer clock = clientOf("Clock");
        folder.delete("successor-1.0.jar").delete("clock.jar").refuse("successor-1.1.jar", "PK", "incomplete");
        clock.expectQuit();
        assertThat(ask(client)).isEqualTo("1.0.0 1");
        folder.deploy("successor-1.1.jar", counterBundle("Successor", "1.1.0").bytes());
        assertThat(ask(client)).isEqualTo("1.1.0 2");
    }

    @Test
    void removingAJarStopsItsModuleAndPuttingItBackStartsIt() throws IOException {
        byte[] chat = Files.readAllBytes(folder.path("chat.jar"));
        WirePeer client = clientOf("SmartChat");
        folder.delete("chat.jar");
        client.expectQuit();
        assertThat(folder.whereIs("SmartChat")).isEmpty();
        folder.deploy("chat.jar", chat);

        WirePeer ann = server.client("Ann", "SmartChat");
        WirePeer bob = server.client("Bob", "SmartChat");
        ann.sendMessage("remember me");
        String said = bob.readMessage();
        folder.deploy("chat.jar", chat);
        assertThat(bob.sendMessage("/history").readMessage()).isEqualTo(said);
    }

    @Test
    void aPlainJarIsWrappedEvenWithItsOwnCopyOfTheApi() throws IOException {
        JarBuilder jar = new JarBuilder("package a.b;" + counter("Plain", "\"plain\"", ""));
        try (InputStream api = SimsaModule.class.getResourceAsStream("SimsaModule.class")) {
            jar.file("org/simsa/api/SimsaModule.class", api.readAllBytes());
        }
        folder.deploy("plain.jar", jar.bytes());
        assertThat(ask(clientOf("Plain"))).isEqualTo("plain 1");
    }

    @Test
    void aJarThatCannotProvideItsModuleIsToldWhatToChange() {
        JarBuilder two = new JarBuilder(counter("One", "1", ""), counter("Two", "2", ""));
        folder.refuse("two.jar", two.bytes(), "2 modules", "Give each its own");
        two.bundle("test.two", "1.0.0").module("One", "One").module("Two", "Two");
        folder.refuse("two-bundle.jar", two.bytes(), "2 modules");
        JarBuilder forgotten = new JarBuilder(counter("Forgotten", "1", ""))
                .bundle("test.forgotten", "1.0.0")
                .header("Import-Package", "org.simsa.api");
        folder.refuse("forgotten.jar", forgotten.bytes(), "@Component");
        JarBuilder future = counterBundle("Future", "1.0.0")
                .header("Require-Capability", "osgi.ee;filter:=\"(&(osgi.ee=JavaSE)(version=99))\"");
        folder.refuse("future.jar", future.bytes(), "needs Java 99");
    }

    @ParameterizedTest
    @ValueSource(strings = {"org.simsa.spi.routing", "org.simsa.spi.admin", "org.simsa.net.admin"})
    void theServersOwnPackagesAreHidden(String hidden) {
        JarBuilder nosy = counterBundle("Nosy", "1.0.0").header("Import-Package", "org.simsa.api, " + hidden);
        folder.refuse("nosy.jar", nosy.bytes(), "the package " + hidden);
    }

    @Test
    void anActivatorThatFailsToStopIsLogged() {
        byte[] jar = new JarBuilder("""
        import org.osgi.framework.*;
        public class Sulky implements BundleActivator {
          public void start(BundleContext context) {}
          public void stop(BundleContext context) { throw new IllegalStateException("will not go"); }
        }
        """)
                .bundle("test.sulky", "1.0.0")
                .header("Bundle-Activator", "Sulky")
                .header("Import-Package", "org.osgi.framework")
                .bytes();
        folder.deploy("sulky.jar", jar);
        folder.delete("sulky.jar").awaitLog("Felix reports an error in", "will not go");
    }

    @Test
    void theConsoleDeploysAFileAndReportsTheOutcome(@TempDir Path elsewhere) throws IOException {
        Path jar = Files.write(
                elsewhere.resolve("sent.jar"), counterBundle("Sent", "1.0.0").bytes());
        assertThat(server.admin("load", jar.toString()).outOrFail()).contains("Sent");
        assertThat(ask(clientOf("Sent"))).isEqualTo("1.0.0 1");
        CommandResult refused =
                server.admin("load", Files.writeString(jar, "text").toString());
        assertThat(refused.exitCode()).isNotZero();
        assertThat(refused.out() + refused.err()).contains("not a jar");
    }
}
