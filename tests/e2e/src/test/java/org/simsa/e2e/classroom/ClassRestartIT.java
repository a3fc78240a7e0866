package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.classroom.PushedSources.ask;
import static org.simsa.e2e.classroom.PushedSources.counter;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ClassMember;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;
import org.simsa.harness.WirePeer;

/** What outlasts a server, and what does not. These are slow, since each starts two servers. */
@Tag("external")
class ClassRestartIT {

    @Test
    void everythingIsBackAfterARestartAndNoChildOutlivesTheServer() throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", "off")
                .set("limit.wrong-keys", "3")
                .start()) {
            List<ClassMember> students = ClassMember.add(server, "ann", "bob", "cy");
            ClassMember ann = students.get(0);
            ann.push("race", counter("Race", "one")).orFail();
            ann.push("old", counter("Old", "one")).orFail();
            ann.request("POST", "projects/old/stop", "").orFail();
            assertThat(ask(server.client("p", "ann:Race"), "before")).isEqualTo("one 1");
            students.get(1)
                    .push("game", Manual.page("learn/pushing.md").example("java"))
                    .orFail();
            assertThat(ask(inRoom(server, "{}"), "step 3")).contains("\"data\":1");

            server.restart();
            assertThat(ann.await("projects", "\"live\"")).contains("\"module\":\"ann:Old\",\"state\":\"stopped\"");
            assertThat(ask(server.client("p", "ann:Race"), "after")).isEqualTo("one 2");
            assertThat(ann.get("log")).contains("got before");
            students.get(1).await("projects", "\"live\"");
            inRoom(server, "{\"runner\":3}");

            ClassMember guesser = new ClassMember(server, "", "class-guess");
            assertThat(Stream.of(guesser, guesser, guesser, guesser, students.get(2), ann))
                    .map(each -> each.request("GET", "me", "").status())
                    .containsExactly(401, 401, 401, 429, 429, 200);

            List<ProcessHandle> children =
                    ProcessHandle.of(server.pid()).orElseThrow().descendants().toList();
            ProcessHandle.of(server.pid()).orElseThrow().destroyForcibly();
            assertThat(children).isNotEmpty().allSatisfy(ClassRestartIT::awaitEnd);
        }
    }

    private static WirePeer inRoom(ServerProcess server, String steps) {
        int mid = WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), "bob:Race");
        WirePeer peer = server.openClientPort()
                .send("<CONNECT><NAME>runner</NAME><MID>" + mid + "</MID><ROOM>track</ROOM></CONNECT>");
        assertThat(peer.read()).contains("<ROOM>track</ROOM>");
        assertThat(peer.readMessage()).contains("\"steps\":" + steps);
        return peer;
    }

    @Test
    void aClassServesClientsOnEveryNodeAndTakesPushesOnItsOwn() {
        try (TestCluster cluster = new TestCluster(2, node -> node.shortLived().set("class.sandbox", "off"))) {
            ServerProcess own = cluster.nodes().get(1);
            ServerProcess other = cluster.nodes().get(0);
            ClassMember ann = ClassMember.add(own, "ann").get(0);
            ann.push("race", counter("Race", "one")).orFail();
            other.awaitOutput("Module ann:Race is up");
            assertThat(ask(other.client("p", "ann:Race"), "")).isEqualTo("one 1");
            assertThat(new ClassMember(other, "ann", ann.token())
                            .request("GET", "me", "")
                            .status())
                    .isEqualTo(404);
            assertThat(own.admin("class", "list").outOrFail()).contains("this node's alone");
        }
    }

    /** In a container, nothing may collect the status of an orphan. It then stays listed, without a command. */
    static void awaitEnd(ProcessHandle child) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
        while (child.isAlive() && child.info().command().isPresent()) {
            assertThat(deadline - System.nanoTime())
                    .as("the time left for " + child + " to end")
                    .isPositive();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }
}
