package org.simsa.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SignedFilesTest {
    private final UUID node = UUID.randomUUID();

    @TempDir
    Path source;

    @TempDir
    Path target;

    @Test
    void aFolderArrivesWithoutItsHiddenFiles() throws IOException {
        Path game = Files.createDirectories(source.resolve("game/rules")).getParent();
        Files.writeString(game.resolve("rules/Dice.java"), "six");
        Files.writeString(game.resolve(".hidden"), "no");
        Path copy = SignedFiles.unpack(SignedFiles.sign(SignedFiles.pack(game), "s", node), "s", node, target);
        assertThat(copy).isEqualTo(target.resolve("game"));
        assertThat(copy.resolve("rules/Dice.java")).hasContent("six");
        assertThat(copy.resolve(".hidden")).doesNotExist();
    }

    @Test
    void nothingIsWrittenWithoutTheRightSignature() throws IOException {
        byte[] packed = SignedFiles.pack(Files.writeString(source.resolve("Dice.java"), "six"));
        byte[] changed = SignedFiles.sign(packed, "s", node);
        changed[changed.length - 1]++;
        for (byte[] wrong : List.of(
                changed,
                new byte[3],
                SignedFiles.sign(packed, "t", node),
                SignedFiles.sign(packed, "s", UUID.randomUUID()))) {
            assertThatThrownBy(() -> SignedFiles.unpack(wrong, "s", node, target))
                    .hasMessageContaining("cluster.secret");
        }
        assertThatThrownBy(() -> SignedFiles.unpack(SignedFiles.sign(packed, "", node), "", node, target))
                .hasMessageContaining("cluster.secret");
        assertThat(target).isEmptyDirectory();
    }

    @Test
    void aFileOverTheLimitIsRefused() throws IOException {
        Path jar = Files.write(source.resolve("big.jar"), new byte[SignedFiles.MOST_BYTES + 1]);
        assertThatThrownBy(() -> SignedFiles.pack(jar)).hasMessageContaining("more than 32 MiB");
    }
}
