package org.simsa.e2e.classroom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.askOnce;
import static org.simsa.e2e.classroom.PushedSources.counter;
import static org.simsa.e2e.classroom.PushedSources.leave;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** More students than may be awake. */
@Tag("external")
class SleepIT {
    private static final String FORGETFUL = """
            import org.simsa.api.*;
            @ModuleInfo(name = "Race", type = "GAME")
            public class Main implements SimsaModule {
                @Keep int kept;
                int plain;
                public void onMessage(Client from, Message message) { from.send(++kept + " " + ++plain); }
            }
            """;

    private ServerProcess server;
    private ClassMember ann;
    private ClassMember bob;
    private ClassMember cy;

    private void start(int awake) {
        // Nothing is stored by the clock, so what is kept has been stored by going to sleep.
        server = ServerProcess.builder()
                .shortLived()
                .set("module.save-time", "1h")
                .start();
        server.admin("config", "set", "class.awake", "" + awake).outOrFail();
        List<ClassMember> students = ClassMember.add(server, "ann", "bob", "cy");
        ann = students.get(0);
        bob = students.get(1);
        cy = students.get(2);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private List<String> asleep() {
        return Stream.of(ann, bob, cy)
                .filter(student -> student.get("projects").contains("\"asleep\":true"))
                .map(ClassMember::name)
                .toList();
    }

    private long jvms(String role) {
        return server.process()
                .descendants()
                .map(ProcessHandle::info)
                .filter(info -> info.command().orElse("").endsWith("java")
                        && info.commandLine().orElse("").contains("ChildMain " + role))
                .count();
    }

    private String connect(String module) {
        try (WirePeer peer = server.openClientPort()) {
            return peer.send("<CONNECT><NAME>newcomer</NAME><MID>" + server.mid(module) + "</MID></CONNECT>")
                    .read();
        }
    }

    @Test
    void theLongestUnusedSleepsStaysListedAndWakesWithItsKeptFields() {
        start(2);
        ann.push("race", Map.of("Main.java", FORGETFUL.getBytes(UTF_8), "simsa-page/index.html", "Hi".getBytes(UTF_8)))
                .orFail();
        bob.push("race", FORGETFUL).orFail();
        int mid = server.mid("ann:Race");
        assertThat(List.of(askOnce(server, "bob:Race", ""), askOnce(server, "ann:Race", "")))
                .containsOnly("1 1");
        cy.push("race", FORGETFUL).orFail();
        assertThat(asleep()).containsExactly("bob");

        assertThat(askOnce(server, "bob:Race", "")).isEqualTo("2 1");
        assertThat(asleep()).containsExactly("ann");
        assertThat(jvms("student")).isEqualTo(2);
        assertThat(server.mid("ann:Race")).isEqualTo(mid);
        assertThat(server.httpStatus("/modules/ann:Race/")).isEqualTo(200);
        assertThat(ann.get("projects/race/rooms")).isEqualTo("[]");
        assertThat(ann.get("projects")).contains("\"state\":\"live\"", "\"asleep\":true");
        assertThat(ann.get("log")).contains("put to sleep", "fields without @Keep start afresh");
        assertThat(server.admin("class", "list").outOrFail()).contains("2 of at most 2 JVMs are awake");
        assertThat(server.admin("state", "ann:Race").outOrFail()).contains("kept = 1");

        server.admin("config", "set", "class.awake", "1").outOrFail();
        await().atMost(Duration.ofSeconds(30)).until(() -> jvms("student") == 1);
        server.restart();
        assertThat(server.output()).contains("ann:Race (MID " + mid + ")", "bob:Race", "cy:Race");
        assertThat(server.openClientPort()
                        .send("<WHEREIS>GAME</WHEREIS>")
                        .readToEnd()
                        .toString())
                .contains("ann:Race");
        assertThat(server.httpStatus("/modules/ann:Race/")).isEqualTo(200);
        assertThat(Stream.of("ann:Race", "bob:Race", "cy:Race"))
                .map(module -> askOnce(server, module, ""))
                .containsExactly("2 1", "3 1", "1 1");
        assertThat(jvms("compiler")).isZero();
    }

    @Test
    void oneWithATimerSleepsAfterThoseWithout() {
        start(2);
        ann.push(
                        "race",
                        counter("Race", "ann")
                                .replace(
                                        "@Keep",
                                        "public void onStart(ModuleContext c) { c.every(java.time.Duration.ofMinutes(1), () -> {}); } @Keep"))
                .orFail();
        bob.push("race", counter("Race", "bob")).orFail();
        askOnce(server, "bob:Race", "");
        cy.push("race", counter("Race", "cy")).orFail();
        assertThat(asleep()).containsExactly("bob");

        WirePeer player = server.client("player", "cy:Race");
        assertThat(askOnce(server, "bob:Race", "")).isEqualTo("bob 2");
        assertThat(asleep()).containsExactly("ann");
        assertThat(ask(player, "")).isEqualTo("cy 1");
    }

    @Test
    void whileAllHaveClientsANewcomerIsToldAndPushesAreStoredForLater(@TempDir Path laptop) throws IOException {
        start(1);
        bob.push("race", counter("Race", "old")).orFail();
        ann.push("race", counter("Race", "ann")).orFail();
        WirePeer player = server.client("player", "ann:Race");

        assertThat(connect("bob:Race")).contains("<ERROR>", "class.awake");
        assertThat(ClassMember.teacher(server).get("students")).contains("A client was turned away");
        assertThat(server.admin("diag").out()).contains("bob", "class.awake");
        assertThat(bob.request("GET", "projects/race/state", "").status()).isEqualTo(503);

        assertThat(cy.push("race", counter("Race", "x").replace("++count", "++cuont"))
                        .status())
                .isEqualTo(422);
        Path source = Files.writeString(laptop.resolve("Main.java"), counter("Race", "cy"));
        assertThat(Simsa.run(cy.command("push", source.toString(), "--project", "race", "--server", cy.url()), "")
                        .outOrFail())
                .contains("cy:Race is stored as version 1", "class.awake");
        assertThat(cy.get("projects")).contains("\"state\":\"starting\"", "\"version\":1", "A push is stored");
        bob.push(
                        "race",
                        counter("Race", "new")
                                .replace(
                                        "@Keep",
                                        "public void onStart(ModuleContext c) { throw new Error(\"no\"); } @Keep"))
                .orFail();
        String versions = cy.get("projects/race/versions");
        assertThat(ask(player, "")).isEqualTo("ann 1");

        leave(player);
        cy.await("projects", "\"state\":\"live\"");
        assertThat(cy.get("projects/race/versions")).isEqualTo(versions);
        bob.await("projects", "The last push was refused");
        assertThat(askOnce(server, "bob:Race", "")).isEqualTo("old 1");
        assertThat(bob.get("projects/race?version=2")).contains("onStart");
        assertThat(askOnce(server, "cy:Race", "")).isEqualTo("cy 1");
    }

    @Test
    void aSleepingModuleCanBeStoppedKilledRenamedAndRemoved() {
        start(1);
        ann.push("race", counter("Race", "ann")).orFail();
        ann.push("quiz", counter("Quiz", "ann")).orFail();
        ann.push("chat", counter("Chat", "ann")).orFail();
        bob.push("race", counter("Race", "bob")).orFail();

        ann.request("POST", "projects/race/stop", "").orFail();
        server.admin("kill", "ann:Quiz").outOrFail();
        server.admin("class", "reset", "ann").outOrFail();
        assertThat(askOnce(server, "ann:Chat", "")).isEqualTo("ann 1");
        assertThat(server.admin("modules").outOrFail()).contains("bob:Race").doesNotContain("ann:Race", "ann:Quiz");

        assertThat(bob.push("race", counter("Sprint", "x").replace("@Keep", "{ if (true) throw new Error(); } @Keep"))
                        .status())
                .isEqualTo(422);
        assertThat(askOnce(server, "bob:Race", "")).isEqualTo("bob 1");
        askOnce(server, "ann:Chat", "");
        bob.push("race", counter("Sprint", "bob")).orFail();
        server.admin("class", "remove", "ann").outOrFail();
        assertThat(server.admin("modules").outOrFail()).contains("bob:Sprint").doesNotContain("bob:Race", "ann:");
    }

    @Test
    void clientsThatComeFromAllSidesAreEachServedOnceOrTurnedAway() {
        start(2);
        List<ClassMember> students = List.of(ann, bob, cy);
        students.forEach(student -> student.push("race", counter("Race", "n")).orFail());
        List<CompletableFuture<Void>> visitors = students.stream()
                .map(student -> CompletableFuture.runAsync(
                        () -> {
                            for (int served = 0; served < 8; ) {
                                try {
                                    assertThat(askOnce(server, student.name() + ":Race", ""))
                                            .isEqualTo("n " + (served + 1));
                                    served++;
                                } catch (IllegalStateException turnedAway) {
                                    assertThat(turnedAway).hasMessageContaining("class.awake");
                                }
                            }
                        },
                        work -> new Thread(work).start()))
                .toList();
        visitors.forEach(CompletableFuture::join);
    }
}
