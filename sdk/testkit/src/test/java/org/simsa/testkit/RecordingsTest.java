package org.simsa.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Alarm;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.api.SimsaModule;
import org.simsa.api.StoreException;
import org.simsa.api.TypedModule;
import org.simsa.core.recording.RecordingStore;

/** What a recording holds, what it says that it cannot hold, and where its replay on edited code stops. */
class RecordingsTest {
    public abstract static class Tally implements TypedModule {
        @Shared
        int count;

        @Keep
        List<String> hoard = new ArrayList<>();

        ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
        }

        /** What an edit changes, on the third move alone. */
        void third(Client from) {}

        @On
        int move(Client from, int number) {
            count = number;
            if (number == 3) {
                third(from);
            }
            return number;
        }

        @Alarm
        void ring() {}

        @On
        boolean thread(Client from) {
            new Thread(() -> from.send("from afar")).start();
            return new SecureRandom().nextBoolean();
        }

        @On
        int hoard(Client from, int bytes) {
            return hoard.add("x".repeat(bytes)) ? 1 : 0;
        }

        @On
        String read(Client from) {
            try {
                return context.store().get("key").orElse("none");
            } catch (StoreException failure) {
                return failure.getMessage();
            }
        }
    }

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class Original extends Tally {}

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class OtherState extends Tally {
        @Override
        void third(Client from) {
            count = -1;
        }
    }

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class OneMorePayload extends Tally {
        @Override
        void third(Client from) {
            from.send("extra");
        }
    }

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class OneMoreWrite extends Tally {
        @Override
        void third(Client from) {
            context.store().put("key", "3");
        }
    }

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class OneMoreAlarm extends Tally {
        @Override
        void third(Client from) {
            context.alarm("ring", Duration.ofDays(1));
        }
    }

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class Counted extends Tally {
        static final List<String> CONSTANT = new ArrayList<>(List.of("a"));
        static final int[] THIRDS = {0};

        @Override
        void third(Client from) {
            THIRDS[0]++;
        }
    }

    @ModuleInfo(name = "Tally")
    @Rooms(size = 2)
    public static class Shrunk extends Tally {
        Set<Integer> hand = new HashSet<>();

        @On
        List<Integer> deal(Client from) {
            if (hand.isEmpty()) {
                IntStream.range(0, 52).forEach(hand::add);
                hand.retainAll(List.of(3, 17, 40));
            }
            return List.copyOf(hand);
        }
    }

    /** Patches wait, so the changes of many moves travel in one. */
    private final RecordingServer server = new RecordingServer(
            Map.of("record.room-size", "32KiB", "record.memory", "256KiB", "module.patch-time", "1h"));

    @AfterEach
    void stop() {
        server.close();
    }

    private RecordingServer.Guest join(String room) {
        return server.new Guest("Tally", "ann" + room, room, "", false);
    }

    private static void move(RecordingServer.Guest guest, int moves) throws InterruptedException {
        IntStream.rangeClosed(1, moves).forEach(number -> guest.send("move " + number));
        guest.await("\"data\":" + moves + "}");
    }

    @ParameterizedTest
    @ValueSource(classes = {OtherState.class, OneMorePayload.class, OneMoreWrite.class, OneMoreAlarm.class})
    void editedCodeStopsAtTheMoveThatDiffers(Class<? extends SimsaModule> edited) throws InterruptedException {
        server.deploy(Original.class);
        move(join("a"), 5);
        String recording = server.recording("Tally", "a");
        List<String> lines = recording.lines().toList();

        assertThat(RecordingServer.failuresOf(Original.class, recording)).isEmpty();
        assertThat(Integer.valueOf(
                        RecordingServer.failuresOf(edited, recording).get(0).replaceFirst("(?s).*? c:(\\d+):.*", "$1")))
                .isBetween(lines.indexOf("anna> move 3") + 1, lines.indexOf("anna> move 4"));
    }

    @Test
    void oneThatIsCutDownByHandStillRuns() throws InterruptedException {
        server.deploy(Original.class);
        move(join("a"), 5);
        String cut = server.recording("Tally", "a")
                .replace("expect everything", "")
                .replaceAll("anna> move [24]\n(  .*\n)*", "")
                .replace("\nend", "\nbob joins\nbob> move 9\nwait 1s\nanna sees {\"count\": 9}");

        assertThat(cut).contains("move 3", "bob joins").doesNotContain("move 2");
        assertThat(RecordingServer.failuresOf(Original.class, cut)).isEmpty();
    }

    @Test
    void aLongMatchStartsFromACheckpointAndManyRoomsStayWithinTheMemory() throws InterruptedException {
        server.deploy(Original.class);
        List<RecordingServer.Guest> guests =
                IntStream.range(0, 20).mapToObj(room -> join("r" + room)).toList();
        for (RecordingServer.Guest guest : guests) {
            move(guest, 2000);
        }

        assertThat(((RecordingStore) server.core.recordings()).bytes()).isLessThanOrEqualTo(256 * 1024);
        String recording = server.recording("Tally", "r19");
        assertThat(recording)
                .contains("from a checkpoint")
                .doesNotContain("> move 5\n")
                .hasSizeLessThan(64 * 1024);
        assertThat(RecordingServer.failuresOf(Original.class, recording)).isEmpty();
        assertThat(RecordingServer.failuresOf(Original.class, server.recording("Tally", "r0")))
                .isEmpty();
    }

    @Test
    void aCheckpointKeepsTheOrderOfAHashSetThatWasOnceLarger() throws InterruptedException {
        server.deploy(Shrunk.class);
        RecordingServer.Guest ann = join("a");
        ann.send("deal");
        move(ann, 2000);
        ann.send("deal");
        ann.await("[3,17,40]");
        String recording = server.recording("Tally", "a");

        assertThat(recording).contains("from a checkpoint").containsOnlyOnce("gets [3,17,40]");
        assertThat(RecordingServer.failuresOf(Shrunk.class, recording)).isEmpty();
    }

    @Test
    void fieldsThatAreTooLargeForACheckpointEndItWithTheReason() throws InterruptedException {
        server.deploy(Original.class);
        RecordingServer.Guest ann = join("a");
        ann.send("hoard 20000");
        move(ann, 900);
        String recording = server.recording("Tally", "a");

        assertThat(recording)
                .contains("> hoard", "its fields take more than 8 KiB")
                .doesNotContain("move 900");
        assertThat(RecordingServer.failuresOf(Original.class, recording)).isEmpty();
    }

    @Test
    void aMessageLargerThanAWholeRecordingIsLeftOutAndItGoesOn() throws InterruptedException {
        server.deploy(Original.class);
        RecordingServer.Guest ann = join("a");
        ann.send("move 77");
        ann.send("move " + " ".repeat(200_000) + "78");
        move(ann, 2);
        String recording = server.recording("Tally", "a");

        assertThat(recording).contains("move 77", "from a checkpoint", "move 2").hasSizeLessThan(10_000);
        assertThat(RecordingServer.failuresOf(Original.class, recording)).isEmpty();
    }

    @Test
    void whatCannotBeReplayedIsSaidWithItsPlace() throws InterruptedException {
        server.deploy(Counted.class);
        RecordingServer.Guest ann = join("a");
        ann.send("thread");
        ann.await("from afar");
        move(ann, 1);

        assertThat(server.recording("Tally", "a"))
                .containsPattern(
                        "warning The module uses a thread of its own at RecordingsTest.java:\\d+, which cannot be replayed")
                .contains("warning The module uses SecureRandom", "warning The module sends from a thread")
                .doesNotContain("static field");
        move(join("b"), 3);
        assertThat(server.recording("Tally", "a")).contains("warning The rooms share the static field THIRDS");
    }

    @Test
    void whatTheStoreHasAnsweredReplaysEvenIfItWasAFailure() throws InterruptedException {
        server.deploy(Original.class);
        BreakableValues values = new BreakableValues();
        values.put("tally", "key", "from elsewhere".getBytes(UTF_8));
        server.core.storage().provide(values);
        RecordingServer.Guest ann = join("a");
        ann.send("read");
        ann.await("from elsewhere");
        values.setBroken(true);
        ann.send("read");
        ann.await("has broken the store");
        values.setBroken(false);

        assertThat(RecordingServer.failuresOf(Original.class, server.recording("Tally", "a")))
                .isEmpty();
    }

    @Test
    void aRecordingDoesNotKeepAReplacedVersionInMemory() throws InterruptedException {
        WeakReference<ClassLoader> first =
                new WeakReference<>(server.deploy(Original.class).getClassLoader());
        RecordingServer.Guest ann = join("a");
        move(ann, 1);
        server.deploy(Original.class);
        move(ann, 2);

        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(20);
        while (first.get() != null && System.nanoTime() < end) {
            System.gc();
        }
        assertThat(first.get()).isNull();
        assertThat(server.recording("Tally", "a")).contains("after a swap");
    }

    @Test
    void theSettingStartsAndEndsItInTheMiddleOfAMatch() throws InterruptedException {
        server.set("record.modules", "Other");
        server.deploy(Original.class);
        RecordingServer.Guest ann = join("a");
        move(ann, 1);
        assertThat(server.core.recordings().read("Tally", "a", false)).isEmpty();

        server.set("record.modules", "Other, tally");
        move(ann, 2);
        server.set("record.modules", "");
        move(ann, 4);

        String recording = server.recording("Tally", "a");
        assertThat(recording).contains("// count = 1", "move 2").doesNotContain("move 3");
        assertThat(RecordingServer.failuresOf(Original.class, recording)).isEmpty();
    }
}
