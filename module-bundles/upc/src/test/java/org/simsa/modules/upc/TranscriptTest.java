package org.simsa.modules.upc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.UpcMessageId;

/** Plays the conversations under {@code transcripts/}, and checks that they cover the protocol. */
class TranscriptTest {
    private static final Path FOLDER = Path.of("src/test/resources/transcripts");

    private static final String CLASSIC_REQUESTS =
            "1 2 3 4 5 10 11 12 13 14 18 19 21 24 25 26 27 55 57 58 61 64 65 67 69 70 71 83 86 91 92 93 94 95 96 97 98 99 100";
    private static final String CLASSIC_NEWS =
            "6 7 8 9 29 34 36 37 38 39 40 44 50 54 59 62 63 66 79 81 84 85 88 89 90 101 102 103 104 111 112 113 114 117 118 119 120";

    static List<String> transcripts() throws IOException {
        try (Stream<Path> files = Files.list(FOLDER)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("transcripts")
    void playsAsWritten(String name) throws IOException {
        play(name, false);
    }

    @ParameterizedTest
    @MethodSource("transcripts")
    void playsTheSameWithAHotSwapAfterEveryStep(String name) throws IOException {
        play(name, true);
    }

    private static void play(String name, boolean swapping) throws IOException {
        List<String> expected = Files.readAllLines(FOLDER.resolve(name));
        try (TranscriptPlayer stage = new TranscriptPlayer()) {
            List<String> played = stage.play(expected, swapping);
            Files.write(Path.of("target", (swapping ? "swapped-" : "played-") + name), played);
            assertThat(played).containsExactlyElementsOf(expected);
        }
    }

    @Test
    void coverEveryMessageOfTheSpecification() throws IOException {
        String classic = text("classic-");
        assertThat(CLASSIC_REQUESTS.split(" "))
                .allSatisfy(id -> assertThat(classic).containsPattern(" > u" + id + "\\b"));
        assertThat(CLASSIC_NEWS.split(" ")).allSatisfy(id -> assertThat(classic).containsPattern(" < u" + id + "\\b"));
    }

    @Test
    void coverEveryMessageAndStatusThatTheModuleKnows() throws IOException {
        String all = text("");
        assertThat(EnumSet.complementOf(EnumSet.of(UpcMessageId.UNKNOWN)))
                .allSatisfy(kind -> assertThat(all).containsPattern(" [<>] " + kind.id() + "\\b"));
        assertThat(Status.values()).allSatisfy(status -> assertThat(all).containsPattern("[ ;]" + status + "\n"));
    }

    /** ERROR is listed where something short of a bug causes it. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            u32, ERROR ROOM_EXISTS
            u33, ROOM_NOT_FOUND AUTHORIZATION_REQUIRED AUTHORIZATION_FAILED
            u42, ERROR INVALID_QUALIFIER ALREADY_WATCHING
            u43, INVALID_QUALIFIER NOT_WATCHING
            u46, ERROR ACCOUNT_NOT_FOUND AUTHORIZATION_FAILED
            u47, ERROR ACCOUNT_EXISTS
            u48, ERROR ACCOUNT_NOT_FOUND AUTHORIZATION_FAILED
            u49, ERROR ALREADY_LOGGED_IN ACCOUNT_NOT_FOUND AUTHORIZATION_FAILED
            u60, ROOM_NOT_FOUND AUTHORIZATION_REQUIRED AUTHORIZATION_FAILED ALREADY_SYNCHRONIZED
            u72, ERROR ALREADY_IN_ROOM ROOM_NOT_FOUND ROOM_FULL AUTHORIZATION_REQUIRED AUTHORIZATION_FAILED
            u73, ERROR DUPLICATE_VALUE CLIENT_NOT_FOUND IMMUTABLE SERVER_ONLY EVALUATION_FAILED
            u74, ERROR IMMUTABLE SERVER_ONLY ROOM_NOT_FOUND EVALUATION_FAILED
            u75, ROOM_NOT_FOUND
            u76, NOT_IN_ROOM ROOM_NOT_FOUND
            u77, ERROR ROOM_NOT_FOUND AUTHORIZATION_REQUIRED AUTHORIZATION_FAILED ALREADY_OBSERVING
            u78, ROOM_NOT_FOUND NOT_OBSERVING
            u80, ERROR IMMUTABLE SERVER_ONLY ROOM_NOT_FOUND ATTR_NOT_FOUND
            u82, ERROR CLIENT_NOT_FOUND IMMUTABLE SERVER_ONLY ATTR_NOT_FOUND
            u87, ERROR AUTHORIZATION_FAILED ACCOUNT_NOT_FOUND NOT_LOGGED_IN
            u105, ERROR CLIENT_NOT_FOUND ALREADY_OBSERVING
            u106, CLIENT_NOT_FOUND NOT_OBSERVING
            u107, ALREADY_WATCHING
            u108, NOT_WATCHING
            u109, ERROR ALREADY_WATCHING
            u110, NOT_WATCHING
            u115, CLIENT_NOT_FOUND ALREADY_SYNCHRONIZED
            u116, ERROR USER_NOT_FOUND
            """)
    void coverEveryStatusOfTheSpecification(String result, String failures) throws IOException {
        String classic = text("classic-");
        assertThat(("SUCCESS " + failures).split(" "))
                .allSatisfy(status -> assertThat(classic).containsPattern(" < " + result + " (.*;)?" + status + "\n"));
    }

    private static String text(String prefix) throws IOException {
        StringBuilder all = new StringBuilder();
        for (String name : transcripts()) {
            if (name.startsWith(prefix)) {
                Files.readAllLines(FOLDER.resolve(name))
                        .forEach(line -> all.append(line).append('\n'));
            }
        }
        return all.toString();
    }
}
