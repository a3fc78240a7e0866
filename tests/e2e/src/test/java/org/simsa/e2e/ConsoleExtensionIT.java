package org.simsa.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.ReadyHint;
import org.simsa.console.Table;
import org.simsa.console.TraceFilter;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A deployed bundle adds to the console through the whiteboard. */
class ConsoleExtensionIT {
    private static final String COMPONENT = """
            <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="rooms">
              <implementation class="%s"/>
              <service>
                <provide interface="org.simsa.console.Command"/>
                <provide interface="org.simsa.console.ReadyHint"/>
                <provide interface="org.simsa.console.TraceFilter"/>
              </service>
            </scr:component>
            """;

    /** Runs inside the server. */
    public static class Rooms implements Command, ReadyHint, TraceFilter {
        @Override
        public Help help() {
            return new Help("rooms", "[--json]", "Lists the rooms.");
        }

        @Override
        public void run(List<String> arguments, Console console) {
            requireArguments(arguments, 0, 0);
            console.print(new Table("name", "members").add("lobby", 3));
        }

        @Override
        public String label() {
            return "Rooms";
        }

        @Override
        public String hint() {
            return "come in";
        }

        @Override
        public String hideSecrets(String module, String payload) {
            return payload.replaceAll("(?i)(login \\S+ ).*", "$1" + HIDDEN);
        }
    }

    @Test
    void addsACommandAHintAndAFilterUntilItIsRemoved(@TempDir Path home) throws IOException {
        Path jar = Files.createDirectories(home.resolve("deploy")).resolve("rooms.jar");
        writeBundle(jar);
        try (ServerProcess server = ServerProcess.builder()
                        .home(home)
                        .set("deploy.grace", "0")
                        .start();
                RawConsole console = RawConsole.admitted(server);
                WirePeer client = server.client("Ada", "EchoUpper")) {
            assertThat(server.output()).contains("  Rooms:    come in");
            assertThat(console.run("help")).contains("Lists the rooms.");
            assertThat(console.run(":complete")).contains("rooms\n");
            assertThat(console.run("rooms")).isEqualTo("NAME   MEMBERS\nlobby  3\n");
            assertThat(console.run("rooms --json | grep lobby")).contains("{\"name\":\"lobby\",\"members\":3}");

            console.send("trace client " + client.id()).readThrough(":follow");
            client.sendMessage("login ada hunter2");
            assertThat(console.readThrough("out <_PKT>"))
                    .contains("login ada ***")
                    .doesNotContainIgnoringCase("hunter2");
            console.run("");

            Files.delete(jar);
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> !console.run("help").contains("Lists the rooms."));
            assertThat(console.fail("rooms | grep lobby")).doesNotContain("lobby");
        }
    }

    private static void writeBundle(Path jar) throws IOException {
        Manifest manifest = new Manifest();
        Attributes headers = manifest.getMainAttributes();
        headers.putValue("Manifest-Version", "1.0");
        headers.putValue("Bundle-ManifestVersion", "2");
        headers.putValue("Bundle-SymbolicName", "rooms");
        headers.putValue("Import-Package", "org.simsa.console");
        headers.putValue("Service-Component", "rooms.xml");
        String classFile = Rooms.class.getName().replace('.', '/') + ".class";
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                InputStream code = ConsoleExtensionIT.class.getResourceAsStream("/" + classFile)) {
            out.putNextEntry(new JarEntry("rooms.xml"));
            out.write(COMPONENT.formatted(Rooms.class.getName()).getBytes(UTF_8));
            out.putNextEntry(new JarEntry(classFile));
            code.transferTo(out);
        }
    }
}
