package org.simsa.e2e.classroom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.Crowd;
import org.simsa.harness.ClassMember;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The class API's costliest input, under a small heap. */
@Tag("external")
class ClassMemoryIT {
    private static final byte[] SOURCE = """
            package big;
            import org.simsa.api.*;
            @ModuleInfo(name = "Big") public class Main implements SimsaModule {
              public void onMessage(Client from, Message message) {}
            }""".getBytes(UTF_8);

    private final Crowd crowd = new Crowd(ServerProcess.builder());
    private final List<ClassMember> students = ClassMember.add(crowd.server(), "ann", "bob", "cy");

    @AfterEach
    void theServerIsWell() throws IOException {
        crowd.close();
    }

    @Test
    void denseJsonIsRefusedWithAndWithoutAToken() throws Exception {
        String dense = "{\"files\":[" + "{},".repeat(2_600_000) + "{}]}";
        assertThat(Crowd.atOnce(12, number -> students.get(number % 3).request("PUT", "projects/big", dense)))
                .allMatch(reply -> reply.status() == 400 && reply.body().contains("holds no file"));
        assertThat(students.get(0)
                        .request("POST", "projects/big/rollback", dense)
                        .status())
                .isEqualTo(413);

        ClassMember stranger = new ClassMember(crowd.server(), "stranger", "wrong");
        String body = dense.substring(0, 1_000_000);
        assertThat(Crowd.atOnce(
                        50,
                        number -> stranger.request("PUT", "projects/big", body).status()))
                .containsOnly(401);
        assertThat(stranger.request("PUT", "projects/big", dense).status()).isEqualTo(401);
    }

    @Test
    void everyPushOfAWholeClassIsAnswered() throws Exception {
        List<ClassMember> all = ClassMember.add(
                crowd.server(), IntStream.range(0, 200).mapToObj(n -> "s" + n).toArray(String[]::new));
        // It does not compile, so no student's JVM starts.
        String body = "{\"files\":{\"Main.java\":\"class {\",\"a.txt\":\"" + "x".repeat(65_000) + "\"}}";
        assertThat(Crowd.atOnce(600, number -> all.get(number % 200).request("PUT", "projects/p", body)))
                .allMatch(reply -> reply.status() == 422 || reply.body().contains("The server is busy"));
        // A failing project would count as a problem of the server's.
        all.forEach(student -> student.request("DELETE", "projects/p", ""));
    }

    @Test
    void aTokenThatIsUsedTooFastIsToldWhenToComeBack() throws IOException {
        String request = "DELETE /class/projects/none HTTP/1.1\r\nAuthorization: Bearer "
                + students.get(0).token() + "\r\n\r\n";
        try (WirePeer peer = WirePeer.open(crowd.server().port(ServerProcess.HTTP_PORT))) {
            peer.send(request.repeat(100)).socket().shutdownOutput();
            assertThat(new String(peer.socket().getInputStream().readAllBytes(), UTF_8))
                    .contains("HTTP/1.1 429", "Retry-After: 5");
        }
    }

    @Test
    void aPushThatStallsGivesUpItsTurn() throws IOException {
        try (Socket stalled =
                new Socket(InetAddress.getLoopbackAddress(), crowd.server().port(ServerProcess.HTTP_PORT))) {
            stalled.setSoTimeout(30_000);
            String head = "PUT /class/projects/big HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 8000000\r\n"
                    + "Authorization: Bearer " + students.get(0).token() + "\r\n\r\n";
            stalled.getOutputStream().write(head.getBytes(UTF_8));
            assertThat(new String(stalled.getInputStream().readNBytes(25), UTF_8))
                    .contains("100 Continue");
            assertThat(students.get(1).request("GET", "projects/none", "").status())
                    .isEqualTo(404);
            assertThat(new String(stalled.getInputStream().readAllBytes(), UTF_8))
                    .contains("408", "bytes a second");
        }
    }

    @Test
    void aJarsPageIsServedOnlyIfItUnpacksToLittleEnough() throws Exception {
        byte[] jar = new JarBuilder(new String(SOURCE, UTF_8))
                .file("simsa-page/index.html", new byte[4_000_000])
                .file("simsa-page/huge.html", new byte[12_000_000])
                .bytes();
        String row = students.get(0).push("big", Map.of("big.jar", jar)).orFail();
        String page = row.replaceAll(".*\"page\":\"\\.\\.([^\"]*)\".*", "$1");
        assertThat(crowd.server().httpStatus(page)).isEqualTo(200);
        assertThat(Crowd.atOnce(12, number -> crowd.server().httpStatus(page + "huge.html")))
                .containsOnly(404);
    }

    @Test
    void aSmallJarWhoseLibraryUnpacksToMoreThanTheHeapCanTakeIsRefused() throws Exception {
        byte[] jar = new JarBuilder(new String(SOURCE, UTF_8))
                .file("SIMSA-INF/lib/0.jar", new byte[60_000_000])
                .bytes();
        assertThat(Crowd.atOnce(3, number -> students.get(number).push("big", Map.of("big.jar", jar))))
                .allMatch(reply -> reply.status() == 422 && reply.body().contains("MiB with its libraries"));
        students.forEach(
                student -> student.request("DELETE", "projects/big", "").orFail());
    }

    @Test
    void largePushesAndTheirDownloadsTakeTurns() throws Exception {
        byte[] picture = new byte[3_900_000];
        new Random(1).nextBytes(picture);
        assertThat(Crowd.atOnce(
                        12,
                        number -> students.get(number % 3)
                                .push("big", Map.of("Main.java", SOURCE, "picture.png", picture))))
                .allMatch(reply -> reply.status() == 200);

        // As text, each of these bytes would take six in JSON.
        Arrays.fill(picture, (byte) 1);
        ClassMember ann = students.get(0);
        ann.push("big", Map.of("Main.java", SOURCE, "picture.png", picture)).orFail();
        assertThat(Crowd.atOnce(12, number -> ann.get("projects/big").length()))
                .allMatch(length -> length > 5_200_000 && length < 5_300_000);
    }
}
