package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Simsa;

/** A test with nothing but a copy of the package's {@code sdk/} on its class path. */
class PackagedTestkitIT {
    private static final String CLASS_PATH = "sdk/*" + File.pathSeparator + ".";

    @TempDir
    static Path folder;

    @BeforeAll
    static void compile() throws IOException {
        Files.createDirectory(folder.resolve("sdk"));
        for (Path jar : Unpacked.files("sdk/*.jar")) {
            Files.copy(jar, folder.resolve("sdk").resolve(jar.getFileName()));
        }
        Files.writeString(folder.resolve("Diary.java"), """
                import java.time.*;
                import java.util.function.Supplier;
                import org.simsa.api.*;
                @ModuleInfo(name = "Diary") @Rooms
                public class Diary implements TypedModule {
                  @Keep Instant begun = Instant.now();
                  @Shared long days;
                  Supplier<LocalDate> today = LocalDate::now;
                  @On void count(Client from) { days = Duration.between(begun, Instant.now()).toDays(); }
                }""");
        Files.writeString(folder.resolve("DiaryTest.java"), """
                import org.simsa.testkit.*;
                public class DiaryTest {
                  public static void main(String[] arguments) {
                    try (TestServer server = new TestServer()) {
                      TestModule diary = server.deploy(Diary::new);
                      TestClient ann = diary.join("Ann");
                      server.advance(java.time.Duration.ofHours(80));
                      diary.swap();
                      ann.request("count");
                      System.out.println(ann.state());
                    }
                  }
                }""");
        run("javac", "-Werror", "-cp", CLASS_PATH, "Diary.java", "DiaryTest.java")
                .outOrFail();
    }

    private static CommandResult run(String tool, String... arguments) {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Path.of(System.getProperty("java.home"), "bin", tool).toString());
        return Simsa.run(new ProcessBuilder(command).directory(folder.toFile()), "");
    }

    @Test
    void itRunsAndTheModulesTimeMoves() {
        CommandResult result = run("java", "-cp", CLASS_PATH, "DiaryTest");
        assertThat(result.outOrFail()).isEqualTo("{days=3}\n");
        assertThat(result.err())
                .contains("does not move LocalDate::now in Diary")
                .doesNotContain("SLF4J");
        assertThat(folder.resolve("org"))
                .as("what javac made of the API's sources")
                .doesNotExist();
    }

    @Test
    void aJvmThatTakesNoAgentRunsItInRealTimeAndSaysSo() {
        CommandResult result = run("java", "-XX:-EnableDynamicAgentLoading", "-cp", CLASS_PATH, "DiaryTest");
        assertThat(result.outOrFail()).isEqualTo("{days=0}\n");
        assertThat(result.err()).contains("not the time that Diary reads", "-XX:+EnableDynamicAgentLoading");
    }

    @Test
    void theJavadocHasTheTestkitAndNoneOfItsInsides() {
        Path pages = Unpacked.FOLDER.resolve("docs/api/org/simsa/testkit");
        assertThat(pages.resolve("TestServer.html")).content().contains("advance", "../api/SimsaModule.html");
        assertThat(List.of("TestCore.html", "clock"))
                .allSatisfy(name -> assertThat(pages.resolve(name)).doesNotExist());
    }
}
