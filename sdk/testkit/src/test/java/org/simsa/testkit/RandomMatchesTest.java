package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.api.SimsaModule;
import org.simsa.spi.DisconnectReason;

/**
 * Plays random matches in real time, with clients that wait for nothing, and replays each room's recording. The seed fixes what the
 * clients do; the threads' timing differs each time. {@code -Dsimsa.seeds=500} plays more, and {@code -Dsimsa.seed=7} one.
 */
class RandomMatchesTest {
    private static final List<Class<? extends SimsaModule>> GAMES = List.of(
            RecordedModules.WithoutRooms.class,
            RecordedModules.WithRooms.class,
            RecordedModules.WithViews.class,
            RecordedModules.WithAll.class);
    private static final List<String> NAMES = List.of(
            "ann",
            "Ann Lee",
            "everyone",
            "wait",
            "module",
            "#1",
            "\"q\"",
            "Zoë",
            "a,b",
            "with",
            "bob",
            "cy",
            "di",
            "ed");
    private static final List<String> MESSAGES = List.of(
            "play",
            "play",
            "{\"type\":\"play\",\"id\":7}",
            "clocks",
            "score",
            "later",
            "tick",
            "ask",
            "binary",
            "crash",
            "lock",
            "say  two\nlines ... ",
            "say \" spaced \"",
            "say é\u202e",
            "say {\"type\":\"state\"}",
            "",
            "{",
            "?");

    static IntStream seeds() {
        Integer only = Integer.getInteger("simsa.seed");
        return only == null ? IntStream.range(0, Integer.getInteger("simsa.seeds", 8)) : IntStream.of(only);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachRecordingReplaysExactly(int seed) throws IOException {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Class<? extends SimsaModule> game = GAMES.get(seed % GAMES.size());
        List<String> rooms = game == RecordedModules.WithoutRooms.class ? List.of("") : List.of("blue", "the red one");
        Map<String, String> settings = Map.of(
                "module.Game.password",
                "x y",
                "module.patch-time",
                random.nextInt(3) * 5 + "ms",
                "record.room-size",
                seed / GAMES.size() % 2 == 0 ? "1MiB" : "24KiB");
        List<String> recordings = new ArrayList<>();
        try (RecordingServer server = new RecordingServer(settings)) {
            for (int life = 0; life < 2; life++) {
                server.deploy(RecordedModules.Oracle.class);
                server.deploy(game);
                play(server, game, rooms, random);
                server.stop();
                rooms.forEach(room -> recordings.add(server.recording("Game", room)));
                server.start();
            }
        }

        for (String recording : recordings) {
            List<String> failures = RecordingServer.failuresOf(game, recording);
            if (!failures.isEmpty()) {
                Files.writeString(Path.of("target", "seed-" + seed + ".check"), recording);
            }
            assertThat(failures)
                    .as("seed %d, whose recording is in target/", seed)
                    .isEmpty();
            assertThat(recording).doesNotContain("theSecretOfPlayer", "\nwarning");
        }
        assertThat(String.join("", recordings)).contains("> play", " sees ", "\ntimer ");
    }

    private static void play(
            RecordingServer server, Class<? extends SimsaModule> game, List<String> rooms, Random random) {
        List<RecordingServer.Guest> guests = new ArrayList<>();
        for (int step = 0; step < 500; step++) {
            int choice = random.nextInt(100);
            if (step < 8 || choice < 10) {
                String options = step > 2 && random.nextInt(5) == 0 ? "{\n" : "{\"password\": \"x y\"}";
                guests.add(server
                .new Guest(
                        "Game",
                        pick(NAMES, random),
                        rooms.get(step % rooms.size()),
                        options,
                        step > 2 && random.nextInt(6) == 0));
                continue;
            }
            RecordingServer.Guest guest = guests.get(guests.size() - 1 - random.nextInt(Math.min(guests.size(), 16)));
            boolean away = random.nextBoolean();
            if (choice < 14) {
                guest.with(session -> session.close(away ? DisconnectReason.PEER_CLOSED : DisconnectReason.QUIT));
            } else if (choice < 18) {
                guest.with(session -> session.setAway(away));
            } else if (choice < 19 && away) {
                server.deploy(game);
            } else if (choice < 20) {
                guest.send("kick");
            } else if (choice < 32) {
                // Time is an input here: timers, alarms and the ends of holds are to fall between the messages.
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(6)));
            } else {
                guest.send(pick(MESSAGES, random));
            }
        }
    }

    private static String pick(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
