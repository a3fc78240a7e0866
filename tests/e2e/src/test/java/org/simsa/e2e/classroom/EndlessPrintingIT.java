package org.simsa.e2e.classroom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.classroom.PushedSources.probe;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;

/** A loop that prints spends its time in the server's code and the log library's, but the line to mend is the student's. */
@Tag("external")
class EndlessPrintingIT {

    private static final Pattern PLACE = Pattern.compile("(?<= at )\\w+\\.java:\\d+");

    private static final List<String> LOOPS = List.of(
            "while (true) System.out.println(text);",
            "while (true) context.log().info(text);",
            "new Thread(() -> { while (true) System.out.println(text); }).start();",
            "new Thread(() -> { while (true) context.log().info(text); }).start();",
            "new Thread(() -> { while (true) new Exception().printStackTrace(); }).start();");

    @Test
    void theLogBlamesTheStudentsLine() {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", "off")
                .set("class.cpu", "5")
                .set("class.cpu-burst", "4s")
                .set("module.callback-time", "1s")
                .set("module.stuck-time", "3s")
                .start()) {
            List<ClassMember> students = ClassMember.add(
                    server,
                    IntStream.range(0, LOOPS.size()).mapToObj(i -> "s" + i).toArray(String[]::new));
            for (int i = 0; i < LOOPS.size(); i++) {
                students.get(i).push("probe", probe(LOOPS.get(i))).orFail();
                server.client("p" + i, "s" + i + ":Probe").sendMessage("again");
            }
            assertThat(students).allSatisfy(student -> {
                String log = student.await("log", "Your JVM");
                assertThat(PLACE.matcher(log.substring(log.indexOf("Your JVM")))
                                .results()
                                .map(MatchResult::group))
                        .as(student.name())
                        .containsOnly("Main.java:11");
            });
        }
    }
}
