package org.simsa.core.recording;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.spi.replay.RecordingSink;

/**
 * Gets the lines of one part to the sink. A calm room's are passed on at each step, so that a crash loses none; a busy room's in
 * batches. The room's thread writes with no lock. It takes the lock only to pass lines on, which other threads do too.
 */
final class PartWriter {
    private static final int BATCH_BYTES = 4 * 1024;
    private static final int LARGEST_BATCH = 64 * 1024;
    private static final VarHandle WRITTEN = handleOf("written");
    private static final VarHandle DONE = handleOf("done");

    private final LineBuffer text = new LineBuffer();
    private final List<String> notes = new ArrayList<>(0);
    private final VersionRecorder version;
    private final String room;
    private final Consumer<PartWriter> onLost;

    /** Where in the text the last whole line ends, and the last whole step. The room's thread releases each change. */
    @SuppressWarnings("UnusedVariable") // It is read through its handle.
    private int written;

    private int done;

    /** What has been cleared from the text. */
    private volatile long cleared;

    private volatile int headBytes;
    private volatile boolean flushDue;
    private volatile boolean over;

    // Guarded by this.
    private RecordingSink.@Nullable Part part;
    private boolean followsLast;
    private int passedOn;
    private long stepAtLastFlush = -1;
    private long sizeAtLastFlush;
    private RecordingSink.Progress progress = RecordingSink.Progress.UNDER_WAY;

    /** @param onLost runs on any thread */
    PartWriter(VersionRecorder version, String room, Consumer<PartWriter> onLost) {
        this.version = version;
        this.room = room;
        this.onLost = onLost;
    }

    private static VarHandle handleOf(String field) {
        try {
            return MethodHandles.lookup().findVarHandle(PartWriter.class, field, int.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(field, e);
        }
    }

    /** Whether it has ended or was lost. It takes no more lines then. Callable from any thread. */
    boolean isOver() {
        return over;
    }

    /** Callable from any thread. */
    boolean hasOutgrownItsHead() {
        return cleared > 4L * Math.max(headBytes, 1024);
    }

    long size() {
        return cleared + text.size();
    }

    /** Empty once anything has been passed on. */
    byte[] linesFrom(long start) {
        return cleared > 0 || over ? new byte[0] : Arrays.copyOfRange(text.array(), (int) start, text.size());
    }

    /** @param follows whether what has been written leads to just where the last part ended */
    synchronized void endHead(boolean follows) {
        headBytes = text.size();
        followsLast = follows;
    }

    /** They are not passed on before the next line is. */
    void head(byte[] lines) {
        if (!over) {
            text.add(lines);
        }
    }

    void at(long nanos) {
        if (!over) {
            text.at(nanos);
        }
    }

    void line(String line) {
        if (!over) {
            text.add(LineBuffer.line(line));
            afterLine();
        }
    }

    void payload(byte[] names, boolean sends, Message message) {
        if (!over) {
            text.payload(names, sends, message);
            afterLine();
        }
    }

    private void afterLine() {
        if (text.size() > LARGEST_BATCH && size() > version.roomBytes()) {
            giveUpStep();
            return;
        }
        WRITTEN.setRelease(this, text.size());
        if (text.size() > LARGEST_BATCH) {
            passOnAll(RecordingSink.Progress.UNDER_WAY, false);
        }
    }

    /** Ends the part without the step that is under way, as far as that has not been passed on. */
    synchronized void giveUpStep() {
        written = done;
        end(false);
        text.clear(false);
    }

    /** A step's callback is about to run. */
    void begun(boolean calm) {
        if (calm) {
            passOnAll(RecordingSink.Progress.BEGUN, true);
        } else {
            flushLater();
        }
    }

    void done(boolean calm) {
        WRITTEN.setRelease(this, text.size());
        DONE.setRelease(this, text.size());
        if (calm || text.size() >= BATCH_BYTES) {
            passOnAll(RecordingSink.Progress.DONE, !calm);
        } else if (text.size() > 0) {
            flushLater();
        }
    }

    private void flushLater() {
        if (!flushDue && !over) {
            flushDue = true;
            version.flushLater(this);
        }
    }

    private synchronized void passOnAll(RecordingSink.Progress progress, boolean keepRoom) {
        if (version.isServing()) {
            passOn(text.size(), progress);
            cleared = size();
            text.clear(keepRoom);
            written = 0;
            done = 0;
            passedOn = 0;
        }
    }

    /**
     * Passes on the whole steps; and a step that was under way the last time too, since that may be stuck. Callable from any
     * thread.
     */
    synchronized void flush() {
        flushDue = false;
        int whole = (int) DONE.getAcquire(this);
        int end = (int) WRITTEN.getAcquire(this);
        boolean stuck = end > Math.max(whole, passedOn) && stepAtLastFlush == cleared + whole;
        if (stuck || whole > passedOn) {
            passOn(stuck ? end : whole, stuck ? RecordingSink.Progress.UNDER_WAY : RecordingSink.Progress.DONE);
        }
        stepAtLastFlush = end > whole ? cleared + whole : -1;
        // Once more after any news, since a step that ends just now may not see that a flush is no longer due.
        if (version.isServing() && (end > passedOn || cleared + end != sizeAtLastFlush)) {
            flushLater();
        }
        sizeAtLastFlush = cleared + end;
    }

    /** A line that belongs to no step. Callable from any thread. */
    synchronized void note(String line) {
        if (part != null && !over) {
            byte[] bytes = LineBuffer.line(line);
            part.append(bytes, 0, bytes.length, progress);
        } else if (!over) {
            notes.add(line);
        }
    }

    private void passOn(int upTo, RecordingSink.Progress reached) {
        if (over || !version.isServing() || (upTo <= passedOn && part == null)) {
            return;
        }
        if (part == null) {
            part = version.begin(room, followsLast ? headBytes : 0, () -> {
                over = true;
                onLost.accept(this);
            });
        }
        part.append(text.array(), passedOn, upTo - passedOn, reached);
        passedOn = upTo;
        progress = reached == RecordingSink.Progress.DONE ? reached : RecordingSink.Progress.UNDER_WAY;
        if (!notes.isEmpty() && !over) {
            List.copyOf(notes).forEach(this::note);
            notes.clear();
        }
    }

    /** Callable from any thread. */
    synchronized void end(boolean roomEnded) {
        int whole = (int) DONE.getAcquire(this);
        int end = (int) WRITTEN.getAcquire(this);
        if (end > passedOn) {
            passOn(end, end > whole ? RecordingSink.Progress.UNDER_WAY : RecordingSink.Progress.DONE);
        }
        if (part != null && !over) {
            part.end(roomEnded);
        }
        over = true;
    }
}
