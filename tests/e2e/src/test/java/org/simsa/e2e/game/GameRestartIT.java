package org.simsa.e2e.game;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.game.Gamer.eventually;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.contract.ContractModules;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** Seats, alarms and atomic moves when a process stops, sleeps or is killed. */
@Tag("external")
class GameRestartIT {
    /** It counts each match in its kept fields and in the store, which must always agree. */
    private static final String LEAGUE = """
            import org.simsa.api.*;
            @ModuleInfo(name = "League")
            @Rooms(hold = "10m")
            @Atomic
            public class League implements TypedModule {
              @Keep int finished;
              ModuleContext context;
              public void onStart(ModuleContext given) { context = given; }
              @On int finish(Client from) {
                context.store().update("matches", old -> "" + (Integer.parseInt(old.orElse("0")) + 1));
                return ++finished;
              }
              @On int finished(Client from) { return finished; }
              @On String matches(Client from) { return context.store().get("matches").orElse("0"); }
            }""";

    private static final String CLOCK = """
            import java.time.Duration;
            import org.simsa.api.*;
            @ModuleInfo(name = "Clock")
            @Rooms(hold = "%s")
            public class Clock implements TypedModule {
              ModuleContext context;
              public void onStart(ModuleContext given) { context = given; }
              public void onLeave(Client who) { context.log().info("the hold of " + who.name() + " has ended"); }
              @On void remind(Client from, int seconds) { context.alarm("ring", Duration.ofSeconds(seconds)); }
              @Alarm void ring() { context.log().info("ringing in " + context.room().name()); }
            }""";

    private static final List<String> PLAYERS = List.of("Ann", "Bob", "Cy");

    // Nothing is stored by the clock, so whatever outlasts a kill was stored for a reason of its own.
    private final ServerProcess server =
            ServerProcess.builder().shortLived().set("module.save-time", "1h").start();

    @AfterEach
    void stop() {
        server.close();
    }

    private void deploy(String module, String source) throws IOException {
        Files.writeString(server.home().resolve("deploy/" + module + ".java"), source);
        server.awaitOutput("Deployed " + module + ".java");
    }

    private void killStudents() {
        server.process()
                .descendants()
                .filter(child -> child.info().commandLine().orElse("").contains("ChildMain student"))
                .forEach(ProcessHandle::destroyForcibly);
    }

    /** Lets more than this much time pass. */
    private static void outlast(Duration time) {
        Instant end = Instant.now().plus(time);
        eventually().until(() -> Instant.now().isAfter(end));
    }

    @Test
    void afterAKillNoMatchIsCountedTwiceOrForgotten() throws IOException {
        deploy("League", LEAGUE);

        playThroughKills("League", () -> {
            server.kill();
            server.restart();
        });
    }

    @Test
    void afterAStudentsJvmIsKilledNoMatchIsCountedTwiceOrForgotten() {
        ClassMember ann = ClassMember.add(server, "ann").get(0);
        ann.push("league", LEAGUE).orFail();

        playThroughKills("ann:League", () -> {
            int before = ann.get("log").split("is live again", -1).length;
            killStudents();
            eventually().until(() -> ann.get("log").split("is live again", -1).length > before);
        });
    }

    private void playThroughKills(String module, Runnable kill) {
        Map<String, String> seats = new HashMap<>();
        Map<String, Integer> answered = new HashMap<>();
        for (int round = 0; round <= 3; round++) {
            List<Gamer> gamers = PLAYERS.stream()
                    .map(name -> Gamer.join(server, module, name, name))
                    .toList();
            int finished = 0;
            for (int i = 0; i < gamers.size(); i++) {
                String seat = gamers.get(i).seat();
                assertThat(seats.computeIfAbsent(PLAYERS.get(i), first -> seat)).isEqualTo(seat);
                int own = Integer.parseInt(gamers.get(i).ask("finished"));
                assertThat(own).isGreaterThanOrEqualTo(answered.getOrDefault(PLAYERS.get(i), 0));
                finished += own;
            }
            assertThat(gamers.get(0).ask("matches")).isEqualTo("" + finished);
            if (round < 3) {
                gamers.forEach(gamer -> IntStream.range(0, 1000).forEach(n -> gamer.send("finish", "")));
                for (int n = 0; n < 15; n++) {
                    answered.put(
                            PLAYERS.get(n % 3),
                            Integer.parseInt(gamers.get(n % 3).answer()));
                }
                kill.run();
            }
            gamers.forEach(Gamer::close);
        }
    }

    @Test
    void timeInWhichTheServerIsDownCountsForAnAlarmAndNotAgainstAHold() throws IOException {
        deploy("Clock", CLOCK.formatted("8s"));
        Gamer ann = Gamer.join(server, "Clock", "Ann", "");
        Gamer.join(server, "Clock", "Bob", "other").close();
        ann.ask("remind", "6");
        ann.close();

        server.stop();
        outlast(Duration.ofSeconds(8));
        server.restart();

        assertThat(Gamer.join(server, "Clock", "Ann", "").seat()).isEqualTo(ann.seat());
        server.awaitOutput("ringing in #1");
        server.awaitOutput("the hold of Bob has ended");
        assertThat(server.output()).containsOnlyOnce("ringing").doesNotContain("the hold of Ann");
    }

