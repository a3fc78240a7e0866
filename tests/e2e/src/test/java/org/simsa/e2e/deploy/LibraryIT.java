package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Manual;
import org.simsa.harness.WirePeer;

@Tag("external")
class LibraryIT extends SharedServer {
    private static String words(String packageName, String expression) {
        return "package %s; public class Words { public static String get() { return %s; } }"
                .formatted(packageName, expression);
    }

    private static byte[] libraryBundle(String packageName, String word) {
        return new JarBuilder(words(packageName, '"' + word + '"'))
                .bundle("test." + packageName, "1.0.0")
                .header("Export-Package", packageName + ";version=1.0")
                .header("Import-Package", packageName)
                .bytes();
    }

    @Test
    void aMissingPackageIsNamedAndTheModuleFollowsItsLibrary() {
        byte[] module = new JarBuilder(counter("Needy", "needed.Words.get()", ""), words("needed", "null"))
                .without("needed")
                .bundle("test.needy", "1.0.0")
                .module("Needy", "Needy")
                .header("Import-Package", "org.simsa.api, needed;version=\"[1.0,2)\"")
                .bytes();
        String sentence = "it needs the package needed (version 1.0.0 up to 2.0.0), which no bundle provides";
        folder.refuse("needy.jar", module, sentence);
        assertThat(diag()).contains("needy.jar", sentence);

        folder.mark().write("needed.jar", libraryBundle("needed", "old")).awaitServing("needy.jar");
        WirePeer client = clientOf("Needy");
        assertThat(ask(client)).isEqualTo("old 1");

        folder.mark().write("needed.jar", libraryBundle("needed", "new")).awaitServing("needy.jar");
        assertThat(ask(client)).isEqualTo("new 2");

        folder.mark().delete("needed.jar").awaitProblem("needy.jar", sentence, "The last good version is serving");
        assertThat(ask(client)).isEqualTo("new 3");

        folder.mark().write("needed.jar", libraryBundle("needed", "back")).awaitServing("needy.jar");
        assertThat(ask(client)).isEqualTo("back 4");
        eventually(() -> assertThat(server.admin("lb -s").outOrFail()).containsOnlyOnce("test.needed"));
    }

    @Test
    void aSourceFileSeesPlainJarsThatArriveInAnyOrder() {
        folder.refuse("Reader.java", counter("Reader", "upper.Words.get()", ""), "package upper does not exist");
        byte[] upper = new JarBuilder(words("upper", "lower.Words.get()"), words("lower", "null"))
                .without("lower")
                .bytes();
        folder.mark().write("upper-1.0.jar", upper).awaitServing("Reader.java");
        WirePeer client = clientOf("Reader");

        folder.mark().write("lower-1.0.jar", new JarBuilder(words("lower", "\"deep\"")).bytes());
        folder.awaitServing("Reader.java");
        assertThat(ask(client)).isEqualTo("deep 1");

        folder.mark().write("upper-2.0.jar", new JarBuilder("package upper; public class Words {}").bytes());
        folder.awaitProblem("Reader.java", "cannot find symbol", "The last good version is serving");
        assertThat(ask(client)).isEqualTo("deep 2");
    }

    @Test
    void aNewVersionUsesItsOwnExportedPackage() {
        Function<String, byte[]> version =
                word -> new JarBuilder(counter("Sharing", "shared.Words.get()", ""), words("shared", '"' + word + '"'))
                        .bundle("test.sharing", "1.0.0")
                        .module("Sharing", "Sharing")
                        .header("Export-Package", "shared")
                        .header("Import-Package", "org.simsa.api, shared")
                        .bytes();
        folder.deploy("sharing.jar", version.apply("first"));
        WirePeer client = clientOf("Sharing");
        folder.deploy("sharing.jar", version.apply("second"));
        assertThat(ask(client)).isEqualTo("second 1");
    }

    @Test
    void librariesThatNeedEachOtherStart() {
        folder.mark();
        for (List<String> pair : List.of(List.of("tick", "tock"), List.of("tock", "tick"))) {
            JarBuilder library = new JarBuilder(words(pair.get(0), "null"))
                    .bundle("test." + pair.get(0), "1.0.0")
                    .header("Export-Package", pair.get(0))
                    .header("Import-Package", pair.get(1));
            folder.write(pair.get(0) + ".jar", library.bytes());
        }
        folder.awaitServing("tick.jar");
        folder.awaitServing("tock.jar");
    }

    @Test
    void theManualsModuleWaitsForItsServiceAndSurvivesItsReplacement() throws IOException {
        Function<String, byte[]> censor = stars -> new JarBuilder("""
                        package censor;
                        @org.osgi.service.component.annotations.Component(property = "purpose=censor")
                        public class Censor implements java.util.function.UnaryOperator<String> {
                          public String apply(String text) { return text.replace("darn", "%s"); }
                        }
                        """.formatted(stars)).bytes();
        String polite = Manual.page("modules/modules.md").exampleWith("class Polite");
        folder.refuse("Polite.java", polite, "needs the service java.util.function.UnaryOperator(purpose=censor)");
        folder.mark().write("censor.jar", censor.apply("****")).awaitServing("Polite.java");
        WirePeer client = clientOf("Polite");
        assertThat(client.sendMessage("darn it").readMessage()).isEqualTo("**** it");

        folder.deploy("censor.jar", censor.apply("####"));
        eventually(() -> assertThat(client.sendMessage("darn it").readMessage()).isEqualTo("#### it"));

        folder.delete("censor.jar");
        client.expectQuit();
        assertThat(diag()).contains("Polite.java", "needs the service");
    }

    @Test
    void exportingWhatThePlatformImportsRestartsNothing() {
        // Netty and the logging bundles import the first three optionally, or dynamically.
        JarBuilder intruder = new JarBuilder()
                .bundle("test.intruder", "1.0.0")
                .header(
                        "Export-Package",
                        "org.conscrypt, com.jcraft.jzlib, org.osgi.service.event;version=1.4, org.simsa.api;version=1.9");
        folder.deploy("intruder.jar", intruder.bytes());
        folder.write("after.jar", DeployFolder.counterBundle("After", "1.0.0").bytes())
                .awaitServing("after.jar");
        assertThat(ask(clientOf("After"))).isEqualTo("1.0.0 1");
        folder.delete("intruder.jar").awaitLog("Undeployed intruder.jar");
        assertThat(folder.log()).doesNotContain("Swapped in");
    }
}
