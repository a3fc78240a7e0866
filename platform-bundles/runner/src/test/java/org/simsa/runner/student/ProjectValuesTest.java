package org.simsa.runner.student;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.simsa.api.StoreException;
import org.simsa.spi.AdminException;

class ProjectValuesTest {
    /** In the format of release 1.1.0: the mark, the kind, a count, and each name and value after its length. */
    private static final byte[] OLD_COPY = HexFormat.of()
            .parseHex("53494d53" + "0007" + hex("store-1") + "00000003"
                    + "0009" + hex("race\nbest") + "00000002" + hex("42")
                    + "0009" + hex("race\n\u00e5\nb") + "00000000"
                    + "000c" + hex("race<kept>\nr") + "00000001" + hex("k"));

    /** What an entry of the module {@code race} takes besides its value, if its key is one letter. */
    private static final int ENTRY = 16 + "race\na".length();

    private final Queue<Runnable> saver = new ArrayDeque<>();
    private final List<byte[]> copies = new ArrayList<>();
    private long quota = 1000;
    private Runnable whileSaving = () -> {};
    private ProjectValues values = open(new byte[0]);

    @Test
    void writesBeforeASaveBeginsShareItAndCompleteWithIt() {
        List<CompletableFuture<Void>> writes = List.of(put("a", "1"), put("b", "2"), remove("a"), values.settled());
        assertThat(read(values, "b")).hasValue("2");
        assertThat(writes).noneMatch(CompletableFuture::isDone);

        save();
        assertThat(writes).allSatisfy(write -> assertThat(write).isCompleted());
        assertThat(copies).hasSize(1);
        assertThat(open(copies.get(0)).keys("race", "", "", 10)).containsExactly("b");
    }

    @Test
    void aWriteDuringASaveWaitsForTheNext() {
        List<CompletableFuture<Void>> during = new ArrayList<>();
        whileSaving = () -> during.add(put("b", "2"));
        CompletableFuture<Void> before = put("a", "1");
        saver.remove().run();
        whileSaving = () -> {};
        assertThat(before).isCompleted();
        assertThat(during.get(0)).isNotDone();
        assertThat(values.settled()).isNotDone();

        save();
        assertThat(during.get(0)).isCompleted();
        assertThat(copies)
                .extracting(copy -> read(open(copy), "b"))
                .containsExactly(Optional.empty(), Optional.of("2"));
    }

    @Test
    void aSaveThatFailsFailsItsWritesAndTheNextIsTried() {
        whileSaving = () -> {
            throw new AdminException("The disk is full.");
        };
        CompletableFuture<Void> failed = put("a", "1");
        save();
        assertFailed(failed, "The disk is full.");
        assertThat(values.settled()).isCompleted();

        whileSaving = () -> {};
        CompletableFuture<Void> next = put("b", "2");
        save();
        assertThat(next).isCompleted();
    }

    @Test
    void aWriteOverTheQuotaChangesNothing() {
        quota = ENTRY + 3;
        put("a", "123");
        assertFailed(put("a", "1234"), "The store is full: a project may store 25 bytes (class.store).");
        assertThat(put("b", "")).isCompletedExceptionally();

        save();
        assertThat(read(open(copies.get(0)), "a")).hasValue("123");
        assertThat(read(values, "b")).isEmpty();
    }

    @Test
    void replacingAndRemovingGiveTheRoomBack() {
        quota = ENTRY + 3;
        List<CompletableFuture<Void>> writes =
                List.of(put("a", "123"), put("a", "456"), remove("a"), remove("a"), put("b", "789"));
        save();

        assertThat(writes).allSatisfy(write -> assertThat(write).isCompleted());
        assertThat(put("c", "")).isCompletedExceptionally();
    }

    @Test
    void underALoweredQuotaNothingIsSavedUntilEnoughIsRemoved() {
        List.of("a", "b", "c").forEach(key -> put(key, "1"));
        save();
        quota = ENTRY + 1;
        values = open(copies.remove(0));

        assertThat(remove("a")).isCompletedExceptionally();
        assertThat(saver).isEmpty();
        remove("b");
        save();
        assertThat(open(copies.get(0)).keys("race", "", "", 10)).containsExactly("c");
    }

    @Test
    void aCopyOfTheFirstFormatIsReadAndWritten() {
        values = open(OLD_COPY);
        assertThat(read(values, "best")).hasValue("42");
        assertThat(read(values, "\u00e5\nb")).hasValue("");
        assertThat(values.get("race<kept>", "r").orElseThrow()).asString(UTF_8).isEqualTo("k");

        values.remove("race<kept>", "r");
        save();
        byte[] firstTwo = Arrays.copyOf(OLD_COPY, OLD_COPY.length - 19);
        assertThat(copies.get(0))
                .isEqualTo(ByteBuffer.wrap(firstTwo).putInt(13, 2).array());
    }

    @Test
    void aCopyThatIsCutShortIsDamaged() {
        for (int length = 1; length < OLD_COPY.length; length++) {
            assertDamaged(Arrays.copyOf(OLD_COPY, length));
        }
    }

    @Test
    void aCopyWithAWrongMarkKindNameOrLengthIsDamaged() {
        assertDamaged(oldCopy().putInt(0, 1).array());
        assertDamaged(oldCopy().put(12, (byte) '2').array());
        assertDamaged(oldCopy().put(23, (byte) ' ').array());
        assertDamaged(oldCopy().putInt(28, -1).array());
        assertDamaged(oldCopy().putInt(28, Integer.MAX_VALUE).array());
    }

    @Test
    void aCopyWithAWrongCountIsDamagedAndNotTakenForASmallerStore() {
        assertDamaged(oldCopy().putInt(13, -1).array());
        assertDamaged(oldCopy().putInt(13, 1).array());
    }

    private ProjectValues open(byte[] copy) {
        return new ProjectValues(copy, () -> quota, saver::add, saved -> {
            whileSaving.run();
            copies.add(saved);
        });
    }

    private void save() {
        while (!saver.isEmpty()) {
            saver.remove().run();
        }
    }

    private CompletableFuture<Void> put(String key, String value) {
        return values.put("race", key, value.getBytes(UTF_8)).toCompletableFuture();
    }

    private CompletableFuture<Void> remove(String key) {
        return values.remove("race", key).toCompletableFuture();
    }

    private void assertDamaged(byte[] copy) {
        assertThatThrownBy(() -> open(copy))
                .isInstanceOf(AdminException.class)
                .hasMessageStartingWith("The project's store is damaged");
    }

    private static void assertFailed(CompletableFuture<Void> write, String sentence) {
        assertThatThrownBy(() -> write.getNow(null))
                .cause()
                .isInstanceOf(StoreException.class)
                .hasMessage(sentence);
    }

    private static Optional<String> read(ProjectValues from, String key) {
        return from.get("race", key).map(bytes -> new String(bytes, UTF_8));
    }

    private static ByteBuffer oldCopy() {
        return ByteBuffer.wrap(OLD_COPY.clone());
    }

    private static String hex(String text) {
        return HexFormat.of().formatHex(text.getBytes(UTF_8));
    }
}
