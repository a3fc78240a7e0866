package org.simsa.core.checkfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.spi.Names;

/** Reads a file's checks. Whatever is wrong with it becomes a check with a flaw, so the result is never empty. */
public final class CheckFiles {
    public static final String ENDING = ".check";
    public static final String COMMENT = "//";
    public static final int MOST_BYTES = 32 << 20;
    public static final int MOST_LINES = 2_000_000;
    public static final int MOST_CHECKS = 1000;
    public static final int MOST_PLAYERS = 10_000;
    public static final Duration MOST_WAITING = Duration.ofDays(3650);

    private final List<Check> checks = new ArrayList<>();
    private final String file;

    // Of the check that is being read.
    private final Map<String, String> players = new HashMap<>();
    private List<CheckLine> lines = new ArrayList<>();
    private Optional<Check.Flaw> flaw = Optional.empty();
    private Duration waited = Duration.ZERO;
    private String title = "";
    private int titleLine;

    private CheckFiles(String file) {
        this.file = file;
    }

    public static List<Check> read(Path path) {
        String file = path.toString();
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes(MOST_BYTES + 1);
            return bytes.length > MOST_BYTES
                    ? unreadable(file, 1, "A check file may have " + (MOST_BYTES >> 20) + " MiB.")
                    : parse(file, bytes);
        } catch (IOException e) {
            return unreadable(
                    file,
                    1,
                    e instanceof NoSuchFileException ? "There is no such file." : "It cannot be read: " + e + ".");
        }
    }

    /** The bytes are UTF-8, or UTF-16 with a byte-order mark. */
    public static List<Check> parse(String file, byte[] bytes) {
        boolean marked = bytes.length >= 2 && (bytes[0] & bytes[1] & 0xfe) == 0xfe && bytes[0] != bytes[1];
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        boolean failed = (marked ? StandardCharsets.UTF_16 : UTF_8)
                .newDecoder()
                .decode(in, text, true)
                .isError();
        String decoded = text.flip().toString();
        if (failed || decoded.indexOf('\0') >= 0) {
            String before = failed ? decoded : decoded.substring(0, decoded.indexOf('\0'));
            return unreadable(
                    file,
                    (int) (before + " ").lines().count(),
                    "This is not text in UTF-8, or in UTF-16 with a byte-order mark. Save the file as UTF-8.");
        }
        return parse(file, decoded);
    }

    public static List<Check> parse(String file, String text) {
        CheckFiles reader = new CheckFiles(file);
        int number = 0;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            reader.take(++number, CheckText.strip(lines.next()));
            if (number > MOST_LINES || reader.checks.size() >= MOST_CHECKS) {
                return unreadable(
                        file, number, "A file may have " + MOST_LINES + " lines and " + MOST_CHECKS + " checks.");
            }
        }
        reader.endCheck();
        return reader.checks.isEmpty()
                ? unreadable(file, 1, "The file holds no check. One starts with a title, such as '# Ann can join'.")
                : reader.checks;
    }

    private static List<Check> unreadable(String file, int line, String sentence) {
        return List.of(new Check(file, line, "", List.of(), Optional.of(new Check.Flaw(line, "", sentence))));
    }

    private void take(int number, String text) {
        if (text.startsWith("#")) {
            endCheck();
            title = CheckText.strip(text.substring(1));
            titleLine = number;
        } else if (!text.isEmpty() && !text.startsWith(COMMENT) && flaw.isEmpty()) {
            titleLine = titleLine == 0 ? number : titleLine;
            try {
                lines.add(checked(CheckLine.parse(number, text)));
            } catch (LineError error) {
                flaw = Optional.of(new Check.Flaw(number, text, String.valueOf(error.getMessage())));
            }
        }
    }

    private CheckLine checked(CheckLine line) {
        Verb verb = line.verb();
        boolean isReplay = (lines.isEmpty() ? verb : lines.get(0).verb()) == Verb.REPLAY;
        if (verb == Verb.REPLAY && !lines.isEmpty()) {
            throw new LineError("'replay' must be the first line of its check.");
        } else if (verb == Verb.MODULE && !isReplay) {
            throw new LineError(
                    CheckText.quoted(line.text()) + " is no verb. The nearest is '" + Verb.THROWS.words() + "'.");
        } else if (verb.scope() == Verb.Scope.REPLAY && !isReplay) {
            throw new LineError("'" + verb.words() + "' belongs in a recording, whose first line is 'replay'.");
        } else if (isReplay && (verb.scope() == Verb.Scope.NOT_REPLAY || verb.scope() == Verb.Scope.SIMULATED)) {
            throw new LineError("'" + verb.words() + "' cannot stand in a recording.");
        }
        waited = verb == Verb.WAIT ? waited.plus(line.<Duration>value(0)) : waited;
        if (waited.compareTo(MOST_WAITING) > 0) {
            throw new LineError("A check may wait " + MOST_WAITING.toDays() + " days in all.");
        }
        for (String name : line.players()) {
            if (!players.containsKey(name)) {
                meet(name, verb, isReplay);
            }
        }
        return line;
    }

    private void meet(String name, Verb verb, boolean isReplay) {
        boolean comes = verb == Verb.JOINS || verb == Verb.WATCHES || verb == Verb.AS;
        if (!comes && !players.containsKey(Names.fold(name))) {
            throw new LineError(CheckText.quoted(name) + " has not joined in this check."
                    + NearestWords.among(players.values(), name)
                            .map(known -> " The nearest name is " + CheckText.quoted(known) + ".")
                            .orElse(""));
        }
        Names.problemWithName(name).filter(problem -> verb != Verb.AS && comes).ifPresent(problem -> {
            throw new LineError("The name " + problem + ".");
        });
        players.putIfAbsent(Names.fold(name), name);
        if (players.size() > MOST_PLAYERS && !isReplay) {
            throw new LineError("A check may have " + MOST_PLAYERS + " players.");
        }
    }

    private void endCheck() {
        if (titleLine == 0) {
            return;
        }
        if (flaw.isEmpty() && lines.stream().noneMatch(CheckFiles::expectsSomething)) {
            flaw = Optional.of(new Check.Flaw(
                    titleLine,
                    "",
                    lines.isEmpty()
                            ? "This check is empty. Each '#' starts a check; a comment starts with '//'."
                            : "This check expects nothing. Add a line with '<', 'gets', 'sees' or 'is refused'."));
        }
        checks.add(new Check(file, titleLine, title, lines, flaw));
        lines = new ArrayList<>();
        players.clear();
        flaw = Optional.empty();
        waited = Duration.ZERO;
    }

    /** A recording expects at least that nothing else comes. */
    private static boolean expectsSomething(CheckLine line) {
        return line.verb().role() == Verb.Role.EXPECTATION || line.verb() == Verb.EXPECT_EVERYTHING;
    }
}
