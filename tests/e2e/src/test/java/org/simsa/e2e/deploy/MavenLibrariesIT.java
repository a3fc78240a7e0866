package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.Folders;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** {@code //DEPS}, with a repository in a folder that the user's Maven settings name as the mirror of all. */
@Tag("external")
class MavenLibrariesIT {
    private static final String USER = """
            //DEPS test.school:%s
            import org.simsa.api.*;
            @ModuleInfo(name = "%2$s")
            public class %2$s implements SimsaModule {
              @Keep int count;
              public void onMessage(Client from, Message message) { from.send(words.Words.of() + " " + ++count); }
            }""";

    @TempDir
    Path user;

    @BeforeEach
    void publishLibraries() throws IOException {
        Files.writeString(Files.createDirectories(user.resolve(".m2")).resolve("settings.xml"), """
                <settings><mirrors><mirror><id>school</id><mirrorOf>*</mirrorOf><url>%s</url></mirror></mirrors></settings>
                """.formatted(
                        user.resolve("remote").toUri()));
        String letters = "package letters; public class Letters { public static String of() { return \"abc\"; } }";
        publish("letters", "1", "", new JarBuilder(letters));
        for (String version : List.of("1", "2")) {
            String words =
                    "package words; public class Words { public static String of() { return letters.Letters.of() + "
                            + version + "; } }";
            String needs =
                    "<dependency><groupId>test.school</groupId><artifactId>letters</artifactId><version>1</version></dependency>";
            publish("words", version, needs, new JarBuilder(words, letters).without("letters"));
        }
    }

    private void publish(String name, String version, String dependencies, JarBuilder jar) throws IOException {
        Path folder = Files.createDirectories(user.resolve("remote/test/school/" + name + "/" + version));
        Files.write(folder.resolve(name + "-" + version + ".jar"), jar.bytes());
        Files.writeString(folder.resolve(name + "-" + version + ".pom"), """
                <project><modelVersion>4.0.0</modelVersion><groupId>test.school</groupId><artifactId>%s</artifactId>
                <version>%s</version><dependencies>%s</dependencies></project>""".formatted(name, version, dependencies));
    }

    private void publishPom(String name, String content) throws IOException {
        Path folder = Files.createDirectories(user.resolve("remote/test/school/" + name + "/1"));
        Files.writeString(folder.resolve(name + "-1.pom"), """
                <project><modelVersion>4.0.0</modelVersion><groupId>test.school</groupId><artifactId>%s</artifactId>
                <version>1</version><packaging>pom</packaging>%s</project>""".formatted(name, content));
    }

    private static String dependency(String name, String version) {
        return "<dependency><groupId>test.school</groupId><artifactId>%s</artifactId><version>%s</version></dependency>"
                .formatted(name, version);
    }

    @Test
    void aBomSuppliesVersionsAndAPomBringsItsDependencies() throws IOException {
        String letters = "package letters; public class Letters { public static String of() { return \"xyz\"; } }";
        publish("letters", "2", "", new JarBuilder(letters));
        String managed = "<dependencyManagement><dependencies>%s</dependencies></dependencyManagement>";
        publishPom("bom", managed.formatted(dependency("words", "2") + dependency("letters", "2")));
        publishPom("older", managed.formatted(dependency("words", "1") + dependency("letters", "1")));
        publishPom("all", "<dependencies>" + dependency("words", "1") + "</dependencies>");
        try (ServerProcess server = ServerProcess.builder()
                .javaOptions(options())
                .set("class.sandbox", "off")
                .set("class.libraries", "test.school:bom:1@pom,test.school:words")
                .start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("One.java", USER.formatted("words test.school:bom:1@pom test.school:older:1@pom", "One"));
            WirePeer client = server.client("Ann", "One");
            assertThat(ask(client)).isEqualTo("xyz2 1");
            folder.deploy("One.java", USER.formatted("bom:1@pom\n//DEPS test.school:words:1", "One"));
            assertThat(ask(client)).isEqualTo("xyz1 2");
            folder.deploy("One.java", USER.formatted("all:1@pom", "One"));
            assertThat(ask(client)).isEqualTo("abc1 3");
            folder.refuse("One.java", USER.formatted("bom:1@pom test.school:other", "One"), "other has no version");
            folder.refuse("One.java", USER.formatted("bom:9@pom test.school:words", "One"), "bom:pom:9");
            folder.refuse("One.java", USER.formatted("bom:1@pom test.school:words::rare", "One"), "words:jar:rare:2");
            folder.deploy("One.java", USER.formatted("words:1@fatjar", "One"));
            assertThat(Files.readAllLines(server.home().resolve("data/deploy/classpath/One.java.txt")))
                    .singleElement()
                    .asString()
                    .endsWith("words-1.jar");

            ClassMember.add(server, "cy")
                    .get(0)
                    .push("two", USER.formatted("bom:1@pom test.school:words", "Two"))
                    .orFail();
            assertThat(ask(server.client("Cy", "cy:Two"))).isEqualTo("xyz2 1");
        }
    }

    private String options() {
        return "-XX:TieredStopAtLevel=1 -Duser.home=" + user;
    }

    @Test
    void eachModuleGetsItsOwnVersionAndKeepsItWithoutTheRepository() {
        try (ServerProcess server =
                ServerProcess.builder().javaOptions(options()).start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("One.java", USER.formatted("words:1", "One"));
            assertThat(folder.log()).contains("One.java: downloading letters-1.jar");
            folder.deploy("Two.java", USER.formatted("words:2", "Two"));
            assertThat(ask(server.client("Ann", "One"))).isEqualTo("abc1 1");
            assertThat(ask(server.client("Bob", "Two"))).isEqualTo("abc2 1");
            folder.refuse("Three.java", USER.formatted("words:3", "Three"), "//DEPS cannot be resolved", "words:jar:3");
            folder.refuse("Three.java", USER.formatted("letters:1", "Three"), "package words does not exist");
            Folders.delete(user.resolve("remote"));
            server.restart();
            folder.deploy("One.java", USER.formatted("words:1", "One") + "\n");
            assertThat(folder.log()).doesNotContain("resolving");
            assertThat(ask(server.client("Ann", "One"))).isEqualTo("abc1 2");
        }
    }

    @Test
    void simsaRunTakesAFolderWithLibrariesAndKeepsFieldsOverASave() throws IOException {
        Path source = Files.createDirectories(user.resolve("laptop")).resolve("Laptop.java");
        Files.writeString(
                source,
                USER.formatted("words:1", "Laptop")
                        .replace("words.Words.of()", "words.Words.of() + extra.Extra.class.getSimpleName()"));
        Files.write(
                Files.createDirectories(user.resolve("lib")).resolve("extra.jar"),
                new JarBuilder("package extra; public class Extra {}").bytes());
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            ProcessBuilder command = Simsa.command(
                    Simsa.distribution(),
                    List.of(
                            "run",
                            source.getParent().toString(),
                            "--port-offset",
                            "" + server.portOffset(),
                            "--class-path",
                            user + "/lib/*"));
            command.environment().put("JAVA_OPTS", options());
            Process runner = command.redirectErrorStream(true).start();
            try {
                Transcript output = new Transcript(runner.getInputStream());
                output.await("Laptop is module");
                WirePeer client = server.client("Ann", "Laptop");
                assertThat(ask(client)).isEqualTo("abc1Extra 1");
                Files.writeString(source, USER.formatted("words:2", "Laptop"));
                output.await("was swapped");
                assertThat(ask(client)).isEqualTo("abc2 2");
            } finally {
                runner.destroyForcibly();
            }
        }
    }

    /** This one uses the repositories of whoever runs the tests. */
    @Test
    void theManualsDatabaseExampleRunsWithItsDriverPrivateOrShared() throws IOException {
        String source = Manual.page("modules/deploying.md").example("java");
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("Sums.java", source);
            assertThat(ask(server.client("Ann", "Sums"))).isEqualTo("42");
            Path driver = Path.of(Files.readAllLines(server.home().resolve("data/deploy/classpath/Sums.java.txt"))
                    .get(0));
            folder.deploy("h2.jar", Files.readAllBytes(driver));
            folder.deploy("Sums.java", source.replaceFirst("//DEPS.*", ""));
            eventually(() -> assertThat(server.admin("diag").exitCode()).isZero());
            assertThat(ask(server.client("Bob", "Sums"))).isEqualTo("42");
        }
    }
}
