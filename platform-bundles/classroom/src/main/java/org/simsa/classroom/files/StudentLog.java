package org.simsa.classroom.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.simsa.forms.Json;
import org.simsa.spi.Printable;

/** The latest lines of one student's log. They are in memory, and on disk between two runs of the server. */
public final class StudentLog {

    public static final int LONGEST_LINE = 2000;

    private static final int MOST_LINES = 2000;
    private static final int MOST_CHARACTERS = 256 * 1024;

    /** @param module empty for a line about the whole JVM */
    public record LogLine(String time, String module, String text) {}

    /** @param next what to ask for to get the lines after these */
    public record LogPage(long next, List<LogLine> lines) {

        public Map<String, Object> toJson() {
            List<Map<String, Object>> objects = lines.stream()
                    .map(line -> Json.of("time", line.time(), "module", line.module(), "text", line.text()))
                    .toList();
            return Json.of("next", next, "lines", objects);
        }
    }

    private final Deque<LogLine> lines = new ArrayDeque<>();
    private long characters;

    /** From the clock, so that the numbers go on rising even after a crash. */
    private long count = System.currentTimeMillis() * 1000;

    /** The text may have several lines. */
    public void add(String module, String text) {
        String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
        text.lines()
                .map(line -> Printable.of(line.replace("\t", "    ")))
                .forEach(line ->
                        add(new LogLine(time, module, line.substring(0, Math.min(line.length(), LONGEST_LINE)))));
    }

    private synchronized void add(LogLine line) {
        lines.add(line);
        count++;
        characters += line.text().length();
        while (lines.size() > MOST_LINES || characters > MOST_CHARACTERS) {
            characters -= lines.remove().text().length();
        }
    }

    public synchronized LogPage after(long seen) {
        long fresh = seen > count ? lines.size() : Math.min(count - seen, lines.size());
        return new LogPage(count, lines.stream().skip(lines.size() - fresh).toList());
    }

    public void save(Path file) throws IOException {
        ClassFiles.write(file, after(0).toJson());
    }

    /** The saved lines keep their numbers, so that a reader who has seen them does not get them again. */
    public synchronized void load(Path file) throws IOException {
        Map<String, Object> saved = ClassFiles.read(file);
        ClassFiles.objects(saved.get("lines"))
                .forEach(line -> add(new LogLine(
                        Json.text(line.get("time")), Json.text(line.get("module")), Json.text(line.get("text")))));
        count = saved.isEmpty() ? count : ClassFiles.number(saved.get("next"));
        Files.deleteIfExists(file);
    }
}
