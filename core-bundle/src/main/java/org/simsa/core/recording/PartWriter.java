package org.simsa.core.recording;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.checkfile.Verb;
import org.simsa.spi.replay.RecordingSink;

/**
 * Gets the text of one part to the sink. A calm room's is passed on at each step, so that a crash loses none of it; a busy
 * room's in batches. Callable from any thread.
 */
final class PartWriter {
    private static final int BATCH_BYTES = 4 * 1024;
    private static final int LARGEST_BATCH = 64 * 1024;

    private final LineBuffer text = new LineBuffer();
    private final VersionRecorder version;
    private final String room;
    private final Consumer<PartWriter> onLost;
    private RecordingSink.@Nullable Part part;
    private volatile int headBytes;
    private boolean followsLast;
    private volatile long passedOn;

    /** Where in the text the last whole step ends. */
    private int doneUpTo;

    private boolean waitedOnce;
    private volatile boolean flushDue;
    private volatile boolean over;

    /** @param onLost runs on any thread */
    PartWriter(VersionRecorder version, String room, Consumer<PartWriter> onLost) {
        this.version = version;
        this.room = room;
        this.onLost = onLost;
    }

    /** Whether it has ended or was lost. It takes no more text then. */
    boolean isOver() {
        return over;
    }

    synchronized long size() {
        return passedOn + text.size();
    }

    /** It takes no lock, since the sink may ask while it holds its own. */
    boolean hasOutgrownItsHead() {
        return passedOn > 4L * Math.max(headBytes, 1024);
    }

    /** For before anything has been passed on. */
    synchronized byte[] textFrom(long start) {
        return passedOn > 0 || over ? new byte[0] : text.copyFrom((int) start);
    }

    /** @param follows whether what has been written leads to just where the last part ended */
    synchronized void endHead(boolean follows) {
        headBytes = text.size();
        followsLast = follows;
    }

    /** Drops text that has not been passed on, and takes no more. */
    synchronized void discard() {
        doneUpTo = 0;
        text.take(text.size(), false);
        end(false);
    }

    synchronized void line(String line) {
        text.line(line);
        afterLine();
    }

    /** It is not passed on before the next line. */
    synchronized void lines(byte[] lines) {
        text.add(lines);
    }

    synchronized void at(long nanos) {
        text.at(nanos);
    }

    synchronized void payload(byte[] names, boolean sends, Message message) {
        text.add(names);
        text.payload(sends ? Verb.SAYS : Verb.READS, sends ? Verb.SENDS : Verb.HEARS, message);
        afterLine();
    }

    private void afterLine() {
        if (over) {
            text.take(text.size(), false);
            doneUpTo = 0;
        } else if (text.size() > LARGEST_BATCH && size() > version.roomBytes()) {
            // One step is larger than a whole recording may be.
            passOn(doneUpTo, RecordingSink.Progress.DONE, false);
            discard();
        } else if (text.size() > LARGEST_BATCH) {
            passOn(text.size(), RecordingSink.Progress.UNDER_WAY, false);
        }
    }

    /** A step's callback is about to run. */
    void begun(boolean calm) {
        if (calm || !flushDue) {
            synchronized (this) {
                if (calm) {
                    passOn(text.size(), RecordingSink.Progress.BEGUN, false);
                }
                flushLaterIfNeeded(!calm);
            }
        }
    }

    synchronized void done(boolean calm) {
        doneUpTo = text.size();
        waitedOnce = false;
        if (calm || doneUpTo >= BATCH_BYTES) {
            passOn(doneUpTo, RecordingSink.Progress.DONE, !calm);
        }
        flushLaterIfNeeded(text.size() > 0);
    }

    private void flushLaterIfNeeded(boolean needed) {
        if (needed && !flushDue && !over) {
            flushDue = true;
            version.flushLater(this);
        }
    }

    /** Passes on the whole steps; and a step that was under way the last time too, since that may be stuck. */
    synchronized void flush() {
        flushDue = false;
        if (waitedOnce && doneUpTo < text.size()) {
            passOn(text.size(), RecordingSink.Progress.UNDER_WAY, false);
        } else {
            passOn(doneUpTo, RecordingSink.Progress.DONE, false);
        }
        waitedOnce = text.size() > 0;
        flushLaterIfNeeded(waitedOnce && version.isServing());
    }

    private void passOn(int count, RecordingSink.Progress progress, boolean keepRoom) {
        if (over || !version.isServing() || (count == 0 && part == null)) {
            return;
        }
        if (part == null) {
            part = version.begin(room, followsLast ? headBytes : 0, () -> {
                over = true;
                onLost.accept(this);
            });
        }
        if (count > 0 || (progress == RecordingSink.Progress.DONE && text.size() == 0)) {
            part.append(text.take(count, keepRoom), progress);
        }
        passedOn = passedOn + count;
        doneUpTo = 0;
    }

    synchronized void end(boolean roomEnded) {
        passOn(doneUpTo, RecordingSink.Progress.DONE, false);
        if (text.size() > 0) {
            passOn(text.size(), RecordingSink.Progress.UNDER_WAY, false);
        }
        if (part != null && !over) {
            part.end(roomEnded);
        }
        over = true;
        text.take(text.size(), false);
        doneUpTo = 0;
    }
}
