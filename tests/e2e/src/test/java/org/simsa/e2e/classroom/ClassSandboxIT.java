package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.counter;
import static org.simsa.e2e.classroom.PushedSources.probe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ClassMember;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** A class in bubblewrap. A bystander's client stays connected through all that the others do, and misses nothing. */
@Tag("external")
@EnabledOnOs(OS.LINUX)
class ClassSandboxIT {

    @TempDir
    static Path user;

    private static ServerProcess server;
    private static Deque<ClassMember> unused;
    private static WirePeer bystander;
    private static int asked;

    @BeforeAll
    static void start() throws IOException {
        publishLibrary();
        server = ServerProcess.builder()
                .javaOptions("-XX:TieredStopAtLevel=1 -Duser.home=" + user)
                .environment("SCHOOL_PASSWORD", "hunter2")
                .set("module.secret", "shared-secret")
                .set("class.libraries", "test.school:words")
                .set("class.disk", "2MiB")
                .set("class.cpu", "5")
                .set("class.cpu-burst", "3s")
                .set("module.callback-time", "1s")
                .set("module.stuck-time", "4s")
                .start();
        unused = new ArrayDeque<>(ClassMember.add(
                server, IntStream.range(0, 20).mapToObj(i -> "s" + i).toArray(String[]::new)));
        ClassMember calm = unused.remove();
        assertThat(calm.get("me")).contains("\"warning\":null");
        calm.push("calm", counter("Calm", "calm")).orFail();
        bystander = client(calm, "Calm");
    }

    private static void publishLibrary() throws IOException {
        Files.writeString(
                Files.createDirectories(user.resolve(".m2")).resolve("settings.xml"),
                "<settings><mirrors><mirror><id>school</id><mirrorOf>*</mirrorOf><url>"
                        + user.resolve("remote").toUri() + "</url></mirror></mirrors></settings>");
        Path folder = Files.createDirectories(user.resolve("remote/test/school/words/1"));
        Files.write(
                folder.resolve("words-1.jar"),
                new JarBuilder("package words; public class Words { public static String of() { return \"abc\"; } }")
                        .bytes());
        Files.writeString(
                folder.resolve("words-1.pom"),
                "<project><modelVersion>4.0.0</modelVersion><groupId>test.school</groupId><artifactId>words</artifactId><version>1</version></project>");
    }

    @AfterEach
    void theBystanderIsUnharmed() {
        assertThat(ask(bystander, "still there?")).isEqualTo("calm " + ++asked);
    }

    @AfterAll
    static void noChildOutlivesTheServer() {
        List<ProcessHandle> children = server.process().descendants().toList();
        server.kill();
        server.close();
        assertThat(children).isNotEmpty().allSatisfy(ClassRestartIT::awaitEnd);
    }

    private static WirePeer client(ClassMember student, String module) {
        return server.client("player" + System.nanoTime(), student.name() + ":" + module);
    }

    @Test
    void theServersFilesEnvironmentProcessesAndPortsAreOutOfReach() {
        ClassMember student = unused.remove();
        student.push("probe", probe("""
                String[] words = text.split(" ");
                from.send("" + switch (words[0]) {
                  case "read" -> Files.readString(Path.of(words[1]));
                  case "write" -> Files.write(Path.of(words[1]), new byte[Integer.parseInt(words[2])]);
                  case "list" -> Arrays.toString(new java.io.File(words[1]).list());
                  case "dial" -> new java.net.Socket("127.0.0.1", Integer.parseInt(words[1]));
                  case "process" -> ProcessHandle.allProcesses().count();

                  default -> System.getenv();
                });""")).orFail();
        WirePeer peer = client(student, "Probe");
        assertThat(ask(peer, "read " + server.home().resolve("data/simsa.db"))).contains("NoSuchFile");
        assertThat(ask(peer, "list " + server.home())).isEqualTo("null");
        assertThat(ask(peer, "list /student/builds")).matches("\\[build\\d+]");
        assertThat(ask(peer, "environment")).contains("LC_ALL").doesNotContain("hunter2", "JAVA_OPTS");
        assertThat(ask(peer, "process")).isEqualTo("2");
        assertThat(ask(peer, "read /proc/self/status"))
                .containsPattern("CapEff:\\s0+\n")
                .doesNotContainPattern("Uid:\\s0\\s");
        assertThat(ask(peer, "dial " + server.port(ServerProcess.CLIENT_PORT))).contains("ConnectException");
        assertThat(ask(peer, "write /tmp/small 1000")).isEqualTo("/tmp/small");
        assertThat(ask(peer, "write /tmp/large 3000000")).contains("No space left");
        assertThat(Stream.of("/x", "/dev/shm/x", "/student/builds/x", "/simsa/lib/x"))
                .allSatisfy(
                        path -> assertThat(ask(peer, "write " + path + " 1")).contains("Exception"));
    }

