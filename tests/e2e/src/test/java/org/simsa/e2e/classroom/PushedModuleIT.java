package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.e2e.classroom.PushedSources.ask;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.e2e.RawConsole;
import org.simsa.e2e.contract.ContractModules;
import org.simsa.harness.ClassMember;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** A pushed module among the others: in the console, in the class API, beside {@code simsa run} and as a caller. */
class PushedModuleIT {
    private static final String RACE = """
            import org.simsa.api.*;
            @ModuleInfo(name = "Race") @Rooms(size = 2)
            public class Race implements SimsaModule {
              @Keep int moves;
              transient int sinceStart;
              public void onMessage(Client from, Message message) {
                moves += Integer.parseInt(message.text());
                from.send(moves + " " + ++sinceStart);
              }
            }
            """;

    private static ServerProcess server;
    private static ClassMember ann;
    private static ClassMember ben;
    private static ClassMember teacher;
    private static int lastRoom;

    @BeforeAll
    static void start() throws IOException {
        server =
                ServerProcess.builder().shortLived().set("class.sandbox", "off").start();
        List<ClassMember> students = ClassMember.add(server, "ann", "ben");
        ann = students.get(0);
        ben = students.get(1);
        teacher = ClassMember.teacher(server);
        byte[] race = new JarBuilder(RACE).bytes();
        Files.write(server.home().resolve("deploy/race.jar"), race);
        ann.push("race", Map.of("race.jar", race)).orFail();
        server.awaitOutput("Deployed race.jar");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    /** A client in a room of its own, which has made 4,711 moves in one message. */
    private record Racer(WirePeer peer, String room) implements AutoCloseable {
        static Racer of(String module) {
            String room = "lane" + ++lastRoom;
            int mid = WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), module);
            WirePeer peer = server.openClientPort()
                    .send("<CONNECT><NAME>%s</NAME><MID>%d</MID><ROOM>%1$s</ROOM></CONNECT>".formatted(room, mid));
            assertThat(peer.read()).startsWith("<CONACK>");
            assertThat(ask(peer, "4711")).isEqualTo("4711 1");
            return new Racer(peer, room);
        }

