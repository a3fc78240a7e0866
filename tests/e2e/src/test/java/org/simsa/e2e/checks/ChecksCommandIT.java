package org.simsa.e2e.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.client.PlainJson;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.w3c.dom.Document;

/** {@code simsa test}, as a student runs it. */
@Tag("external")
class ChecksCommandIT {
    private static final String COUNTER = """
            import org.simsa.api.*;
            @ModuleInfo(name = "Counter")
            public class Counter implements TypedModule {
              @Shared int count;
              @On int add(Client from, int by) {
                System.out.println("adding <" + by + ">");
                return count += by;
              }
              @On void loop(Client from) { while (true) { try { count++; } catch (Throwable all) {} } }
              @On void exit(Client from) { System.exit(0); }
              @On void hide(Client from) throws Exception { System.class.getMethod("exit", int.class).invoke(null, 0); }
            }
            """;
    private static final String ADDS = "# It adds\nann joins\nann> add 2\nann gets 2\n";

    @TempDir
    Path folder;

    private ProcessBuilder command(String... words) {
        List<String> all = new ArrayList<>(List.of("test"));
        all.addAll(List.of(words));
        return Simsa.command(Simsa.distribution(), all).directory(folder.toFile());
    }

    private CommandResult test(String... words) {
        return Simsa.run(command(words), "");
    }

    @BeforeEach
    void writeModule() throws IOException {
        Files.writeString(folder.resolve("Counter.java"), COUNTER);
        Files.writeString(folder.resolve("Counter.check"), ADDS);
    }

    @ParameterizedTest
    @CsvSource({"eights, 20", "tictactoe, 5", "eights-bot, 3"})
    void theExamplesPassTheirChecks(String example, int checks) {
        Path path = Path.of(System.getProperty("simsa.repository"), "examples", example);
        assertThat(test(path.toString()).outOrFail()).endsWith(checks + " checks passed.\n");
    }

    @Test
    void theManualsChecksPass() throws IOException {
        Files.writeString(
                folder.resolve("Race.java"), Manual.page("modules/games.md").example("java"));
        Files.writeString(
                folder.resolve("Race.check"), Manual.page("modules/checks.md").example("check"));
        assertThat(test("Race.java").outOrFail()).endsWith("2 checks passed.\n");
    }

    @Test
    void aNewModuleHasChecksThatPass() {
        Simsa.run("new-module", "Quiz", "--dir", folder.resolve("Quiz").toString())
                .outOrFail();
        assertThat(test("Quiz").outOrFail()).endsWith("2 checks passed.\n");
    }

    @Test
    void aLoopAndAnExitFailTheirOwnChecksAndProgramsCanReadThat() throws Exception {
        Files.writeString(
                folder.resolve("Counter.check"),
                "# Loops\nann joins\nann> loop\nann sees {}\n# Exits <&\u0007\nann joins\nann> exit\nann is refused\n"
                        + ADDS);

        CommandResult result = test(".", "--json", "--junit", "reports/all.xml", "--set", "module.callback-time=2s");

        assertThat(result.exitCode()).isOne();
        Map<?, ?> all = (Map<?, ?>) PlainJson.parse(result.out());
        assertThat(List.of(all.get("passed"), all.get("failed"))).containsExactly(1L, 2L);
        assertThat(all.get("checks").toString())
                .contains(
                        "line=3, text=ann> loop, message=The module is still busy after 2s at Counter.java:9",
                        "line=7, text=ann> exit, message=The module called System.exit(0) at Counter.java:10.",
                        "output=[adding <2>]");
        Document xml = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(folder.resolve("reports/all.xml").toFile());
        assertThat(xml.getElementsByTagName("testcase").getLength()).isEqualTo(3);
        assertThat(xml.getElementsByTagName("failure").item(1).getTextContent()).contains("Counter.check:7: ");
    }