    @Test
    void aSleepingStudentIsWokenForAnAlarmAndForTheEndOfAHoldEvenAfterARestart() {
        server.admin("config", "set", "class.awake", "1").outOrFail();
        List<ClassMember> students = ClassMember.add(server, "ann", "bob");
        ClassMember ann = students.get(0);
        students.get(1).push("league", LEAGUE).orFail();
        ann.push("clock", CLOCK.formatted("25s")).orFail();
        try (Gamer player = Gamer.join(server, "ann:Clock", "Ann", "blue")) {
            player.ask("remind", "8");
        }

        wakeBobUntilAnnSleeps(ann);
        eventually().until(() -> ann.get("log").contains("ringing in blue"));
        // Bob has pushed last, so the one free place is his after the restart.
        students.get(1).push("league", LEAGUE + " ").orFail();
        server.restart();
        wakeBobUntilAnnSleeps(ann);

        eventually().until(() -> ann.get("log").contains("the hold of Ann has ended"));
        assertThat(ann.get("log")).containsOnlyOnce("ringing in blue");
    }

    /** An open page cannot learn a new one, and so could not take its seat back. */
    @Test
    void aStudentsPageKeepsItsAddressThroughARestart() throws Exception {
        ClassMember.add(server, "ann")
                .get(0)
                .push("league", Map.of("League.java", LEAGUE.getBytes(UTF_8), "simsa-page/index.html", new byte[1]))
                .orFail();
        HttpRequest visit = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + "/modules/ann:League/"))
                .header("Accept", "text/html")
                .build();
        Callable<String> address = () -> HttpClient.newHttpClient()
                .send(visit, HttpResponse.BodyHandlers.discarding())
                .headers()
                .firstValue("Location")
                .orElseThrow();
        String before = address.call();

        server.restart();
        assertThat(address.call()).contains("/sandboxed/").isEqualTo(before);

        server.stop();
        Files.delete(server.home().resolve("data/pages.key"));
        server.restart();
        assertThat(address.call()).isNotEqualTo(before);
    }

    private void wakeBobUntilAnnSleeps(ClassMember ann) {
        eventually().until(() -> {
            Gamer.connect(server, "bob:League", "Bob", "")
                    .peer()
                    .send(WirePeer.QUIT)
                    .readToEnd();
            return ann.get("projects").contains("\"asleep\":true");
        });
    }

    @Test
    void aSeatInASleepingStudentsModuleIsTakenBackThoughItsNameIsInUseElsewhere() throws IOException {
        server.admin("config", "set", "class.awake", "1").outOrFail();
        List<ClassMember> students = ClassMember.add(server, "ann", "bob");
        students.get(0).push("cards", ContractModules.source("Cards")).orFail();
        Gamer before = Gamer.join(server, "ann:Cards", "Ann", "blue");
        before.close();
        eventually().until(() -> !server.admin("clients").outOrFail().contains("Ann"));
        students.get(1).push("league", LEAGUE).orFail();
        server.restart();
        assertThat(students.get(0).get("projects")).contains("\"asleep\":true");

        // This one gets the id that the seat has.
        server.client("Ann", "EchoUpper");
        Gamer again = Gamer.connect(server, "ann:Cards", "Ann", "<ROOM>blue</ROOM><SEAT>" + before.seat() + "</SEAT>");

        assertThat(again.seat()).isEqualTo(before.seat());
        assertThat(again.ask("events")).isEqualTo("join Ann, away Ann, back Ann");
    }

    @Test
    void underSimsaRunASeatWaitsForTheServerAndNoNewClientGetsItsId() throws IOException {
        Path file = Files.writeString(
                server.home().resolve("Cards.java"),
                ContractModules.source("Cards").replace("10m", "8s"));
        Process run = Simsa.command(
                        Simsa.distribution(),
                        List.of("run", file.toString(), "--port-offset", "" + server.portOffset()))
                .redirectErrorStream(true)
                .start();
        try {
            new Transcript(run.getInputStream()).await("Cards is module");
            Gamer ann = Gamer.join(server, "Cards", "Ann", "blue");

            server.stop();
            outlast(Duration.ofSeconds(8));
            server.restart();

            Gamer bob = Gamer.join(server, "Cards", "Bob", "blue");
            assertThat(WirePeer.field(bob.conack(), "ID")).isEqualTo(ann.seat()).isNotEqualTo(bob.seat());
            assertThat(Gamer.join(server, "Cards", "Ann", "blue").ask("me")).isEqualTo(ann.seat() + " Ann");
            assertThat(bob.ask("me")).isEqualTo(bob.seat() + " Bob");
        } finally {
            run.descendants().forEach(ProcessHandle::destroyForcibly);
            run.destroyForcibly().onExit().join();
        }
    }
}