        @Override
        public void close() {
            peer.close();
        }
    }

    private static String console(String line) throws IOException {
        try (RawConsole console = RawConsole.admitted(server)) {
            return console.run(line);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Race", "ann:Race"})
    void theConsoleShowsStateAndResetsIt(String module) throws IOException {
        try (Racer racer = Racer.of(module)) {
            assertThat(List.of(console("state " + module), console("state " + module + " " + racer.room)))
                    .allSatisfy(state -> assertThat(state).contains(racer.room + ": moves = 4711"));
            console("state reset " + module);
            assertThat(ask(racer.peer, "1")).isEqualTo("1 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Race", "ann:Race"})
    void theConsoleListsRooms(String module) throws IOException {
        try (Racer racer = Racer.of(module)) {
            assertThat(List.of(console("rooms " + module), console("rooms")))
                    .allSatisfy(rooms -> assertThat(rooms).containsPattern(racer.room + " +1 +2 +open"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Race", "ann:Race"})
    void theConsoleReloadsWithClientsAndState(String module) throws IOException {
        try (Racer racer = Racer.of(module)) {
            console("reload " + module);
            assertThat(ask(racer.peer, "1")).isEqualTo("4712 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Race", "ann:Race"})
    void theConsoleTracesPlacesAndMessages(String module) throws IOException {
        try (RawConsole console = RawConsole.admitted(server)) {
            console.send("trace " + module).readThrough(":follow");
            try (Racer racer = Racer.of(module)) {
                assertThat(console.readThrough("<_MSG>4711 1</_MSG>"))
                        .contains("<_JOIN>", "<ROOM>" + racer.room + "</ROOM>", "<_MSG>4711</_MSG>");
            }
        }
    }

    @Test
    void theApiGivesTheOwnerTheSameAndLetsTheTeacherRead() {
        try (Racer racer = Racer.of("ann:Race")) {
            assertThat(List.of(ann.get("projects/race/state"), teacher.get("projects/race/state?student=ann")))
                    .allSatisfy(state -> assertThat(state).contains("moves", "4711"));
            assertThat(ann.get("projects/race/rooms")).contains(racer.room);
            assertThat(teacher.request("DELETE", "projects/race/state?student=ann", "")
                            .status())
                    .isEqualTo(403);
            ann.request("POST", "projects/race/reload", "").orFail();
            assertThat(ask(racer.peer, "1")).isEqualTo("4712 1");
            ann.request("DELETE", "projects/race/state", "").orFail();
            assertThat(ask(racer.peer, "1")).isEqualTo("1 1");
        }
    }

    @Test
    void theApiRefusesAnotherStudent() {
        try (Racer racer = Racer.of("ann:Race")) {
            for (String request : List.of("GET state", "DELETE state", "GET rooms", "POST reload")) {
                String[] words = request.split(" ", 2);
                assertThat(Stream.of("?student=ann", ""))
                        .map(whose -> ben.request(words[0], "projects/race/" + words[1] + whose, "")
                                .status())
                        .as(request)
                        .containsExactly(403, 404);
            }
            assertThat(ask(racer.peer, "1")).isEqualTo("4712 2");
        }
    }

    @Test
    void aRunStandsInForThePushedModuleUntilItEnds(@TempDir Path laptop) throws IOException {
        console("config set module.ann:Notes.colour green");
        ann.push("notes", Map.of("notes.jar", ContractModules.jar("Notes", 7))).orFail();
        assertThat(askNotes("version", "count a", "store put key pushed", "setting colour"))
                .containsExactly("7", "1", "stored", "green");
        assertThat(registerAsAnn("Notes")).contains("<ERROR>");

        Path source = Files.writeString(laptop.resolve("Notes.java"), ContractModules.source("Notes"));
        Process runner = ann.command(
                        "run",
                        source.toString(),
                        "--host",
                        "127.0.0.1",
                        "--port-offset",
                        "" + server.portOffset(),
                        "--set",
                        "module.Notes.colour=red")
                .redirectErrorStream(true)
                .start();
        try {
            new Transcript(runner.getInputStream()).await("ann:Notes is module");
            assertThat(askNotes(
                            "version", "count a", "count a", "store get key", "store put key run", "setting colour"))
                    .containsExactly("0", "1", "2", "nothing", "stored", "red");
            assertThat(registerAsAnn("Notes")).contains("<ERROR>");
        } finally {
            runner.descendants().forEach(ProcessHandle::destroy);
            runner.destroy();
        }
        await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(() -> askNotes("version"), List.of("7")::equals);
        assertThat(askNotes("count a", "store get key", "setting colour")).containsExactly("2", "pushed", "green");
    }

    private static List<String> askNotes(String... messages) {
        try (WirePeer client = server.client("reader" + System.nanoTime(), "ann:Notes")) {
            return Stream.of(messages).map(message -> ask(client, message)).toList();
        }
    }

    private static String registerAsAnn(String name) {
        try (WirePeer alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))) {
            return alien.send("<CONNECT><NAME>%s</NAME><MTYPE>TEST</MTYPE><SECRET>%s</SECRET></CONNECT>"
                            .formatted(name, ann.token()))
                    .read();
        }
    }

    @Test
    void twoStudentsModulesCallTheChatUnderOneName() throws IOException {
        try (WirePeer listener = server.client("listener", "SmartChat")) {
            for (ClassMember student : List.of(ann, ben)) {
                student.push("caller", Map.of("caller.jar", ContractModules.jar("Caller", 1)))
                        .orFail();
                server.client(student.name(), student.name() + ":Caller")
                        .sendMessage("connect SmartChat bot")
                        .sendMessage("pass hello");
                assertThat(listener.readMessage()).contains("<said>" + student.name() + ":bot: hello</said>");
            }
        }
    }
}
