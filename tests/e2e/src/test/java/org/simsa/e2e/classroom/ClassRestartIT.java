package org.simsa.e2e.classroom;

import org.simsa.harness.ClassMember;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.simsa.harness.ServerProcess;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import java.util.concurrent.TimeUnit;
import static org.assertj.core.api.Assertions.assertThat;

import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.counter;

/** What outlasts a server, and what does not. */
class ClassRestartIT {

    @Test
    void everythingIsBackAfterARestartAndNoChildOutlivesTheServer() {
        try (ServerProcess server = ServerProcess.builder().shortLived().set("class.sandbox", "off").set("limit.wrong-keys", "3").start()) {
            List<ClassMember> students = ClassMember.add(server, "ann", "bob");
            ClassMember ann = students.get(0);
            ann.push("race", counter("Race", "one")).orFail();
            ann.push("old", counter("Old", "one")).orFail();
            ann.request("POST", "projects/old/stop", "").orFail();
            assertThat(ask(server.client("p", "ann:Race"), "before")).isEqualTo("one 1");

            server.restart();
            assertThat(ann.await("projects", "\"live\"")).contains("\"module\":\"ann:Old\",\"state\":\"stopped\"");
            assertThat(ask(server.client("p", "ann:Race"), "after")).isEqualTo("one 2");
            assertThat(ann.get("log")).contains("got before");

            ClassMember guesser = new ClassMember(server, "", "class-guess");
            assertThat(Stream.of(guesser, guesser, guesser, guesser, students.get(1), ann))
                    .map(each -> each.request("GET", "me", "").status())
                    .containsExactly(401, 401, 401, 429, 429, 200);

            List<ProcessHandle> children = ProcessHandle.of(server.pid()).orElseThrow().descendants().toList();
            ProcessHandle.of(server.pid()).orElseThrow().destroyForcibly();
            assertThat(children).isNotEmpty().allSatisfy(ClassRestartIT::awaitEnd);
        }
    }

    /** In a container, nothing may collect the status of an orphan. It then stays listed, without a command. */
    static void awaitEnd(ProcessHandle child) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
        while (child.isAlive() && child.info().command().isPresent()) {
            assertThat(deadline - System.nanoTime()).as("the time left for " + child + " to end").isPositive();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }
}
