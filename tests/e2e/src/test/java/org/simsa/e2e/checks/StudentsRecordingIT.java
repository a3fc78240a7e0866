package org.simsa.e2e.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** A student finds a bug as the manual says, and nobody else can read the recording. */
@Tag("external")
class StudentsRecordingIT {
    private static ServerProcess server;
    private static ClassMember ann;
    private static ClassMember ben;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", "off")
                .set("module.patch-time", "0")
                .start();
        List<ClassMember> students = ClassMember.add(server, "ann", "ben");
        ann = students.get(0);
        ben = students.get(1);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static WirePeer join(String name, String module) {
        WirePeer peer = server.openClientPort()
                .send("<CONNECT><NAME>%s</NAME><MID>%d</MID><ROOM>blue</ROOM></CONNECT>"
                        .formatted(name, server.mid(module)));
        assertThat(peer.read()).startsWith("<CONACK>");
        return peer;
    }

    private static void readUntil(WirePeer peer, String text) {
        while (!peer.readMessage().contains(text)) {
            // States, patches and replies come between.
        }
    }

    private CommandResult test(String file, String source, String... more) throws IOException {
        Files.writeString(folder.resolve(file), source);
        List<String> words = new ArrayList<>(List.of("test", file));
        words.addAll(List.of(more));
        return Simsa.run(Simsa.command(Simsa.distribution(), words).directory(folder.toFile()), "");
    }

    private String fetch(String... words) throws IOException {
        List<String> all = new ArrayList<>(List.of("recording", "--server", ann.url()));
        all.addAll(List.of(words));
        String recording =
                Simsa.run(ann.command(all.toArray(String[]::new)), "").outOrFail();
        Files.writeString(folder.resolve("match.check"), recording);
        return recording;
    }

    @Test
    void theManualsPageIsTrue() throws IOException {
        Manual page = Manual.page("learn/replay.md");
        String source = page.example("java");
        List<String> edit =
                page.example("diff").lines().map(line -> line.substring(1)).toList();
        String mended = source.replace(edit.get(0), edit.get(1));
        ann.push("sticks", Map.of("Sticks.java", source.getBytes(UTF_8))).orFail();
        try (WirePeer first = join("ann", "ann:Sticks");
                WirePeer second = join("bob", "ann:Sticks")) {
            for (int left = 7; left >= -2; left -= 3) {
                (left % 2 != 0 ? first : second).sendMessage("take 3");
                readUntil(first, "\"value\":" + left);
            }
        }

        String recording = fetch("Sticks", "blue");

        assertThat(recording.replaceAll("(?m)^at .*\n", "")).contains(page.example("check"));
        assertThat(test("Sticks.java", source, "match.check").outOrFail()).contains("1 check passed.");
        String line = "" + (recording.lines().toList().lastIndexOf("ann> take 3") + 1);
        assertThat(test("Sticks.java", source, "match.check", "--at", line).outOrFail())
                .contains("sticks = 1", "bob sees {\"sticks\":1,\"winner\":null}");
        assertThat(test("Sticks.java", mended, "match.check").out())
                .containsPattern(Stream.of(page.example("result").split("\\.\\.\\.", -1))
                        .map(Pattern::quote)
                        .collect(Collectors.joining(".*")));
        Files.writeString(folder.resolve("Sticks.check"), page.exampleWith("# Nobody"));
        assertThat(test("Sticks.java", source, "Sticks.check").exitCode()).isOne();
        assertThat(test("Sticks.java", mended, "Sticks.check").exitCode()).isZero();

        ann.push("sticks", Map.of("Sticks.java", mended.getBytes(UTF_8))).orFail();
        try (WirePeer later = join("cy", "ann:Sticks")) {
            readUntil(later.sendMessage("take 1"), "reply");
        }
        assertThat(fetch("sticks")).contains("// bob> take 3", "\ncy> take 1");
        assertThat(test("Sticks.java", mended, "match.check").exitCode()).isZero();
        assertThat(fetch("sticks", "--all")).contains("\nbob> take 3");
    }

    @Test
    void theEventThatCrashedAJvmCanBeReadByItsStudentAndTheTeacherAlone() throws IOException {
        String source = """
                import org.simsa.api.*;
                @ModuleInfo(name = "Fragile") @Rooms(size = 2)
                public class Fragile implements SimsaModule {
                  public void onMessage(Client from, Message message) {
                    from.send("" + new long[Integer.parseInt(message.text())].length);
                  }
                }
                """;
        ann.push("fragile", Map.of("Fragile.java", source.getBytes(UTF_8))).orFail();
        try (WirePeer player = join("dora", "ann:Fragile")) {
            readUntil(player.sendMessage("7"), "7");
            player.sendMessage("2000000000").readToEnd();
        }
        ann.await("log", "ran out of memory");

        assertThat(fetch("fragile", "blue"))
                .contains("dora> 7\n  dora< 7\n", "dora> 2000000000\n// The recording breaks off");
        assertThat(test("Fragile.java", source, "match.check").out()).contains("OutOfMemoryError", "at Fragile.java:5");
        assertThat(ClassMember.teacher(server).get("projects/fragile/recording?student=ann"))
                .contains("dora> 7");
        assertThat(Stream.of("fragile/recording?student=ann", "fragile/recording", "ann:Fragile/recording")
                        .map(route ->
                                ben.request("GET", "projects/" + route, "").status()))
                .containsExactly(403, 404, 404);
        assertThat(new ClassMember(server, "nobody", "class-wrong")
                        .request("GET", "projects/fragile/recording", "")
                        .status())
                .isEqualTo(401);

        ann.request("DELETE", "projects/fragile", "").orFail();
        assertThat(server.admin("recording", "ann:Fragile").exitCode()).isNotZero();
    }

    @Test
    void theConsoleSaysHowToStartRecordingAndThatWorksAtOnce() throws IOException {
        assertThat(server.admin("recording", "SmartChat").err()).contains("'config set record.modules SmartChat'");
        try (WirePeer early = server.client("early", "SmartChat");
                WirePeer other = server.client("other", "SmartChat")) {
            early.sendMessage("unrecorded");
            readUntil(other, "unrecorded");
            server.admin("config", "set", "record.modules", "smartchat").outOrFail();
            early.sendMessage("recorded");
            readUntil(other, "recorded");
        }
        String recording = server.admin("recording", "SmartChat").outOrFail();
        Path check = Files.writeString(folder.resolve("chat.check"), recording);

        assertThat(recording).contains("from a checkpoint", "early> recorded").doesNotContain("> unrecorded");
        assertThat(Simsa.run("test", server.home().resolve("deploy/chat.jar").toString(), check.toString())
                        .outOrFail())
                .contains("1 check passed.");
    }
}