    @Test
    void codeThatWritesToThePipeItselfGetsOnlyItsStudentsNames() {
        ClassMember student = unused.remove();
        // The operation REGISTER: its code, its target and its length; then a name, a type and no rooms.
        student.push("probe", probe("""
                int size = text.length();
                new java.io.FileOutputStream(java.io.FileDescriptor.out).write(java.nio.ByteBuffer.allocate(23 + size)
                    .put((byte) 32).putLong(1000 + size).putInt(10 + size)
                    .putInt(size).put(text.getBytes()).putInt(1).put((byte) 'T').array());""")).orFail();
        client(student, "Probe").sendMessage("s0:Fake").sendMessage("SmartChat");
        await().untilAsserted(() -> assertThat(server.admin("modules").outOrFail())
                .contains(student.name() + ":SmartChat", student.name() + ":s0:Fake")
                .doesNotContain(" s0:Fake"));
        student.request("DELETE", "projects/probe", "").orFail();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            new Thread(() -> { while (true) {} }).start();                            | (class.cpu), as an endless loop does at Main.java:11
            Thread.sleep(1_000_000);                                                  | was stuck in an endless loop or a wait
            var all = new ArrayList<long[]>(); while (true) all.add(new long[1000]);  | ran out of memory
            Runtime.class.getMethod("halt", int.class).invoke(Runtime.getRuntime(), 7); | ended with status 7
            System.class.getMethod("exit", int.class).invoke(null, 0);                | System.exit at Main.java:11
            System.exit(0);                                                           | it called System.exit(0) at Main.java:11
            while (true) new Thread(java.util.concurrent.locks.LockSupport::park).start(); | more than 128 threads
            new java.io.FileOutputStream(java.io.FileDescriptor.out).write("plain text, for a human".getBytes()); | no message
            """)
    void aJvmThatMisbehavesIsRestartedAndItsStudentReadsWhy(String statements, String reason) {
        ClassMember student = unused.remove();
        student.push("probe", probe("if (text.isEmpty()) from.send(\"up\"); else { " + statements + " }"))
                .orFail();
        client(student, "Probe").sendMessage("go");
        assertThat(student.await("log", "is live again")).contains(reason, "It starts again in 1 s");
        assertThat(ask(client(student, "Probe"), "")).isEqualTo("up");
        student.request("DELETE", "projects/probe", "").orFail();
    }

    @Test
    void restartsBackOffAndAPushThatEndsTheJvmBringsTheOldVersionBack() {
        ClassMember student = unused.remove();
        student.push("probe", probe("if (text.isEmpty()) from.send(\"up\"); else Runtime.getRuntime().halt(1);"))
                .orFail();
        assertThat(student.push("probe", probe("").replace("context = given;", "System.exit(3);"))
                        .body())
                .contains("System.exit");
        assertThat(ask(client(student, "Probe"), "")).isEqualTo("up");
        client(student, "Probe").sendMessage("go");
        student.await("projects", "\"failing\"");
        student.await("projects", "\"live\"");
        client(student, "Probe").sendMessage("go");
        student.await("log", "It starts again in 2 s");
    }

    @Test
    void aStuckModuleIsShownAndAPushReplacesIt() {
        ClassMember student = unused.remove();
        student.push("probe", probe("Thread.sleep(1_000_000);")).orFail();
        client(student, "Probe").sendMessage("go");
        student.await("projects", "\"stuck\"");
        student.push("probe", probe("from.send(\"free\");")).orFail();
        assertThat(ask(client(student, "Probe"), "")).isEqualTo("free");
    }

    @Test
    void aFloodOfOutputIsCut() {
        ClassMember student = unused.remove();
        student.push("probe", probe("""
                var raw = new java.io.PrintStream(new java.io.FileOutputStream(java.io.FileDescriptor.err));
                for (int i = 0; i < 2000; i++) raw.println("x".repeat(5000));
                from.send("done");""")).orFail();
        assertThat(ask(client(student, "Probe"), "")).isEqualTo("done");
        assertThat(student.await("log", "Lines are left out")).hasSizeLessThan(400_000);
        assertThat(server.output()).doesNotContain("xxxxxxxx");
    }

    @Test
    void aJarServesAndSoDoesALibraryThatTheTeacherAllows() {
        ClassMember student = unused.remove();

        student.push("packed", Map.of("packed.jar", new JarBuilder(counter("Packed", "jar")).bytes()))
                .orFail();
        assertThat(ask(client(student, "Packed"), "")).isEqualTo("jar 1");
        student.push("probe", "//DEPS test.school:words:1\n" + probe("from.send(words.Words.of());"))
                .orFail();
        assertThat(ask(client(student, "Probe"), "")).isEqualTo("abc");
        assertThat(student.push("probe", "//DEPS test.school:wordsmith:1\n" + probe(""))
                        .body())
                .contains("is not allowed");
    }

    @Test
    void simsaRunTakesTheTokenInPlaceOfTheSecret() throws IOException {
        ClassMember student = unused.remove();
        Path source = Files.writeString(user.resolve("Laptop.java"), counter("Laptop", "here"));
        Process runner = student.command("run", source.toString(), "--port-offset", "" + server.portOffset())
                .redirectErrorStream(true)
                .start();
        try {
            new Transcript(runner.getInputStream()).await(student.name() + ":Laptop is module");
            assertThat(ask(client(student, "Laptop"), "")).isEqualTo("here 1");
        } finally {
            runner.destroy();
        }
    }

    @Test
    void aStudentsPagePlaysAndCannotReachTheStudio() {
        ClassMember student = unused.remove();
        Path game = Path.of(System.getProperty("simsa.repository"), "examples/tictactoe");
        Simsa.run(student.command("push", game.toString(), "--server", student.url()), "")
                .outOrFail();
        assertThat(NodeScript.run(server, "pages/untrusted.mjs", student.name() + ":TicTacToe"))
                .contains("played");
    }
}
