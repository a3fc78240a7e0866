package org.simsa.classroom.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.simsa.api.StoreException;
import org.simsa.spi.guard.Daemons;

/** Gets the new lines of all students' logs into the database, many in one transaction. */
public final class LogWriter {
    private static final Executor THREAD = new ThreadPoolExecutor(
            0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Daemons.named("class-logs"));
    private static final Executor SOON = CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS, THREAD);
    private static final Executor AFTER_FAILURE = CompletableFuture.delayedExecutor(2, TimeUnit.SECONDS, THREAD);

    private final Set<StudentLog> waiting = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean due = new AtomicBoolean();
    private final ClassDatabase database;
    private final Map<Long, StudentLog.End> storedEnds;
    private volatile boolean closed;

    private LogWriter(ClassDatabase database, Map<Long, StudentLog.End> storedEnds) {
        this.database = database;
        this.storedEnds = storedEnds;
    }

    /** Reads where each log ends. */
    public static LogWriter load(ClassDatabase database) {
        Map<Long, StudentLog.End> ends = new HashMap<>();
        database.read(sql -> sql.query(
                        "SELECT l.student, line, position_in_log, content FROM simsa_students s JOIN simsa_student_logs l"
                                + " ON l.class_id = s.class_id AND l.student = s.student AND line = (SELECT max(line)"
                                + " FROM simsa_student_logs m WHERE m.class_id = s.class_id AND m.student = s.student) WHERE s.class_id = ?",
                        row -> Map.entry(
                                row.getLong(1),
                                new StudentLog.End(
                                        row.getLong(2),
                                        row.getLong(3) + row.getString(4).length())),
                        database.id()))
                .forEach(end -> ends.put(end.getKey(), end.getValue()));
        return new LogWriter(database, ends);
    }

    /** Once for each student. A new log's numbers come from the clock, so they are above any that a reader has seen. */
    public StudentLog open(long student) {
        return new StudentLog(
                this,
                student,
                storedEnds.getOrDefault(student, new StudentLog.End(System.currentTimeMillis() * 1000, 0)));
    }

    ClassDatabase database() {
        return database;
    }

    void writeSoon(StudentLog log) {
        waiting.add(log);
        if (!due.getAndSet(true)) {
            SOON.execute(this::writeDue);
        }
    }

    private void writeDue() {
        if (closed || database.isLost()) {
            return;
        }
        if (!write()) {
            AFTER_FAILURE.execute(this::writeDue);
            return;
        }
        due.set(false);
        waiting.stream().findAny().ifPresent(this::writeSoon);
    }

    /** Blocks. If it returns false the lines still wait, and the store has reported why. */
    synchronized boolean write() {
        Map<StudentLog, List<StudentLog.Entry>> batch = new HashMap<>();
        for (StudentLog log : List.copyOf(waiting)) {
            waiting.remove(log);
            batch.put(log, log.unwritten());
        }
        try {
            if (!batch.isEmpty()) {
                database.write(sql -> batch.forEach((log, entries) -> log.write(sql, entries)));
            }
        } catch (StoreException e) {
            waiting.addAll(batch.keySet());
            return false;
        }
        batch.forEach(StudentLog::written);
        return true;
    }

    /** Writes the last lines, and returns whether it could. */
    public boolean close() {
        closed = true;
        return write();
    }
}
