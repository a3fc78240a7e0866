package org.simsa.classroom.data;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.simsa.forms.Json;
import org.simsa.spi.Printable;
import org.simsa.store.Sql;

/** The latest lines of one student's log. A new line is held here only until it is in the database. */
public final class StudentLog {
    public static final int LONGEST_LINE = 2000;
    private static final int MOST_LINES = 2000;
    private static final int MOST_CHARACTERS = 256 * 1024;
    /** Trimming by size reads the whole log, so it is done only after this many new characters. */
    private static final int TRIM_CHARACTERS = 16 * 1024;

    private static final String WHERE = " FROM simsa_student_logs WHERE class_id = ? AND student = ?";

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

    /**
     * A place in a log.
     *
     * @param line the number of the line that ends there
     * @param characters how many the log has had up to there
     */
    public record End(long line, long characters) {}

    /** A line with the place where it ends. */
    record Entry(End end, LogLine line) {
        long start() {
            return end.characters() - line.text().length();
        }
    }

    private final Deque<Entry> unwritten = new ArrayDeque<>();
    private final LogWriter writer;
    private final long student;
    private End end;
    private boolean closed;

    StudentLog(LogWriter writer, long student, End end) {
        this.writer = writer;
        this.student = student;
        this.end = end;
    }

    /** The text may have several lines. */
    public void add(String module, String text) {
        String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
        text.lines()
                .map(line -> Printable.of(line.replace("\t", "    ")))
                .forEach(line ->
                        add(new LogLine(time, module, line.substring(0, Math.min(line.length(), LONGEST_LINE)))));
        writer.writeSoon(this);
    }

    synchronized void add(LogLine line) {
        if (closed) {
            return;
        }
        end = new End(end.line() + 1, end.characters() + line.text().length());
        unwritten.add(new Entry(end, line));
        while (isTooOld(unwritten.getFirst())) {
            unwritten.remove();
        }
    }

    private boolean isTooOld(Entry entry) {
        return end.line() - entry.end().line() >= MOST_LINES || end.characters() - entry.start() > MOST_CHARACTERS;
    }

    /** It blocks. What it returns outlasts a crash, unless the database cannot be written. */
    public LogPage after(long seen) {
        List<Entry> fresh;
        End last;
        synchronized (this) {
            if (seen == end.line()) {
                return new LogPage(seen, List.of());
            }
            fresh = unwritten();
            last = end;
        }
        if (!fresh.isEmpty()) {
            writer.write();
        }
        long first = Math.max(seen > last.line() ? 0 : seen, last.line() - MOST_LINES);
        long lastStored = fresh.isEmpty() ? last.line() : fresh.get(0).end().line() - 1;
        ClassDatabase database = writer.database();
        List<LogLine> lines = new ArrayList<>(
                first >= lastStored
                        ? List.of()
                        : database.read(sql -> sql.query(
                                "SELECT logged_at, module, content" + WHERE
                                        + " AND line > ? AND line <= ? AND position_in_log >= ? ORDER BY line",
                                row -> new LogLine(row.getString(1), row.getString(2), row.getString(3)),
                                database.id(),
                                student,
                                first,
                                lastStored,
                                last.characters() - MOST_CHARACTERS)));
        fresh.stream().filter(entry -> entry.end().line() > first).forEach(entry -> lines.add(entry.line()));
        return new LogPage(last.line(), lines);
    }

    synchronized List<Entry> unwritten() {
        return List.copyOf(unwritten);
    }

    /** Adds these lines, and deletes those that they push beyond the limits. */
    void write(Sql sql, List<Entry> entries) {
        if (entries.isEmpty()) {
            return;
        }
        long classId = writer.database().id();
        End newest = entries.get(entries.size() - 1).end();
        Entry oldest = entries.get(0);
        // A commit that was reported as failed may have written them already.
        sql.update(
                "DELETE" + WHERE + " AND line >= ?",
                classId,
                student,
                oldest.end().line());
        sql.update("DELETE" + WHERE + " AND line <= ?", classId, student, newest.line() - MOST_LINES);
        if (oldest.start() / TRIM_CHARACTERS != newest.characters() / TRIM_CHARACTERS) {
            sql.update(
                    "DELETE" + WHERE + " AND position_in_log < ?",
                    classId,
                    student,
                    newest.characters() - MOST_CHARACTERS);
        }
        sql.updateAll(
                "INSERT INTO simsa_student_logs VALUES (?, ?, ?, ?, ?, ?, ?)",
                entries.stream()
                        .map(entry -> new Object[] {
                            classId,
                            student,
                            entry.end().line(),
                            entry.start(),
                            entry.line().time(),
                            entry.line().module(),
                            entry.line().text()
                        })
                        .toList());
    }

    synchronized void written(List<Entry> entries) {
        long last =
                entries.isEmpty() ? 0 : entries.get(entries.size() - 1).end().line();
        unwritten.removeIf(entry -> entry.end().line() <= last);
    }

    /** Returns when no more of it will be written, so that its rows can be deleted. */
    public void close() {
        synchronized (this) {
            closed = true;
            unwritten.clear();
        }
        writer.write();
    }
}
