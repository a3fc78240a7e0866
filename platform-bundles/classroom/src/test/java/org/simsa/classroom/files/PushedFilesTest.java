package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.simsa.forms.Json;

class PushedFilesTest {

    private static PushedFiles push(Map<String, Object> body, long mostBytes) {
        return PushJson.read(Json.write(body).getBytes(UTF_8), mostBytes);
    }

    private static PushedFiles files(String path, String text) {
        return push(Map.of("files", Map.of(path, text)), 1 << 20);
    }

    @Property(seed = "20", tries = 2000)
    void noPathThatIsTakenLeavesItsFolder(@ForAll("pieces") List<String> pieces) {
        String path = String.join("", pieces);
        try {
            files(path, "text");
        } catch (ClassFailure refused) {
            assertThat(refused.status()).isEqualTo(400);
            return;
        }
        Path folder = Path.of("folder").toAbsolutePath();
        assertThat(folder.resolve(path).normalize()).startsWithRaw(folder).isNotEqualTo(folder);
        assertThat(path).doesNotContain("\\", ":").doesNotMatch("(.*/)?nul(/.*)?");
    }

    @Provide
    Arbitrary<List<String>> pieces() {
        return Arbitraries.of("a", "b", "/", "/", ".", "..", "\\", "C:", " ", "nul", "\0")
                .list()
                .ofMaxSize(6);
    }

    @Test
    void pathsThatWouldOverwriteEachOtherAreRefused() {
        assertThatThrownBy(() -> push(Map.of("files", Map.of("a", "", "A", "")), 9))
                .hasMessageContaining("letter case");
        assertThatThrownBy(() -> push(Map.of("files", Map.of("a", "", "a.b", "", "a/b", "")), 9))
                .hasMessageContaining("a file and a folder");
    }

    @Property(seed = "20")
    void aDamagedPushIsRefusedOrComesBackFromItsJson(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder body =
                new StringBuilder("{\"files\":{\"a/B.java\":\"b\",\"c\":\"\"},\"binary\":{\"d\":\"AP8=\"}}");
        List<String> pieces = List.of("", "\"", "/", ".", "=", "A", "\\ud800", "\\u0000", "\":1,\"", "\":{},\"", "[");
        for (int i = random.nextInt(3); i >= 0; i--) {
            int at = random.nextInt(body.length());
            body.replace(at, at + random.nextInt(2), pieces.get(random.nextInt(pieces.size())));
        }
        PushedFiles files;
        try {
            files = PushJson.read(body.toString().getBytes(UTF_8), 8);
        } catch (ClassFailure refused) {
            assertThat(refused.status()).isIn(400, 413);
            return;
        }
        assertThat(PushJson.read(PushJson.write(files, 1), 8).isSameAs(files)).isTrue();
    }

    @Property(seed = "20")
    void aDamagedZipIsNoticedOrHasTheSameContent(@ForAll long seed) throws IOException {
        PushedFiles files = push(Map.of("files", Map.of("a", "one", "b", "two", "c", "three")), 99);
        byte[] zip = files.toZip();
        Random random = new Random(seed);
        zip[random.nextInt(zip.length)] ^= (byte) (1 + random.nextInt(255));
        PushedFiles read;
        try {
            read = PushedFiles.fromZip(zip);
        } catch (IOException noticed) {
            return;
        }
        assertThat(read.byPath().values())
                .map(bytes -> new String(bytes, UTF_8))
                .containsExactlyInAnyOrder("one", "two", "three");
    }
}
