package org.simsa.core.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.core.checkfile.Verb;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.replay.RecordingSink;

/** Joins the parts of a room's recording into a check file. */
final class RecordingPrinter {
    /** @param whole whether it ends with the end of a step */
    @SuppressWarnings("ArrayRecordComponent")
    record Text(RecordingSink.PartStart start, byte[] bytes, boolean whole) {

        Stream<String> lines(int from) {
            Stream.Builder<String> lines = Stream.builder();
            LineBuffer.read(bytes, from, lines);
            return lines.build();
        }

        boolean holdsCheck() {
            return new String(bytes, 0, Math.min(bytes.length, 16), UTF_8).startsWith(Verb.REPLAY.words());
        }
    }

    private RecordingPrinter() {}

    /**
     * @param all whether what ran on earlier code is to be checked too
     * @param otherRooms those to tell of
     * @throws AdminException if the parts only say why there is no recording
     */
    static List<String> print(List<Text> parts, boolean all, List<String> otherRooms) {
        List<Text> checks = parts.stream().filter(Text::holdsCheck).toList();
        if (checks.isEmpty()) {
            throw new AdminException("There is nothing to replay. "
                    + Printable.of(parts.get(parts.size() - 1)
                            .lines(0)
                            .findFirst()
                            .orElse("")
                            .replace(CheckFiles.COMMENT, "")
                            .strip()));
        }
        String newestCode = checks.get(checks.size() - 1).start().code();
        List<String> lines = new ArrayList<>();
        if (!otherRooms.isEmpty()) {
            lines.add(CheckFiles.COMMENT + " This is the room that was active last. Others: "
                    + String.join(", ", otherRooms) + ".");
        }
        for (int first = 0; first < checks.size(); ) {
            int end = first + 1;
            while (end < checks.size() && follows(checks.get(end - 1), checks.get(end))) {
                end++;
            }
            List<String> check = check(checks.subList(first, end));
            if (all || checks.get(first).start().code().equals(newestCode)) {
                lines.addAll(check);
            } else {
                lines.add(CheckFiles.COMMENT
                        + " What follows ran on earlier code. To check it too, ask for the recording with --all.");
                check.forEach(line -> lines.add(CheckFiles.COMMENT + " " + line));
            }
            lines.add("");
            first = end;
        }
        if (!parts.get(parts.size() - 1).holdsCheck()
                || (parts.size() > 1 && !parts.get(parts.size() - 2).holdsCheck())) {
            parts.stream()
                    .filter(part -> !part.holdsCheck())
                    .reduce((earlier, later) -> later)
                    .ifPresent(note -> note.lines(0).limit(1).forEach(lines::add));
        }
        return lines.stream().map(Printable::of).toList();
    }

    private static boolean follows(Text before, Text next) {
        return next.start().headBytes() > 0
                && before.whole()
                && before.start().code().equals(next.start().code());
    }

    private static List<String> check(List<Text> parts) {
        ReadableLines readable = new ReadableLines();
        for (int i = 0; i < parts.size(); i++) {
            parts.get(i).lines(i == 0 ? 0 : parts.get(i).start().headBytes()).forEach(readable::add);
        }
        RecordingSink.PartStart start = parts.get(0).start();
        List<String> lines = new ArrayList<>();
        lines.add("# " + start.module() + (start.room().isEmpty() ? "" : ", room " + start.room())
                + readable.beginning());
        lines.addAll(readable.lines());
        lines.add(
                parts.get(parts.size() - 1).whole()
                        ? Verb.END.words()
                        : CheckFiles.COMMENT + " The recording breaks off in this step.");
        return lines;
    }
}
