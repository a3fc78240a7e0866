package org.simsa.e2e.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.state.Fixtures.ask;
import static org.simsa.e2e.state.Fixtures.deploy;
import static org.simsa.e2e.state.Fixtures.diag;
import static org.simsa.e2e.state.Fixtures.eventually;
import static org.simsa.e2e.state.Fixtures.join;
import static org.simsa.e2e.state.Fixtures.metrics;
import static org.simsa.e2e.state.Fixtures.module;
import static org.simsa.e2e.state.Fixtures.stored;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ClassMember;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** State that is not stored, or not sent, shows for as long as that lasts. */
class StateTroubleIT {
    private static final String TABLE = module("Table", "@Rooms(size = 4)", """
            enum Suit { CLUBS, HEARTS }
            @Keep Object thing; @Keep int count; @Shared List<Object> shown = new ArrayList<>();
            @On int next(Client from) { return ++count; }
            @On int keep(Client from, String what) {
              thing = switch (what) {
                case "huge" -> new byte[65 << 20];
                case "thread" -> List.of(new Thread());
                case "hearts" -> Suit.HEARTS;
                default -> null;
              };
              return 0;
            }
            @On void loop(Client from) { shown.add(shown); }
            @On long large(Client from) { return 1L << 60; }""");

    private static ServerProcess start() {
        return ServerProcess.builder()
                .shortLived()
                .set("module.save-time", "50ms")
                .start();
    }

    @Test
    void eachRoomsProblemShowsUntilItIsOverAndAStopThatLosesStateFails() throws Exception {
        try (ServerProcess server = start()) {
            deploy(server, "Table", TABLE);
            WirePeer red = join(server, "Ann", "Table", "red");
            WirePeer blue = join(server, "Bob", "Table", "blue");
            WirePeer green = join(server, "Cy", "Table", "green");
            assertThat(server.admin("diag", "--check").exitCode()).isZero();
            ask(red, "keep huge");
            ask(blue, "keep thread");
            String unstored = "simsa_module_state_problems{kind=\"unstored\",module=\"Table\"} ";
            eventually(() -> assertThat(metrics(server)).contains(unstored + 2));
            ask(green, "large");
            server.awaitOutput("the reply to large holds 1152921504606846976 (at data). JavaScript rounds");
            ask(green, "next");
            eventually(
                    () -> assertThat(stored(server, "table").get("room/green")).contains("\0\3\2"));
            green.sendMessage("loop");
            assertThat(green.readMessage()).contains("\"error\"", "a cycle (at shown[0])");

            CommandResult checked = server.admin("diag", "--check");
            assertThat(checked.exitCode()).isEqualTo(1);
            assertThat(checked.out())
                    .isEqualTo(diag(server))
                    .contains(
                            "Table: in the room red, its kept fields are not stored: they take more than 64 MiB.",
                            "Table: in the room blue, the kept field thing holds a java.lang.Thread (at thing[0])",
                            "Table: in the room green, the @Shared field shown cannot be sent");
            assertThat(List.of(server.httpStatus("/health"), server.httpStatus("/ready")))
                    .containsOnly(200);

            ask(blue, "keep nothing");
            eventually(() -> assertThat(metrics(server)).contains(unstored + 1));
            deploy(server, "Table", TABLE + "\n");
            assertThat(diag(server)).contains("room red", "room green").doesNotContain("room blue");
            assertThat(server.stop()).isEqualTo(1);
            assertThat(server.output()).contains("simsa: Stopping failed: Table has lost its kept state", "room red");
        }
    }

    @Test
    @Tag("external")
    void aRoomThatIsSetAsideShowsUntilItIsDropped() throws Exception {
        try (ServerProcess server = start()) {
            deploy(server, "Table", TABLE);
            ask(join(server, "Ann", "Table", "red"), "keep hearts");
            ask(join(server, "Bob", "Table", "blue"), "next");
            assertThat(server.stop()).isZero();
            Files.writeString(server.home().resolve("deploy/Table.java"), TABLE.replace("HEARTS", "SPADES"));
            server.restart();

            assertThat(ask(join(server, "Bob", "Table", "blue"), "next")).isEqualTo("2");
            assertThat(diag(server))
                    .contains("in the room red, the kept field thing holds Table.Suit.HEARTS", "state reset Table red");
            assertThat(server.admin("state", "Table", "red").outOrFail()).contains("red: thing = HEARTS");
            assertThat(server.admin("state", "reset", "Table", "blue").err()).contains("no room 'blue' aside");
            server.admin("state", "reset", "Table", "red").outOrFail();
            assertThat(stored(server, "table")).containsOnlyKeys("room/blue");
            assertThat(ask(join(server, "Ann", "Table", "red"), "next")).isEqualTo("1");

            ask(join(server, "Cy", "Table", "red"), "keep thread");
            assertThat(server.admin("kill", "Table").err()).contains("Table has lost its kept state");
        }
    }

