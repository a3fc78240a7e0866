package org.simsa.runner.student;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.simsa.api.StoreException;
import org.simsa.spi.AdminException;
import org.simsa.spi.routing.KeyValues;

class ProjectValuesTest {
    /** What an entry of the module {@code race} takes besides its value, if its key is one letter. */
    private static final int ENTRY = 16 + "race\na".length();

    private final Queue<Runnable> saver = new ArrayDeque<>();
    private final Map<String, byte[]> database = new TreeMap<>();
    private final List<Integer> saves = new ArrayList<>();
    private long quota = 1000;
    private Runnable whileSaving = () -> {};
    private ProjectValues values = open();

    @Test
    void writesBeforeASaveBeginsShareItAndCompleteWithIt() {
        List<CompletableFuture<?>> writes = List.of(put("a", "1"), put("b", "2"), remove("a"), values.settled());
        assertThat(read("race", "b")).hasValue("2");
        assertThat(writes).noneMatch(CompletableFuture::isDone);

        save();
        assertThat(writes).allSatisfy(write -> assertThat(write).isCompleted());
        assertThat(saves).hasSize(1);
        assertThat(database).containsOnlyKeys("race\nb");
    }

    @Test
    void aWriteDuringASaveWaitsForTheNextWhichHoldsOnlyThatChange() {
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
        assertThat(saves).containsExactly(1, 1);
    }

    @Test
    void aSaveThatFailsFailsItsWritesAndIsTriedAgain() {
        whileSaving = () -> {
            throw new AdminException("The disk is full.");
        };
        CompletableFuture<Void> failed = put("a", "1");
        CompletableFuture<Boolean> settled = values.settled();
        save();
        assertFailed(failed, "The disk is full.");
        assertThat(settled).isCompletedWithValue(false);

        whileSaving = () -> {};
        settled = values.settled();
        save();
        assertThat(settled).isCompletedWithValue(true);
        assertThat(database).containsOnlyKeys("race\na");
    }

    @Test
    void manyChangesGoInPartsThatTheServerTakes() {
        quota = 1 << 20;
        IntStream.range(0, 4500).forEach(i -> put("key" + i, "1"));
        save();
        assertThat(saves).containsExactly(2000, 2000, 500);
    }

    @Test
    void aWriteOverTheQuotaChangesNothing() {
        quota = ENTRY + 3;
        put("a", "123");
        assertFailed(put("a", "1234"), "The store is full: a project may store 25 bytes (class.store).");
        assertThat(put("b", "")).isCompletedExceptionally();
        save();
        values = open();
        assertThat(read("race", "a")).hasValue("123");
        assertThat(read("race", "b")).isEmpty();
    }

    @Test
    void underALoweredQuotaValuesCanStillBeRemoved() {
        List.of("a", "b", "c").forEach(key -> put(key, "1"));
        save();
        quota = ENTRY + 1;
        values = open();
        assertThat(put("d", "1")).isCompletedExceptionally();
        remove("a");
        save();
        assertThat(database).containsOnlyKeys("race\nb", "race\nc");
    }

    @Test
    void aRenamedModuleHasItsStoreAndItsFormerKeptFieldsGiveWayOnlyWhenItHasStarted() {
        put("a", "1");
        values.put("race<kept>", "r", new byte[900]);
        values.use("sprint", "race");
        assertThat(read("sprint", "a")).hasValue("1");
        assertThat(values.put("sprint", "b", new byte[500]).toCompletableFuture())
                .isCompletedExceptionally();

        values.useOnly(List.of("sprint"));
        assertThat(values.put("sprint", "b", new byte[2000]).toCompletableFuture())
                .isCompletedExceptionally();
        save();
        assertThat(database).containsKey("race<kept>\nr");

        values.put("sprint", "b", new byte[500]);
        save();
        assertThat(database).containsOnlyKeys("race\na", "race\nb");
    }

    @Property(seed = "28", tries = 200)
    void theDatabaseEndsUpWithWhatTheModuleReadsWhicheverSavesFail(@ForAll long seed) {
        Random random = new Random(seed);
        database.clear();
        quota = 5 * ENTRY;
        values = open();
        whileSaving = () -> {
            if (random.nextInt(3) == 0) {
                put("a", "during");
            }
            if (random.nextInt(3) == 0) {
                throw new AdminException("The database is down.");
            }
        };
        for (int step = 0; step < 60; step++) {
            String key = "abcdef".substring(random.nextInt(6)).substring(0, 1);
            switch (random.nextInt(4)) {
                case 0 -> remove(key);
                case 1 -> Optional.ofNullable(saver.poll()).ifPresent(Runnable::run);
                default -> put(key, "" + step);
            }
        }
        whileSaving = () -> {};
        values.settled();
        save();
        Map<String, byte[]> read = new TreeMap<>();
        values.keys("race", "", "", 10)
                .forEach(key -> read.put("race\n" + key, values.get("race", key).orElseThrow()));
        assertThat(database).containsExactlyEntriesOf(read);
    }

    private CompletableFuture<Void> applyBoth(String value) {
        List<KeyValues.Value> both = Stream.of("a", "b")
                .map(key -> new KeyValues.Value("race", key, Optional.of(value.getBytes(UTF_8))))
                .toList();
        return values.apply(both, List.of()).toCompletableFuture();
    }

    @Test
    void writesThatGoTogetherAreOneSaveAndLeaveNoTraceIfThatFails() {
        quota = 100 * ENTRY;
        applyBoth("first");
        save();
        whileSaving = () -> {
            throw new AdminException("The database is down.");
        };

        CompletableFuture<Void> failed = applyBoth("second");
        save();
        whileSaving = () -> {};
        values.settled();
        save();

        assertFailed(failed, "The database is down.");
        assertThat(saves).containsExactly(2);
        assertThat(List.of(read("race", "a"), read("race", "b"))).containsOnly(Optional.of("first"));
    }

    @Test
    void writesThatGoTogetherFitTheQuotaWhollyOrNotAtAll() {
        quota = ENTRY;

        CompletableFuture<Void> failed = applyBoth("x");
        save();

        assertThat(failed).isCompletedExceptionally();
        assertThat(database).isEmpty();
        assertThat(read("race", "a")).isEmpty();
    }

    private ProjectValues open() {
        ProjectValues opened = new ProjectValues(database, () -> quota, saver::add, (written, removed, wakeMillis) -> {
            whileSaving.run();
            database.putAll(written);
            removed.forEach(database::remove);
            saves.add(written.size() + removed.size());
        });
        opened.use("race");
        return opened;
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

    private static void assertFailed(CompletableFuture<Void> write, String sentence) {
        assertThatThrownBy(() -> write.getNow(null))
                .cause()
                .isInstanceOf(StoreException.class)
                .hasMessage(sentence);
    }

    private Optional<String> read(String module, String key) {
        return values.get(module, key).map(bytes -> new String(bytes, UTF_8));
    }
}
