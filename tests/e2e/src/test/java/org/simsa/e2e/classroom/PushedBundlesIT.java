package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.e2e.classroom.PushedSources.ask;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.contract.ContractModules;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Declarative Services between a student's projects. The contract runs the same two bundles in {@code deploy/}. */
@Tag("external")
class PushedBundlesIT {
    private static final Map<String, byte[]> GREETER = Map.of("greeter.jar", ContractModules.greeter());

    private static ServerProcess server;
    private static List<ClassMember> students;

    @BeforeAll
    static void start() {
        server =
                ServerProcess.builder().shortLived().set("class.sandbox", "off").start();
        students = ClassMember.add(server, "ann", "ben", "cy");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static void pushSpeaker(ClassMember student, String greeting) {
        student.push("speaker", Map.of("speaker.jar", ContractModules.speaker(greeting)))
                .orFail();
    }

    private static WirePeer greeted(ClassMember student) {
        return await().atMost(Duration.ofSeconds(30))
                .ignoreExceptions()
                .until(
                        () -> server.client("p" + System.nanoTime(), student.name() + ":Greeter"),
                        peer -> peer.id() > 0);
    }

    @Test
    void aServiceIsFollowedThroughANewVersionAndARestart() {
        ClassMember ann = students.get(0);
        pushSpeaker(ann, "hello");
        ann.push("greeter", GREETER).orFail();
        WirePeer client = greeted(ann);
        assertThat(ask(client, "")).isEqualTo("hello 1");

        pushSpeaker(ann, "ahoy");
        String answer =
                await().atMost(Duration.ofSeconds(30)).until(() -> ask(client, ""), text -> text.startsWith("ahoy "));
        int count = Integer.parseInt(answer.substring("ahoy ".length()));
        assertThat(count).isGreaterThan(1);

        server.restart();
        assertThat(ask(greeted(ann), "")).isEqualTo("ahoy " + (count + 1));
    }

    @Test
    void aBundleWaitsForItsOwnStudentsServiceAndSeesNoOthers() {
        ClassMember ben = students.get(1);
        pushSpeaker(students.get(2), "from cy");
        assertThat(ben.push("greeter", GREETER).body()).contains("words").doesNotContain("\"live\"");

        pushSpeaker(ben, "from ben");
        assertThat(ask(greeted(ben), "")).isEqualTo("from ben 1");
    }
}