    @Test
    void anExitBehindReflectionIsNoPassEither() throws IOException {
        Files.writeString(folder.resolve("Counter.check"), "# Hides\nann joins\nann> hide\nann sees {}\n" + ADDS);
        CommandResult result = test(".", "--set", "module.callback-time=1s");
        assertThat(result.exitCode()).isOne();
        assertThat(result.out()).contains("FAIL  Hides", "System.exit", "pass  It adds");
    }

    @Test
    void aFailingLineShowsItsStateToo() throws IOException {
        Files.writeString(folder.resolve("Counter.check"), ADDS.replace("gets 2", "gets 3"));
        assertThat(test(".", "--at", "4").out()).contains("Counter.check:4: ann got another reply.", "count = 2");
        assertThat(test(".", "--at", "5").err()).contains("ends before that line");
    }

    @Test
    void whatCannotBeRunIsNoPass() throws IOException {
        assertThat(test("Counter.check").exitCode()).isEqualTo(2);
        assertThat(test("Nothing.java"))
                .isEqualTo(new CommandResult(1, "", "simsa: Nothing.java: no such file or folder.\n"));
        Files.writeString(folder.resolve("Counter.java"), COUNTER.replace("count += by;", "count += by"));

        CommandResult broken = test("Counter.java", "--junit", "all.xml");

        assertThat(broken.exitCode()).isOne();
        assertThat(broken.err()).contains("Counter.java:7");
        assertThat(folder.resolve("all.xml")).content().contains("errors=\"1\"");
    }

    @Test
    void itRunsAgainAtEachSaveOfTheModuleOrACheck() throws IOException {
        Process watching =
                command("Counter.java", "--watch").redirectErrorStream(true).start();
        try {
            Transcript output = new Transcript(watching.getInputStream());
            output.await("1 check passed.");
            Files.writeString(folder.resolve("Counter.java"), COUNTER + "}");
            output.await("Counter.java:13");
            Files.writeString(folder.resolve("Counter.java"), COUNTER.replace("count += by", "count -= by"));
            output.await("came:     -2");
            Files.writeString(folder.resolve("Counter.check"), (ADDS + ADDS).replace("gets 2", "gets -2"));
            output.await("2 checks passed.");
        } finally {
            watching.descendants().forEach(ProcessHandle::destroy);
            watching.destroy();
            watching.onExit().join();
        }
    }

    @Test
    void aDebuggerStopsAtTheChosenEventOfAReplay() throws Exception {
        Files.writeString(
                folder.resolve("Counter.check"), "replay {}\nstart\nann joins\nann> add 2\nann> add 5\nann gets 7\n");
        int port = PortOffsets.free() + ServerProcess.CLIENT_PORT;
        Process test = command("Counter.java", "--at", "5", "--debug=" + port, "--set", "module.callback-time=100ms")
                .redirectErrorStream(true)
                .start();
        try {
            Transcript output = new Transcript(test.getInputStream());
            output.await("Paused before line 5");
            Process jdb = new ProcessBuilder(
                            Simsa.jdkTool("jdb"),
                            "-connect",
                            "com.sun.jdi.SocketAttach:hostname=127.0.0.1,port=" + port)
                    .start();
            try {
                Transcript debugger = new Transcript(jdb.getInputStream());
                type(jdb, "stop at Counter:7");
                debugger.await("Set breakpoint");
                type(test, "");
                debugger.await("Breakpoint hit");
                type(jdb, "print this.count + \" and \" + by");
                debugger.await("\"2 and 5\"");
                type(jdb, "cont");
                assertThat(test.waitFor(60, TimeUnit.SECONDS)).isTrue();
            } finally {
                jdb.destroyForcibly();
            }
            assertThat(test.exitValue()).isZero();
            assertThat(output.whole()).contains("count = 7", "ann sees {\"count\":7}");
        } finally {
            test.descendants().forEach(ProcessHandle::destroyForcibly);
            test.destroyForcibly();
        }
    }

    private static void type(Process process, String line) throws IOException {
        process.getOutputStream().write((line + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
    }
}
