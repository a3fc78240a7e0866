package org.simsa.e2e.game;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.e2e.RawConsole;
import org.simsa.e2e.contract.ContractModules;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** The frames of players, options and watchers, and what the server shows of them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class GameWireIT {
    private ServerProcess server;

    @BeforeAll
    void start() throws IOException {
        server = ServerProcess.builder().shortLived().set("log.level", "debug").start();
        assertThat(load("Cards", ContractModules.source("Cards"))).endsWith(":done 0\n");
    }

    @AfterAll
    void stop() {
        try {
            assertThat(server.output()).doesNotContain("theSecretOf", "sesame");
        } finally {
            server.close();
        }
    }

    private String load(String module, String source) throws IOException {
        return command("load '" + Files.writeString(server.home().resolve(module + ".java"), source) + "'");
    }

    private String command(String line) throws IOException {
        try (RawConsole console = RawConsole.admitted(server)) {
            return console.send(line).readThrough(":done ");
        }
    }

    private String answerTo(String tags) {
        try (WirePeer peer = server.openClientPort()) {
            return peer.send("<CONNECT><NAME>odd</NAME><MID>" + server.mid("Cards") + "</MID>" + tags + "</CONNECT>")
                    .read();
        }
    }

    @Test
    void tagsThatBreakTheirRulesAreRefusedWithTheRuleAndNotRepeated() {
        for (String secret : List.of(
                "",
                "theSecretOf",
                "theSecretOf a b c d e",
                "theSecretOf" + "x".repeat(118),
                "theSecretOf\u00e9\u00e9\u00e9\u00e9\u00e9")) {
            assertThat(answerTo("<PLAYER>" + secret + "</PLAYER>"))
                    .contains("<ERROR>", "16 to 128")
                    .doesNotContain("theSecretOf");
        }
        assertThat(answerTo("<OPTIONS>\"" + "x".repeat(4095) + "\"</OPTIONS>"))
                .contains("OPTIONS may have 4096 bytes, not 4097");
        assertThat(answerTo("<OPTIONS>{\"password\":</OPTIONS>")).contains("<ERROR>", "not valid JSON");
        assertThat(answerTo("<OPTIONS>{\"password\":\"sesame\"}</OPTIONS>"))
                .isEqualTo("<ERROR><REASON>Wrong password.</REASON></ERROR>");
        assertThat(answerTo("<WATCH>1</WATCH>")).contains("WATCH needs the name of a ROOM");
        assertThat(answerTo("<SEAT>4</SEAT>")).contains("goes with PLAYER");
    }

    @Test
    void onlyAPlayerWhoseSeatIsHeldIsToldOfIt() {
        assertThat(answerTo("")).matches("<CONACK><ID>\\d+</ID><KEY>\\d+</KEY></CONACK>");
        assertThat(Gamer.connect(server, "EchoUpper", "Ida", "").conack())
                .matches("<CONACK><ID>\\d+</ID><KEY>\\d+</KEY></CONACK>");
        assertThat(Gamer.join(server, "Cards", "Ida", "told").conack())
                .matches(
                        "<CONACK><ID>(\\d+)</ID><KEY>\\d+</KEY><ROOM>told</ROOM><SEAT>\\1</SEAT><NAME>Ida</NAME></CONACK>");
    }

    @Test
    void withSeatAPlayerGetsThatSeatOrNone() {
        Gamer ann = Gamer.connect(server, "Cards", "Ann", "<ROOM>only</ROOM><RESUME>1</RESUME>");
        String again = "<ROOM>only</ROOM><SEAT>" + ann.seat() + "</SEAT>";

        Gamer newer = Gamer.connect(server, "Cards", "Ann", again);
        assertThat(newer.seat()).isEqualTo(ann.seat());
        assertThat(ann.peer().readToEnd()).endsWith("<ENDED>replaced</ENDED>", WirePeer.QUIT);
        newer.peer().send(WirePeer.QUIT).readToEnd();

        String gone = "<ERROR><SEAT>" + ann.seat() + "</SEAT><REASON>the seat is no longer held</REASON></ERROR>";
        assertThat(Gamer.connect(server, "Cards", "Ann", again).conack()).isEqualTo(gone);
        assertThat(Gamer.connect(server, "EchoUpper", "Ann", again).conack()).isEqualTo(gone);
    }

    @Test
    void halfClosingKeepsASeatAndTheAdministratorsKickEndsIt() throws IOException {
        Gamer bob = Gamer.join(server, "Cards", "Bob", "kicks");
        Gamer.connect(server, "Cards", "Eve", "<ROOM>kicks</ROOM><WATCH>1</WATCH>");
        Gamer.join(server, "Cards", "Cy", "kicks").peer().socket().shutdownOutput();
        bob.awaitEvents("join Bob, join Cy, away Cy");
        assertThat(command("rooms Cards"))
                .containsPattern("(?i)held +watchers")
                .containsPattern("kicks +2 +2 +full +1 +1");

        command("kick "
                + WirePeer.field(Gamer.join(server, "Cards", "Cy", "kicks").conack(), "ID"));

        bob.awaitEvents("join Bob, join Cy, away Cy, back Cy, leave Cy");
    }

    @Test
    void aNameThatItsRoomHasIsRefusedWithTheNameAndTheReason() {
        Gamer.join(server, "Cards", "odd", "names");

        assertThat(answerTo("<ROOM>names</ROOM>"))
                .isEqualTo("<ERROR><NAME>odd</NAME><REASON>the name odd is in use in the room names</REASON></ERROR>");
    }

    @Test
    void anUnlistedRoomIsNotListed() {
        Gamer.join(server, "Cards", "Dee", "shown");
        Gamer.join(server, "Cards", "Dee", "hidden").ask("unlist");

        assertThat(server.openClientPort()
                        .send("<ROOMS>" + server.mid("Cards") + "</ROOMS>")
                        .readToEnd()
                        .toString())
                .contains("shown")
                .doesNotContain("hidden");
    }

    @Test
    void aTraceShowsNeitherSecretNorOptions() throws IOException {
        try (RawConsole console = RawConsole.admitted(server)) {
            console.send("trace Cards");
            console.readThrough("Cards");
            Gamer.connect(server, "Cards", "Fay", "<ROOM>traced</ROOM><OPTIONS>{\"password\":\"open\"}</OPTIONS>")
                    .ask("say", "'the end'");

            assertThat(console.readThrough("the end")).contains("Fay").doesNotContain("theSecretOf", "password");
        }
    }

    @Test
    void anAlienIsToldItsClientsPlayersOnlyIfItAsks() {
        try (WirePeer asking = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                        .register("Asking", "GAME", "<PLAYERS>1</PLAYERS>");
                WirePeer plain = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                        .register("Plain", "GAME", "<EVENTS>1</EVENTS>")) {
            Gamer.connect(server, "Asking", "Gus", "")
                    .peer()
                    .send(WirePeer.QUIT)
                    .readToEnd();
            Gamer.connect(server, "Asking", "Gus", "")
                    .peer()
                    .send(WirePeer.QUIT)
                    .readToEnd();
            Gamer.connect(server, "Plain", "Gus", "");

            List<String> frames = Stream.generate(asking::read).limit(3).toList();
            assertThat(frames.get(0))
                    .matches("<_JOIN><ID>\\d+</ID><NAME>Gus</NAME><PLAYER>[0-9a-f]{32}</PLAYER></_JOIN>");
            assertThat(WirePeer.field(frames.get(2), "PLAYER")).isEqualTo(WirePeer.field(frames.get(0), "PLAYER"));
            assertThat(plain.read()).matches("<_JOIN><ID>\\d+</ID><NAME>Gus</NAME></_JOIN>");
            assertThat(Gamer.connect(server, "Plain", "Hal", "<ROOM>a</ROOM><WATCH>1</WATCH>")
                            .conack())
                    .contains("takes no watchers");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '\'', textBlock = """
            hold = "ten minutes" | | 3 | the hold in @Rooms must be a duration
            hold = "10" | | 3 | with its unit
            patchTime = "-1ms" | | 3 | the patchTime in @Rooms must be a duration
            watchers = -1 | | 3 | must be at least 0
            | @View int hand() { return 1; } | 6 | must take one parameter, the Client
            | @View void hand(Client me) {} | 6 | must return what that client may see
            | @View int table(Client me) { return 1; } | 6 | has the name of a @Shared field
            | @View static int hand(Client me) { return 1; } | 6 | must not be static
            | @Alarm void ring(int times) {} | 6 | must take no parameters
            | @Admit boolean admit(Client who) { return false; } | 6 | To refuse a client, throw
            | @Admit void admit(Client who, Thread options) {} | 6 | which no JSON binds to
            | @Admit void a(Client who) {} @Admit void b(Client who) {} | 6 | is not the only one
            | @On void play(int card) {} | 6 | must take the sender
            """)
    void aMisusedMarkFailsTheDeployWithTheLineAndTheRule(String rooms, String member, int line, String rule)
            throws IOException {
        String result = load("Misused", """
                import org.simsa.api.*;
                @ModuleInfo(name = "Misused")
                @Rooms(%s)
                public class Misused implements TypedModule {
                  @Shared int table;
                  %s
                }""".formatted(Objects.toString(rooms, ""), Objects.toString(member, "")));

        assertThat(result).contains(rule, "Misused.java:" + line).doesNotEndWith(":done 0\n");
        assertThat(server.output()).doesNotContain("at org.simsa.core.typed.M", "at org.simsa.core.rooms.RoomOptions");
    }

    @Test
    void theTutorialsCommandInvitesTheBot() throws IOException {
        Path examples = Path.of(System.getProperty("simsa.repository"), "examples");
        load("CrazyEights", Files.readString(examples.resolve("eights/CrazyEights.java")));
        load("EightsBot", Files.readString(examples.resolve("eights-bot/EightsBot.java")));
        Matcher step = Pattern.compile("run `./simsa (.*?)`, type `(.*?)`")
                .matcher(Manual.page("learn/eights.md").text());
        assertThat(step.find()).isTrue();
        String words = step.group(1) + " --port-offset " + server.portOffset();
        WirePeer ann = Gamer.join(server, "CrazyEights", "Ann", "blue").peer();

        Simsa.run(Simsa.command(Simsa.distribution(), List.of(words.split(" "))), step.group(2) + "\n")
                .outOrFail();

        assertThat(Stream.generate(ann::readMessage).anyMatch(message -> message.contains("Bot")))
                .isTrue();
    }
}
