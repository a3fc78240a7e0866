package org.simsa.e2e.classroom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.askOnce;
import static org.simsa.e2e.classroom.PushedSources.counter;
import static org.simsa.e2e.classroom.PushedSources.probe;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassCrashes;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.SmallDisk;
import org.simsa.harness.TestCluster;
import org.simsa.harness.TestPostgres;
import org.simsa.harness.WirePeer;

/** A class in the database: backups, shared databases, and what happens when the database fails. */
@Tag("external")
class ClassStorageIT {
    private static final String NOTES = probe("""
            if (text.startsWith("put ")) {
                context.store().put("note", text.substring(4)).toCompletableFuture().get();
            }
            from.send(context.store().get("note").orElse("none"));""");

    private static TestPostgres postgres;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        postgres = TestPostgres.start();
    }

    @AfterAll
    static void stop() {
        postgres.close();
    }

    private static ServerProcess.Builder on(String url) {
        return ServerProcess.builder().shortLived().set("store.url", url).set("module.save-time", "10ms");
    }

    /** Returns the tokens of ann and the teacher. */
    private static List<String> teach(ServerProcess server) {
        ClassMember ann = ClassMember.add(server, "ann").get(0);
        ann.push("race", counter("Race", "one")).orFail();
        ann.push("race", counter("Race", "two")).orFail();
        askOnce(server, "ann:Race", "before");
        assertThat(ann.push("race", "broken").status()).isEqualTo(422);
        ann.push("notes", NOTES).orFail();
        askOnce(server, "ann:Probe", "put \u00e5");
        ann.await("log", "got before");
        return List.of(ann.token(), ClassMember.teacher(server).token());
    }

    private static void assertWhole(ServerProcess server, List<String> tokens) {
        assertThat(askOnce(server, "ann:Race", "after")).isEqualTo("two 2");
        assertThat(askOnce(server, "ann:Probe", "get")).isEqualTo("\u00e5");
        ClassMember ann = new ClassMember(server, "ann", tokens.get(0));
        assertThat(ann.get("projects/race?version=1")).contains("one ");
        assertThat(ann.get("projects/race?version=refused")).contains("broken");
        assertThat(new ClassMember(server, "teacher", tokens.get(1)).get("log?student=ann"))
                .contains("got before");
        assertThat(ann.push("race", counter("Race", "three")).orFail()).contains("\"version\":3");
    }

    @Test
    void aBackupOfSqliteBringsTheClassBackInANewHome() throws IOException {
        Path backup = Files.createDirectories(folder.resolve("data")).resolve("simsa.db");
        List<String> tokens;
        try (ServerProcess server = on("").start()) {
            tokens = teach(server);
            server.admin("backup", backup.toString()).outOrFail();
        }
        try (ServerProcess restored = on("").home(folder).start()) {
            assertWhole(restored, tokens);
        }
    }

    @Test
    void aBackupOfPostgresBringsTheClassBackInANewHome() {
        String backup = folder.resolve("backup.sql").toString();
        List<String> tokens;
        try (ServerProcess server = on(postgres.newDatabase()).start()) {
            tokens = teach(server);
            server.admin("backup", backup).outOrFail();
        }
        String url = postgres.newDatabase();
        Simsa.run(new ProcessBuilder("psql", "-Xqf", backup, url), "").outOrFail();
        // Compiled code that is damaged is only made again.
        String damage = "UPDATE simsa_project_jars SET content = 'spoilt' WHERE project = 'notes'";
        Simsa.run(new ProcessBuilder("psql", "-Xqc", damage, url), "").outOrFail();
        try (ServerProcess restored = on(url).start()) {
            assertWhole(restored, tokens);
        }
    }

    @Test
    void twoNodesClassesStayApartInOneDatabaseAndANewHomeCanAdoptEither() {
        String url = postgres.newDatabase();
        String secondNode;
        String secondToken;
        try (TestCluster cluster = new TestCluster(
                2, node -> node.shortLived().set("store.url", url).set("class.awake", "1"))) {
            ServerProcess first = cluster.nodes().get(0);
            ServerProcess second = cluster.nodes().get(1);
            secondNode = TestCluster.addressOf(second);
            ClassMember firstAnn = ClassMember.add(first, "ann").get(0);
            List<ClassMember> others = ClassMember.add(second, "ann", "bob");
            secondToken = others.get(0).token();
            firstAnn.push("race", counter("Race", "first")).orFail();
            others.get(0).push("race", counter("Sprint", "second")).orFail();
            others.get(1).push("race", counter("Race", "bob")).orFail();
            assertThat(new ClassMember(first, "ann", secondToken)
                            .request("GET", "me", "")
                            .status())
                    .isEqualTo(401);

            // A client of one node wakes a student of the other, or is told why not.
            first.awaitOutput("Module bob:Race is up");
            WirePeer player = first.client("player", "ann:Sprint");
            assertThat(ask(player, "")).isEqualTo("second 1");
            assertThat(first.openClientPort()
                            .send("<CONNECT><NAME>late</NAME><MID>" + first.mid("bob:Race") + "</MID></CONNECT>")
                            .readToEnd()
                            .toString())
                    .contains("class.awake");

            second.restart();
            assertThat(others.get(0).get("projects/race")).contains("second").doesNotContain("first");
            assertThat(first.admin("class", "list").outOrFail()).doesNotContain("bob");
            first.admin("class", "remove", "ann").outOrFail();
            ClassMember.add(first, "cy");
            second.stop();
        }
        try (ServerProcess alone = on(url).start()) {
            assertThat(alone.admin("class", "list").outOrFail()).contains("class adopt");
            String id = alone.admin("class", "adopt")
                    .outOrFail()
                    .lines()
                    .filter(line -> line.contains(secondNode))
                    .findFirst()
                    .orElseThrow()
                    .strip()
                    .split(" ", 2)[0];
            alone.admin("class", "adopt", id).outOrFail();
            alone.restart();
            assertThat(askOnce(alone, "ann:Sprint", "")).isEqualTo("second 2");
            assertThat(new ClassMember(alone, "ann", secondToken).get("me")).contains("ann");
        }
    }

    @Test
    void aSecondServerOfTheDatabaseTakesNoClassThatIsAnothers() {
        String url = postgres.newDatabase();
        try (ServerProcess first = on(url).start()) {
            ClassMember ann = ClassMember.add(first, "ann").get(0);
            try (ServerProcess second = on(url).start()) {
                String id = second.admin("class", "adopt")
                        .outOrFail()
                        .lines()
                        .toList()
                        .get(1)
                        .strip()
                        .split(" ", 2)[0];
                assertThat(second.admin("class", "adopt", id).err()).contains("Another server is running");
                first.stop();
                second.restart();
                assertThat(second.admin("class", "list").outOrFail()).doesNotContain("ann ");
            }
            first.restart();
            assertThat(ann.get("me")).contains("ann");
        }
    }

    @Test
    void aClassWhoseDatabaseIsDownSaysSoAndOpensWhenItIsBack() {
        try (ServerProcess server = on(postgres.newDatabase()).start()) {
            ClassMember ann = ClassMember.add(server, "ann").get(0);
            ann.push("race", counter("Race", "one")).orFail();
            WirePeer player = server.client("player", "ann:Race");
            WirePeer alien;
            postgres.crash();
            try {
                assertThat(ann.push("race", counter("Race", "two")).body()).contains("database");
                assertThat(ask(player, "")).isEqualTo("one 1");
                assertThat(server.stop()).isOne();
                assertThat(server.output()).contains("Stopping the class failed: ann:");

                server.restart();
                assertThat(ann.request("GET", "me", "").status()).isEqualTo(503);
                assertThat(server.admin("diag").out()).contains("The class is off");
                alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                        .send("<CONNECT><NAME>Bot</NAME><MTYPE>T</MTYPE><SECRET>" + ann.token()
                                + "</SECRET></CONNECT>");
            } finally {
                postgres.resume();
            }
            assertThat(WirePeer.field(alien.read(), "MID")).isEqualTo("" + server.mid("ann:Bot"));
            assertThat(askOnce(server, "ann:Race", "")).isEqualTo("one 1");
        }
    }

    @Test
    void onAFullDiskAPushHasNotHappenedAndNothingIsLost() throws IOException {
        try (SmallDisk disk = SmallDisk.mount();
                ServerProcess server = disk.use(on("")).set("class.awake", "1").start()) {
            List<ClassMember> students = ClassMember.add(server, "ann", "bob");
            ClassMember ann = students.get(0);
            ann.push("race", counter("Race", "one")).orFail();
            byte[] picture = new byte[500_000];
            new Random(1).nextBytes(picture);
            // What is left takes the compiled code, but is within the database's reserve.
            Path filler = disk.file("filler");
            Files.write(filler, new byte[(int) disk.file(".").toFile().getUsableSpace() - 3_000_000]);

            for (ClassMember student : students) {
                ClassMember.Reply reply = student.push(
                        "race", Map.of("Main.java", counter("Race", "two").getBytes(UTF_8), "a.png", picture));
                assertThat(reply.status()).isEqualTo(500);
                assertThat(reply.body()).contains("full");
            }
            assertThat(students.get(1).get("projects")).isEqualTo("[]");
            assertThat(server.admin("modules").outOrFail()).doesNotContain("bob:Race");
            assertThat(askOnce(server, "ann:Race", "")).isEqualTo("one 1");
            assertThat(ann.get("projects/race")).contains("one ");

            Files.delete(filler);
            students.get(1).push("race", counter("Race", "bob")).orFail();
            server.restart();
            assertThat(askOnce(server, "ann:Race", "")).isEqualTo("one 2");
        }
    }

    @Test
    void nothingThatWasAcknowledgedIsLostInACrash() {
        for (String url : List.of("", postgres.newDatabase())) {
            try (ServerProcess server = on(url).set("class.awake", "2").start()) {
                ClassCrashes crashes = new ClassCrashes(server, ClassMember.add(server, "ann", "bob", "cy"), 28);
                assertThatCode(() -> IntStream.range(0, 2).forEach(round -> crashes.round()))
                        .doesNotThrowAnyException();
            }
        }
    }

    @Test
    void aStoreFollowsItsModuleToANewNameAndARefusedPushOutlastsAStart() throws IOException {
        try (ServerProcess server = on("").start()) {
            ClassMember ann = ClassMember.add(server, "ann").get(0);
            ann.push("notes", NOTES).orFail();
            askOnce(server, "ann:Probe", "put mine");
            ann.push("notes", NOTES.replace("\"Probe\"", "\"Notes\"")).orFail();
            assertThat(askOnce(server, "ann:Notes", "get")).isEqualTo("mine");

            ann.push("notes", "half done");
            ann.push("new", "not begun");
            server.admin("class", "stop", "ann").outOrFail();
            assertThat(server.admin("class", "start", "ann").outOrFail()).contains("notes is live", "new is failing");
            assertThat(askOnce(server, "ann:Notes", "get")).isEqualTo("mine");
            server.admin("class", "export", folder.resolve("work.zip").toString())
                    .outOrFail();
            try (FileSystem zip = FileSystems.newFileSystem(folder.resolve("work.zip"))) {
                assertThat(Stream.of("notes", "new"))
                        .allMatch(project -> Files.exists(zip.getPath("ann/" + project + ".refused/Main.java")));
            }
        }
    }
}
