package org.simsa.core.recording;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.settings.Settings;

class RecordingStoreTest {
    private static final int MEMORY = 256 * 1024;

    private final Settings settings = new Settings(Map.of("record.memory", MEMORY, "record.room-size", "16KiB"));
    private final RecordingStore store = new RecordingStore(() -> settings);
    private final List<String> lost = new ArrayList<>();

    private RecordingSink.Part begin(String module, String room, String lines) {
        RecordingSink.Part part =
                store.begin(new RecordingSink.PartStart(module, room, "code", 0), () -> lost.add(module + " " + room));
        byte[] bytes = ("replay {}\n" + lines).getBytes(UTF_8);
        part.append(bytes, 0, bytes.length, RecordingSink.Progress.DONE);
        return part;
    }

    @Test
    void theStudentWhoHoldsTheMostGivesWayHoweverManyModulesTheyName() {
        begin("ann:Game", "blue", "start\n");
        for (int i = 0; i < 2000; i++) {
            begin("ben:Game" + i % 50, "room" + i, "// " + "x".repeat(i) + "\n");
            assertThat(store.bytes()).isLessThanOrEqualTo(MEMORY);
        }

        assertThat(lost).isNotEmpty().allMatch(room -> room.startsWith("ben:"));
        assertThat(store.read("ANN:game", "Blue", false).orElseThrow()).contains("start");
    }

    @Test
    void theLastRoomsThatEndedAreKeptAndSoAreAllThatMayComeBack() {
        begin("Game", "crashed", "").end(false);
        IntStream.rangeClosed(0, RecordingStore.MOST_ENDED_ROOMS)
                .forEach(i -> begin("Game", "r" + i, "").end(true));

        assertThat(store.read("Game", "crashed", false)).isPresent();
        assertThat(store.read("Game", "r1", false)).isPresent();
        assertThatThrownBy(() -> store.read("Game", "r0", false))
                .hasMessageContaining("no recording of a room 'r0'. The latest are of: r20, r19");
    }

    @Property(tries = 30, seed = "1")
    void whateverAHostSendsStaysWithinTheLimitsAndReadsAsHarmlessLines(@ForAll long seed) {
        Random random = new Random(seed);
        List<RecordingSink.Part> parts = new ArrayList<>();
        for (int step = 0; step < 400; step++) {
            if (parts.isEmpty() || random.nextInt(6) == 0) {
                parts.add(begin("m" + random.nextInt(3), "r" + random.nextInt(30), ""));
            }
            RecordingSink.Part part = parts.get(random.nextInt(parts.size()));
            byte[] bytes = new byte[random.nextInt(20) == 0 ? 40_000 : 500];
            random.nextBytes(bytes);
            part.append(bytes, 0, bytes.length, RecordingSink.Progress.values()[random.nextInt(3)]);
            if (random.nextInt(5) == 0) {
                part.end(random.nextBoolean());
            }
            assertThat(store.bytes()).isBetween(0L, (long) MEMORY);
        }
        byte[] noise = new byte[5000];
        random.nextBytes(noise);
        System.arraycopy("replay {}\n".getBytes(UTF_8), 0, noise, 0, 10);
        RecordingPrinter.Text text =
                new RecordingPrinter.Text(new RecordingSink.PartStart("m", "r", "", random.nextInt()), noise, true);
        assertThat(RecordingPrinter.print(List.of(text, text), true, List.of()))
                .allMatch(line -> line.chars().noneMatch(Character::isISOControl));

        store.forget(module -> true);
        assertThat(store.bytes()).isZero();
    }
}