    @Test
    void aClosedRoomThatEndsLateLeavesTheFieldsOfItsSuccessorAlone(@TempDir Path folder) throws Exception {
        Path signal = folder.resolve("go");
        try (ServerProcess server = start()) {
            deploy(server, "Slow", module("Slow", "@Rooms(size = 2)", """
                    @Keep String word = ""; ModuleContext context;
                    public void onStart(ModuleContext started) { context = started; }
                    @On String say(Client from, String next) { String last = word; word = next; return last; }
                    @On void close(Client from) { context.room().close(); }
                    public void onLeave(Client client) {
                      while (word.equals("first") && !new java.io.File("%s").exists()) Thread.yield();
                    }
                    public void onStop() { context.log().info("ended with " + word); }""".formatted(
                            signal.toString().replace('\\', '/'))));
            WirePeer ann = join(server, "Ann", "Slow", "red");
            ask(ann, "say first");
            eventually(() -> assertThat(stored(server, "slow").get("room/red")).contains("first"));
            ann.sendMessage("close").readToEnd();
            ask(join(server, "Bob", "Slow", "red"), "say second");
            eventually(() -> assertThat(stored(server, "slow").get("room/red")).contains("second"));
            Files.createFile(signal);
            server.awaitOutput("ended with first");
            // The database takes changes in order, so a removal would come before this.
            ask(join(server, "Cy", "Slow", "blue"), "say third");
            eventually(() -> assertThat(stored(server, "slow").get("room/blue")).contains("third"));
            assertThat(stored(server, "slow").get("room/red")).contains("second");
        }
    }

    @Test
    @Tag("external")
    void aStoredRoomThatHangsInItsStartHoldsUpNoOtherAndComesBackWithTheNextVersion() throws IOException {
        String hanging = TABLE.replace("@On int next", """
                public void onStart(ModuleContext context) { while (thing != null) java.util.concurrent.locks.LockSupport.park(); }
                @On int next""");
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.callback-time", "500ms")
                .set("module.stuck-time", "2s")
                .start()) {
            deploy(server, "Table", hanging);
            WirePeer red = join(server, "Ann", "Table", "red");
            ask(red, "next");
            ask(red, "keep hearts");
            ask(join(server, "Bob", "Table", "blue"), "next");
            server.restart();
            assertThat(ask(join(server, "Bob", "Table", "blue"), "next")).isEqualTo("2");
            server.awaitOutput("A room's callback has run");
            deploy(server, "Table", TABLE);
            assertThat(ask(join(server, "Ann", "Table", "red"), "next")).isEqualTo("2");
        }
    }

    @Test
    @Tag("external")
    void aDatabaseThatDoesNotAnswerShowsUntilItDoes() throws Exception {
        try (ServerProcess server = start()) {
            deploy(server, "Table", TABLE);
            WirePeer red = join(server, "Ann", "Table", "red");
            try (java.sql.Connection other =
                    DriverManager.getConnection("jdbc:sqlite:" + server.home().resolve("data/simsa.db"))) {
                other.createStatement().execute("BEGIN EXCLUSIVE");
                ask(red, "next");
                eventually(() -> assertThat(diag(server)).contains("in the room red, its kept fields are not stored"));
            }
            eventually(() -> assertThat(diag(server)).doesNotContain("room red"));
        }
    }

    @Test
    @Tag("external")
    void aPushedModulesProblemShowsToo() {
        try (ServerProcess server =
                ServerProcess.builder().shortLived().set("class.sandbox", "off").start()) {
            ClassMember.add(server, "ann").get(0).push("table", TABLE).orFail();
            WirePeer red = join(server, "Ann", "ann:Table", "red");
            ask(red, "keep thread");
            eventually(() -> assertThat(diag(server))
                    .contains("ann: in the project table, in the room red, the kept field thing"));
            ask(red, "keep nothing");
            eventually(() -> assertThat(diag(server)).doesNotContain("room red"));
        }
    }

    @Test
    @Tag("external")
    void aStopWhileACallbackIsStuckFails() throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.callback-time", "200ms")
                .start()) {
            deploy(server, "Stuck", module("Stuck", "", """
                    @Keep int count;
                    @On void hang(Client from) { count++; while (true) java.util.concurrent.locks.LockSupport.park(); }"""));
            server.client("Ann", "Stuck").sendMessage("hang");
            server.awaitOutput("it is stuck");
            assertThat(server.stop()).isEqualTo(1);
            assertThat(server.output()).contains("Stuck has lost its kept state");
        }
    }
}
