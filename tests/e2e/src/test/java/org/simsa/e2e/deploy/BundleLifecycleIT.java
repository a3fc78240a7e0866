package org.simsa.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.counterBundle;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.WirePeer;

/** Gogo's commands that change a bundle, on the bundles of files in deploy/. */
@Tag("external")
class BundleLifecycleIT extends SharedServer {
    @TempDir
    Path elsewhere;

    private static String kept(String name, String answer) {
        return """
                import org.simsa.api.*;
                @ModuleInfo(name = "%1$s")
                public class %1$s implements SimsaModule {
                  @Keep int count;
                  static int ofThisClass;
                  public void onMessage(Client from, Message m) { from.send(%2$s + " " + ++count + " " + ++ofThisClass); }
                }""".formatted(name, answer);
    }

    private String idOf(String symbolicName) {
        return server.admin("lb -s")
                .outOrFail()
                .lines()
                .filter(line -> line.contains(symbolicName))
                .reduce((older, newer) -> newer)
                .orElseThrow()
                .replaceFirst("\\|.*", "")
                .strip();
    }

    private void refused(String line, String words) {
        CommandResult result = server.admin(line);
        assertThat(result.exitCode()).as(line).isNotZero();
        assertThat(result.err()).contains(words).doesNotContain("at java.", "at org.");
    }

    @Test
    void updateAndRefreshSwapTheModuleOntoNewClasses() {
        folder.deploy("Fresh one.java", kept("Fresh", "\"v\""));
        WirePeer client = clientOf("Fresh");
        assertThat(ask(client)).isEqualTo("v 1 1");
        String first = idOf("module.Fresh");
        assertThat(server.admin("update", first).outOrFail()).contains("runs as bundle " + idOf("module.Fresh"));
        assertThat(ask(client)).isEqualTo("v 2 1");
        server.admin("refresh module.Fresh.Fresh; refresh").outOrFail();
        assertThat(ask(client)).isEqualTo("v 3 1");
        refused("update " + first, "There is no bundle " + first);
        refused("stop nothing", "finds no bundle");

        // This is what a bundle's own call of update() does.
        assertThat(server.admin("felix:update", idOf("module.Fresh")).outOrFail())
                .isBlank();
        assertThat(ask(client)).isEqualTo("v 4 1");
        assertThat(folder.log()).doesNotContain("\tat ");
    }

    @Test
    void updateFromAFileOrAUrlReplacesTheFileUnlessTheNewOneFails() throws IOException {
        folder.deploy("next.jar", counterBundle("Next", "1.0.0").bytes());
        WirePeer client = clientOf("Next");
        Path second = Files.write(
                elsewhere.resolve("other name.jar"),
                counterBundle("Next", "2.0.0").bytes());
        server.admin("update", idOf("test.Next"), second.toUri().toString()).outOrFail();
        assertThat(ask(client)).isEqualTo("2.0.0 1");

        byte[] third = counterBundle("Next", "3.0.0").bytes();
        HttpServer site = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        site.createContext("/", exchange -> {
            boolean good = exchange.getRequestURI().getPath().equals("/good");
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(good ? third : "<html>".getBytes(UTF_8));
            exchange.close();
        });
        site.start();
        try {
            String url = " http://127.0.0.1:" + site.getAddress().getPort();
            server.admin("update next.jar" + url + "/good").outOrFail();
            refused("update next.jar" + url + "/page", "it is a web page");
        } finally {
            site.stop(0);
        }
        refused("update next.jar missing.jar", "missing.jar");
        refused("update next.jar Next.java", "only another .jar");
        assertThat(folder.path("next.jar")).hasBinaryContent(third);
        assertThat(ask(client)).isEqualTo("3.0.0 2");
        assertThat(diag()).doesNotContain("next.jar");
    }

    @Test
    void aStoppedOrUninstalledBundleIsReportedAndCanBeBroughtBack() {
        folder.deploy("Paused.java", kept("Paused", "\"v\""));
        WirePeer client = clientOf("Paused");
        assertThat(ask(client)).isEqualTo("v 1 1");
        String id = idOf("module.Paused");
        server.admin("stop", id).outOrFail();
        client.expectQuit();
        assertThat(diag()).contains("Paused.java", "'start " + id + "'");
        assertThat(server.admin("start", id).outOrFail()).contains("runs as bundle " + id);
        client = clientOf("Paused");
        assertThat(ask(client)).isEqualTo("v 2 2");

        server.admin("uninstall", id).outOrFail();
        client.expectQuit();
        assertThat(diag()).contains("Paused.java", "was uninstalled");
        server.admin("load", "Paused.java").outOrFail();
        assertThat(ask(clientOf("Paused"))).isEqualTo("v 3 1");
        assertThat(diag()).doesNotContain("Paused");
        assertThat(folder.log()).doesNotContain("\tat ", "left behind");
    }

    @Test
    void updatingALibrarySwapsItsUsersAndABundleThatCannotStartSaysWhy() {
        String library = "package tally; public class Tally { public static int n; }";
        folder.deploy("tally.jar", new JarBuilder(library).bytes());
        folder.deploy("User.java", counter("User", "++tally.Tally.n", ""));
        WirePeer client = clientOf("User");
        assertThat(ask(client)).isEqualTo("1 1");
        folder.mark();
        server.admin("update", idOf("library.tally")).outOrFail();
        folder.awaitServing("User.java");
        assertThat(ask(client)).isEqualTo("1 2");

        JarBuilder needy = counterBundle("Needy", "1.0.0").header("Import-Package", "org.simsa.api,absent");
        folder.refuse("needy.jar", needy.bytes(), "absent");
        refused("start " + idOf("test.Needy"), "it needs the package absent");
    }

    @Test
    void theServersOwnBundlesAreLeftToGogoWhoseFailuresHaveNoTrace() throws IOException {
        String forms = idOf("org.simsa.forms");
        server.admin("stop", "-t", forms).outOrFail();
        assertThat(server.admin("lb org.simsa.forms").outOrFail()).contains("Resolved");
        server.admin("start " + forms).outOrFail();
        assertThat(server.admin("lb org.simsa.forms").outOrFail()).contains("Active");
        refused("start nothing.jar", "nothing.jar");
        Path junk = Files.writeString(elsewhere.resolve("junk.jar"), "no jar");
        refused("update " + forms + " " + junk.toUri(), "ZipException");

        Path extra = Files.write(
                elsewhere.resolve("extra.jar"),
                new JarBuilder().bundle("extra", "1").bytes());
        CommandResult installed = server.admin("install " + extra.toUri());
        assertThat(installed.outOrFail()).contains("Bundle ID: " + idOf("extra"));
        assertThat(installed.err()).contains("gone after a restart");
    }
}
