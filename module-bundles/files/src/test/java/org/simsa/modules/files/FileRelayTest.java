package org.simsa.modules.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

class FileRelayTest {
    private static final String CHUNK = "<data>1</data><base64>aGk=</base64>";

    private final TestServer server = new TestServer();
    private final TestModule files = server.deploy(FileRelay::new);
    private final TestClient ann = files.join("ann");
    private final TestClient bob = files.join("bob");

    @AfterEach
    void close() {
        server.close();
    }

    private void begin(int size) {
        ann.send("<offer>2</offer><name>a.txt</name><size>" + size + "</size>");
        bob.send("<accept>1</accept>");
    }

    @Test
    void aTransferEndsIfOneSideWentWhileTheModuleMoved() {
        FileRelay moved = new FileRelay();
        moved.restore(("1\n" + new Transfer(1, ann.id(), 99, 2).save()).getBytes(UTF_8));
        // With no transfers, the running version's snapshot adds nothing.
        files.swap(() -> moved);
        server.advance(Duration.ofMillis(1));
        assertThat(ann.received())
                .endsWith("<cancel>1</cancel><reason>the other side left</reason>", "<gone>99</gone>");
    }

    @Test
    void theManualsConversationHoldsWithASwapAtEveryStep() throws IOException {
        String manual = Files.readString(Path.of("../../docs/learn/files.md"));
        List<String> lines =
                manual.lines().filter(line -> line.matches("(ann|bob)[<>] .*")).toList();
        assertThat(lines).hasSizeGreaterThan(10);
        for (String line : lines) {
            TestClient client = line.startsWith("ann") ? ann : bob;
            if (line.charAt(3) == '>') {
                files.swap();
                client.send(line.substring(5));
            } else {
                assertThat(client.awaitMessage().text()).isEqualTo(line.substring(5));
            }
        }
    }

    @Test
    void theWindowIsEnforced() {
        begin(100);
        IntStream.range(0, 5).forEach(i -> ann.send(CHUNK));
        assertThat(bob.received())
                .endsWith(
                        CHUNK,
                        CHUNK,
                        CHUNK,
                        CHUNK,
                        "<cancel>1</cancel><reason>more than 4 chunks came without an ack</reason>");
    }

    @ParameterizedTest
    @CsvSource({
        "<data>1</data><base64>aGVsbG8=</base64>, more bytes came than were offered",
        "<data>1</data><base64>*</base64>, a chunk is not Base64",
        "<end>1</end>, the file ended 2 bytes short",
        "<done>1</done>, done came out of turn"
    })
    void aMistakeEndsTheTransferForBoth(String message, String reason) {
        begin(2);
        ann.send(message);
        String notice = "<cancel>1</cancel><reason>" + reason + "</reason>";
        assertThat(ann.received()).endsWith(notice);
        assertThat(bob.received()).endsWith(notice);
    }

    @Test
    void nothingFlowsBeforeConsentAndNobodyElseCanGiveIt() {
        ann.send("<offer>2</offer><name>../../a.txt</name><size>2</size>");
        TestClient cat = files.join("cat");
        cat.send("<accept>1</accept>");
        assertThat(cat.received()).endsWith("<error>you have no transfer 1</error>");
        ann.send(CHUNK);
        assertThat(bob.received()).doesNotContain(CHUNK).anyMatch(text -> text.contains("<name>.._.._a.txt</name>"));
    }

    @Test
    void leavingCancels() {
        begin(2);
        bob.leave();
        assertThat(ann.received()).endsWith("<cancel>1</cancel><reason>the other side left</reason>", "<gone>2</gone>");
    }

    @Test
    void offersAreLimited() {
        IntStream.range(0, 9).forEach(i -> ann.send("<offer>2</offer><size>1</size>"));
        assertThat(ann.received())
                .endsWith(
                        "<offered>8</offered>",
                        "<refused>2</refused><reason>a client may send 8 files at a time</reason>");
    }
}
