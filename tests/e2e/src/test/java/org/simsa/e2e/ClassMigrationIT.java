package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestPostgres;
import org.simsa.harness.WirePeer;

/** Moves a class that release 1.1.0 made into the database, with crashes on the way. */
@Tag("external")
class ClassMigrationIT {
    /** These open nothing but this home. */
    private static final String ANN = "class-nzvvdfnfajne2fpcnwjt";

    private static final String TEACHER = "class-ukru4pcr2fwvefx233u3";
    private static final int COPIES = 150;

    @TempDir
    Path home;

    @BeforeEach
    void unpack() throws IOException {
        ReleasedHome.unpack("1.1.0/class-home.zip", home);
    }

    private ServerProcess.Builder server() {
        return ServerProcess.builder().home(home).shortLived().set("class.awake", "2");
    }

    private static String ask(ServerProcess server, String module) {
        try (WirePeer peer = server.client("p" + System.nanoTime(), module)) {
            String answer = peer.sendMessage("get").readMessage();
            peer.send(WirePeer.QUIT).readToEnd();
            return answer;
        }
    }

    private void assertWhole(ServerProcess server) {
        assertThat(home.resolve("data/class/students")).doesNotExist();
        assertThat(ask(server, "ann:Race")).isEqualTo("two 2 sm\u00f6rg\u00e5s");
        assertThat(ask(server, "bob:Quiz")).isEqualTo("quiz 2 prefixed");
        assertThat(server.httpStatus("/modules/ann:Race/")).isEqualTo(200);
        ClassMember ann = new ClassMember(server, "ann", ANN);
        assertThat(ann.get("projects"))
                .contains("\"module\":\"ann:Second\",\"state\":\"stopped\"", "\"version\":2,\"refused\":true");
        assertThat(ann.get("projects/race?version=3")).contains("three ");
        assertThat(ann.get("projects/race?version=refused")).contains("half done");
        assertThat(ann.get("log")).contains("got put first");
        ClassMember teacher = new ClassMember(server, "teacher", TEACHER);
        assertThat(teacher.get("projects/draft?student=bob")).contains("not begun");
        assertThat(teacher.get("students")).contains("Zo\u00eb");

        server.admin("class", "start", "ann", "old").outOrFail();
        assertThat(ask(server, "ann:Second")).isEqualTo("old 2 second");
        ann.request("POST", "projects/old/rollback", "{\"version\":1}").orFail();
        assertThat(ask(server, "ann:First")).isEqualTo("old 2 first");
    }

    @Test
    void itMovesIntoPostgresToo() {
        try (TestPostgres postgres = TestPostgres.start();
                ServerProcess server =
                        server().set("store.url", postgres.newDatabase()).start()) {
            assertWhole(server);
        }
    }

    @Test
    void itCanBeKilledOnTheWayAndLeavesTheFilesUntilItIsDone() throws IOException {
        addCopiesOfAnn();
        for (String line : List.of("Moving the class", "Moving the class", "The class is in the database")) {
            ServerProcess killed = server().launch();
            Path log = home.resolve("log/simsa.log");
            await().atMost(Duration.ofSeconds(60))
                    .pollInterval(Duration.ofMillis(10))
                    .ignoreExceptions()
                    .until(() -> {
                        String text = Files.readString(log);
                        return text.contains(line) || killed.output().contains("SIMSA ready");
                    });
            killed.kill();
            killed.close();
            if (!Files.readString(log).contains("The class is in the database")
                    && !killed.output().contains("SIMSA ready")) {
                assertThat(home.resolve("data/class/students.json")).exists();
            }
            Files.delete(log);
        }
        try (ServerProcess server = server().start()) {
            String listed = server.openClientPort()
                    .send("<WHEREIS>ALL</WHEREIS>")
                    .readToEnd()
                    .toString();
            assertThat(IntStream.range(0, COPIES)).allMatch(copy -> listed.contains("copy" + copy + ":Race"));
            assertThat(ask(server, "copy77:Race")).isEqualTo("two 2 sm\u00f6rg\u00e5s");
            assertWhole(server);
        }
    }

    /** So that the move takes long enough to be killed in. */
    private void addCopiesOfAnn() throws IOException {
        Path folder = home.resolve("data/class");
        StringBuilder more = new StringBuilder();
        for (int copy = 0; copy < COPIES; copy++) {
            more.append("{\"id\":%d,\"name\":\"copy%d\",\"token\":\"none\"},".formatted(10 + copy, copy));
            Path race = Files.createDirectories(folder.resolve("students/" + (10 + copy) + "/projects/race"));
            try (Stream<Path> files = Files.list(folder.resolve("students/1/projects/race"))) {
                for (Path file : files.toList()) {
                    Files.copy(file, race.resolve(file.getFileName()));
                }
            }
            Path description = race.resolve("project.json");
            Files.writeString(description, Files.readString(description).replace("ann:", "copy" + copy + ":"));
        }
        Path register = folder.resolve("students.json");
        Files.writeString(
                register,
                Files.readString(register)
                        .replace("\"lastId\":3", "\"lastId\":999")
                        .replace("\"students\":[", "\"students\":[" + more));
    }
}
