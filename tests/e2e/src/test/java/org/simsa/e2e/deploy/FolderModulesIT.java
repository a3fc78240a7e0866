package org.simsa.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.Folders;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

class FolderModulesIT extends SharedServer {
    private static String module(String name, String answer) {
        return """
                import org.simsa.api.*;
                @ModuleInfo(name = "%1$s")
                public class %1$s implements SimsaModule {
                  @Keep int count;
                  public void onMessage(Client from, Message message) {
                    try { from.send(%2$s + " " + ++count); } catch (Exception e) { from.send("" + e); }
                  }
                }""".formatted(name, answer);
    }

    private static String rules(String word) {
        return "package game.rules; public class Rules { public static String word() { return \"" + word + "\"; } }";
    }

    @Test
    void aFolderIsSwappedAsAUnitWhenAnyFileIsSaved() throws Exception {
        String answer =
                "game.rules.Rules.word() + new String(Race.class.getResourceAsStream(\"/data/word.txt\").readAllBytes())";
        folder.mark()
                .write("race/data/word.txt", "1")
                .write("race/simsa-page/index.html", "first page")
                .write("notes/todo.txt", "no source");
        folder.write("race/game/rules/Rules.java", rules("one"))
                .write("race/Race.java", module("Race", answer))
                .awaitServing("race/");
        WirePeer client = clientOf("Race");
        assertThat(ask(client)).isEqualTo("one1 1");
        folder.mark().write("race/game/rules/Rules.java", rules("two")).awaitServing("race/");
        assertThat(ask(client)).isEqualTo("two1 2");
        folder.mark().write("race/data/word.txt", "2").awaitServing("race/");
        folder.mark()
                .write("race/game/rules/Rules.java", "oops")
                .awaitProblem("race/", "race/game/rules/Rules.java:1: error");
        assertThat(ask(client)).isEqualTo("two2 3");
        assertThat(diag()).doesNotContain("notes");
        try (InputStream page = URI.create(
                        "http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + "/modules/Race/")
                .toURL()
                .openStream()) {
            assertThat(page).hasContent("first page");
        }
        Folders.delete(folder.path("race"));
        client.expectQuit();
    }

    @Test
    void loadCopiesAFolderInAndLooseFilesAreToldToShareOne(@TempDir Path work) throws IOException {
        Path project = Files.createDirectories(work.resolve("my game"));
        Files.writeString(project.resolve("Copied.java"), module("Copied", "game.rules.Rules.word()"));
        for (String word : List.of("one", "two")) {
            Files.writeString(project.resolve("Rules.java"), rules(word));
            assertThat(server.admin("load", project.toString()).outOrFail()).contains("Module loaded: Copied");
            assertThat(ask(server.client(word, "Copied"))).startsWith(word);
        }
        folder.refuse("Loose.java", module("Loose", "new Player()"), "cannot find symbol", "in one folder");
        folder.delete("Loose.java");
    }

    @Test
    void eachFolderHasItsOwnLibrariesAndTwoSharedOnesWithOnePackageAreReported() {
        for (String name : List.of("Left", "Right")) {
            folder.mark().write(name + "/lib/rules.jar", new JarBuilder(rules(name)).bytes());
            folder.write(name + "/Main.java", module(name, "game.rules.Rules.word()"))
                    .awaitServing(name + "/");
            assertThat(ask(clientOf(name))).isEqualTo(name + " 1");
        }
        String util = "package org.example; public class Util { public static String of() { return \"%s\"; } }";
        folder.deploy("first.jar", new JarBuilder(util.formatted("first")).bytes());
        folder.deploy("second.jar", new JarBuilder(util.formatted("second")).bytes());
        folder.deploy("Unsure.java", module("Unsure", "org.example.Util.of()"));
        assertThat(diag()).contains("Unsure.java: it uses the package org.example", "first.jar", "second.jar");
        folder.delete("Unsure.java").delete("first.jar").delete("second.jar");
    }

    @Test
    void aModulesOwnRandomIsRoutedAndNotThatOfALibrary() {
        String maker = "package %s; public class Maker { public static String kind() {"
                + " return new java.util.Random().getClass().getSimpleName(); } }";
        folder.deploy("beside.jar", new JarBuilder(maker.formatted("beside")).bytes());
        folder.mark()
                .write("Dice/lib/packed.jar", new JarBuilder(maker.formatted("packed")).bytes())
                .write("Dice/own/Maker.java", maker.formatted("own"));
        String kinds = "java.util.List.of(own.Maker.kind(), packed.Maker.kind(), beside.Maker.kind())";
        folder.write("Dice/Dice.java", module("Dice", kinds)).awaitServing("Dice/");
        assertThat(ask(clientOf("Dice"))).isEqualTo("[RoutedRandom, Random, Random] 1");
    }

    @Test
    void lookUpsByNameWorkAsOnAClassPath() {
        folder.deploy(
                "greetings.jar",
                new JarBuilder(
                                "package spi; public interface Greeting { static Object any() { return java.util.ServiceLoader.load(Greeting.class, Greeting.class.getClassLoader()).iterator().next(); }"
                                        + " static Object named(String name) throws Exception { return Class.forName(name).getSimpleName(); } }")
                        .bytes());
        folder.deploy(
                "english.jar",
                new JarBuilder(
                                "package spi; public interface Greeting {}",
                                "package english; public class Hello implements spi.Greeting { public String toString() { return \"hello\"; } }")
                        .without("spi")
                        .file("META-INF/services/spi.Greeting", "english.Hello".getBytes(UTF_8))
                        .bytes());
        String answer =
                "java.util.List.of(early, spi.Greeting.any(), Class.forName(\"eng\" + \"lish.Hel\".trim() + \"lo\").getSimpleName(), spi.Greeting.named(\"Finder\"))";
        folder.deploy(
                "Finder.java",
                module("Finder", answer)
                        .replace(
                                "@Keep",
                                "Object early = java.util.ServiceLoader.load(spi.Greeting.class).findFirst().get(); @Keep"));
        assertThat(ask(clientOf("Finder"))).isEqualTo("[hello, hello, Hello, Finder] 1");
    }

    @Test
    void aMultiReleaseJarRunsItsClassesForThisJava() {
        String source = "package versions; public class Which { public static String is() { return \"%s\"; } }";
        JarBuilder library = new JarBuilder(source.formatted("base")).header("Multi-Release", "true");
        for (String release : List.of("11", "17", "99")) {
            library.file(
                    "META-INF/versions/" + release + "/versions/Which.class",
                    new JarBuilder(source.formatted(release)).files().get("versions/Which.class"));
        }
        folder.mark()
                .write("own/lib/which.jar", library.bytes())
                .write("own/Own.java", module("Own", "versions.Which.is()"))
                .awaitServing("own/");
        folder.deploy("which.jar", library.bytes());
        folder.deploy("Common.java", module("Common", "versions.Which.is()"));
        assertThat(List.of(ask(clientOf("Own")), ask(clientOf("Common")))).containsOnly("17 1");
    }

    @Test
    void aFatJarWithALibrarysManifestIsStillAModuleAndAStudentsNumberIsNoVersion() {
        folder.deploy(
                "lab1-ann.jar",
                new JarBuilder(module("Lab", "\"ann\""))
                        .bundle("com.google.gson", "2.11.0")
                        .header("Export-Package", "com.google.gson")
                        .bytes());
        for (String name : List.of("lab1_2024117.jar", "lab1-2.jar")) {
            folder.refuse(name, new JarBuilder(module("Lab", "\"other\"")).bytes(), "is in use by lab1-ann.jar");
            folder.delete(name);
        }
        assertThat(ask(clientOf("Lab"))).isEqualTo("ann 1");
    }

    @Test
    void aWrongDepsLineIsNamed() {
        folder.refuse(
                "Needy.java",
                "\n//DEPS gson\n" + module("Needy", "1"),
                "Needy.java:2: //DEPS needs group:artifact:version");
        folder.delete("Needy.java");
    }

    @Test
    @Tag("external")
    void namesOutsideAsciiWorkInAnAsciiLocale() throws IOException {
        String launcher = Simsa.distribution().resolve("lib/simsa-launcher.jar").toString();
        try (ServerProcess ascii = ServerProcess.builder()
                .environment("LC_ALL", "C")
                .adjust(process -> {
                    process.command()
                            .set(
                                    0,
                                    Path.of(System.getProperty("java.home"), "bin", "java")
                                            .toString());
                    process.command().addAll(1, List.of("-jar", launcher));
                })
                .start()) {
            Path file = Path.of(URI.create(ascii.home().resolve("deploy").toUri() + "Gr%C3%BC%C3%9Fe.java"));
            Files.writeString(file, module("Grüße", "\"hallo\""));
            eventually(() -> assertThat(ascii.output()).contains("Deployed Grüße.java"));
            assertThat(ask(ascii.client("Ann", "Grüße"))).isEqualTo("hallo 1");
        }
    }
}
