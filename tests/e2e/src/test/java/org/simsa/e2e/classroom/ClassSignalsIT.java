package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.counter;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;

/** Terminals and service managers send their signals to the server's children too. */
@Tag("external")
@EnabledOnOs(OS.LINUX)
class ClassSignalsIT {

    @ParameterizedTest
    @ValueSource(strings = {"required", "off"})
    void onlyTheServerEndsItsChildren(String sandbox) {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", sandbox)
                // A build in the background would pass on that it ignores SIGINT.
                .adjust(process -> process.command().addAll(0, List.of("setsid", "env", "--default-signal")))
                .start()) {
            ClassMember ann = ClassMember.add(server, "ann").get(0);
            ann.push("race", counter("Race", "lap")).orFail();
            assertThat(ask(server.client("p", "ann:Race"), "")).isEqualTo("lap 1");

            send("TERM", everyProcessOf(server));
            assertThat(server.awaitExit()).isZero();
            assertThat(askAfterRestart(server, ann)).isEqualTo("lap 2");

            send("INT", "-" + server.pid());
            assertThat(server.awaitExit()).isZero();
            assertThat(askAfterRestart(server, ann)).isEqualTo("lap 3");

            // Without a terminal, the server only opens its log anew.
            send("HUP", everyProcessOf(server));
            assertThat(ask(server.client("q", "ann:Race"), "")).isEqualTo("lap 4");
            assertThat(ann.get("log")).doesNotContain("Your JVM");

            List<ProcessHandle> children = server.process().descendants().toList();
            server.kill();
            assertThat(children).isNotEmpty().allSatisfy(ClassRestartIT::awaitEnd);
        }
    }

    private static String askAfterRestart(ServerProcess server, ClassMember student) {
        server.restart();
        student.await("projects", "\"live\"");
        return ask(server.client("p", "ann:Race"), "");
    }

    /** The server comes last, which is the worst order. */
    private static String everyProcessOf(ServerProcess server) {
        return Stream.concat(
                        server.process().descendants(),
                        Stream.of(server.process().toHandle()))
                .map(process -> Long.toString(process.pid()))
                .collect(Collectors.joining(" "));
    }

    /** A child may have ended since it was listed. */
    private static void send(String signal, String processes) {
        Machines.shell("kill -s $1 -- $2 || true", signal, processes);
    }
}
