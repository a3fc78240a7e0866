package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.MqPeer;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** The manual's examples, {@code simsa mq} and the Python worker. */
class ClientsIT extends MqFixture {
    @Override
    String users() {
        return "bob,worker";
    }

    private CommandResult mq(String input, String words) {
        List<String> arguments =
                new ArrayList<>(List.of("mq", "--port-offset", "" + server.portOffset(), "--user", "bob"));
        arguments.addAll(List.of(words.split(" ")));
        ProcessBuilder command = Simsa.command(Simsa.distribution(), arguments);
        command.environment().put("SIMSA_MQ_PASSWORD", MqPeer.PASSWORD);
        return Simsa.run(command, input);
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "sh")
    void theQuickStartRunsAsPrinted() throws IOException {
        Manual manual = Manual.page("protocols/mqserver.md");
        String simsa = "'" + Simsa.distribution().resolve("bin/simsa") + "'";
        String script = manual.example("sh")
                .replace("simsa mq", simsa + " mq --port-offset " + server.portOffset())
                .replace("simsa admin", simsa + " admin --home '" + server.home() + "'");
        assertThat(Simsa.run(new ProcessBuilder("sh", "-ec", script), "").outOrFail())
                .isEqualTo(manual.example("text"));
        assertThat(server.output()).contains("simsa admin account add mq NAME");
    }

    @Test
    void linesPassThroughAQueueAndRefusalsAreReported() throws IOException {
        owner("bob", "lines TYPE=WORK DEPTH=1500");
        String lines =
                IntStream.range(0, 1500).mapToObj(i -> "línea " + i + "\n").collect(Collectors.joining());
        mq(lines, "send lines").outOrFail();
        CommandResult full = mq("", "send lines one more");
        assertThat(full.exitCode()).isEqualTo(1);
        assertThat(full.err()).contains("Message 1 was refused", "EFULL");
        assertThat(mq("", "receive lines --no-wait").outOrFail()).isEqualTo(lines);
        assertThat(mq("", "info lines nowhere"))
                .matches(result ->
                        result.out().endsWith("MESSAGES=0\n") && result.err().contains("no queue nowhere"));
    }

    @Test
    void workThatWasNotDoneIsNoSuccess() throws IOException {
        owner("bob", "unheard");
        CommandResult unheard = mq("", "send unheard hello");
        assertThat(unheard.exitCode()).isEqualTo(1);
        assertThat(unheard.err()).contains("nothing was stored", "TYPE=WORK");
        assertThat(mq("", "alter unheard"))
                .matches(result -> result.exitCode() != 0 && result.err().contains("what to alter"));
        assertThat(mq("", "send @EchoUpper hello").err()).contains("not stored");
    }

    @Test
    @Tag("external")
    void thePythonWorkerAnswersJobs() throws IOException {
        MqPeer bob = owner("bob", "shouts TYPE=WORK");
        String highBytes =
                IntStream.range(128, 256).mapToObj(Character::toString).collect(Collectors.joining());
        send(bob, "shouts", "quiet\0\1'| " + highBytes);
        ProcessBuilder python = new ProcessBuilder(
                "python3",
                "-B",
                "../../examples/python/mqworker.py",
                "Worker",
                "shouts",
                "127.0.0.1",
                "" + server.port(MqPeer.PORT));
        python.environment().put("SIMSA_MQ_PASSWORD", MqPeer.PASSWORD);
        Process worker = python.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        try {
            assertThat(bob.ask("SENDTOQUEUE", 2, "shouts x")).isEqualTo("ACK PROCESSED");
        } finally {
            worker.destroy();
        }
        bob.send("APPID", 0, "1");
        assertThat(List.of(take(bob), take(bob))).containsExactly("QUIET\0\1'| " + highBytes, "");
    }

    @Test
    void theManualsModuleCountsAcrossAKillAndABackup() throws IOException {
        String visits = Manual.page("modules/modules.md").exampleWith("class Visits");
        Files.writeString(server.home().resolve("deploy/Visits.java"), visits);
        server.awaitOutput("Module Visits is up");
        assertThat(visit()).isEqualTo("Visit 1");
        Path backup = server.home().resolve("backup.db");
        server.admin("backup", backup.toString()).outOrFail();
        assertThat(visit()).isEqualTo("Visit 2");
        server.kill();
        server.restart();
        assertThat(visit()).isEqualTo("Visit 3");

        server.stop();
        assertThat(server.home().resolve("data/simsa.db-wal")).doesNotExist();
        Files.move(backup, server.home().resolve("data/simsa.db"), StandardCopyOption.REPLACE_EXISTING);
        server.restart();
        assertThat(visit()).isEqualTo("Visit 2");
    }

    private String visit() {
        try (WirePeer ann = server.client("Ann", "Visits")) {
            String answer = ann.sendMessage("hello").readMessage();
            ann.send(WirePeer.QUIT).readToEnd();
            return answer;
        }
    }
}
