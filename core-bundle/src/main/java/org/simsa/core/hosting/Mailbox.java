package org.simsa.core.hosting;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.routing.RouterThread;

/**
 * What waits for a hosted module. The router thread posts a whole batch under one lock, and one version at a time
 * takes letters out. Senders take turns, so one that floods delays another by a single message.
 */
final class Mailbox {
    /** A letter with its place in the order of arrival. Joins have no lane. */
    record Posted(long number, @Nullable SenderQueue lane, MailboxTask letter) {}

    /** The router hears of new room after this much has been taken, or when a lane runs empty. */
    private static final int ROOM_STEP = 16 * 1024;

    private final RouterThread thread;
    private final Outbox outbox;
    private final Runnable onRoom;
    private final Runnable publish = this::publish;

    // The router thread's side.
    private final List<Posted> batch = new ArrayList<>();
    private long lastNumber;
    private long posted;

    private volatile long taken;
    private volatile boolean roomWanted;

    // Guarded by this.
    private final Queue<Posted> notices = new ArrayDeque<>();
    private final Queue<SenderQueue> turns = new ArrayDeque<>();
    private @Nullable ModuleInstance reader;
    private boolean finishing;
    private boolean gathering;
    private boolean tasksTurn;
    private boolean readerWaits;
    private long takenWhenRoomWasTold;

    Mailbox(RouterThread thread, Outbox outbox, Runnable onRoom) {
        this.thread = thread;
        this.outbox = outbox;
        this.onRoom = onRoom;
    }

    /** A letter without a lane is opened before every letter that is posted after it. For the router thread. */
    void post(@Nullable SenderQueue lane, MailboxTask letter) {
        if (batch.isEmpty()) {
            thread.execute(publish);
        }
        batch.add(new Posted(++lastNumber, lane, letter));
        posted += letter.cost();
        if (lane != null) {
            lane.posted += letter.cost();
        }
    }

    /** For the router thread. */
    long queuedBytes() {
        return posted - taken;
    }

    /** Asks to be told of room. Look again afterwards: the room may have come just before. */
    void wantRoom() {
        roomWanted = true;
    }

    private synchronized void publish() {
        for (Posted arrival : batch) {
            SenderQueue lane = arrival.lane();
            if (lane == null) {
                notices.add(arrival);
                continue;
            }
            if (lane.letters.isEmpty()) {
                turns.add(lane);
            }
            lane.letters.add(arrival);
        }
        batch.clear();
        wakeReader();
    }

    /** Adds a timer's tick or a completion. These stay with their version, so a failed swap leaves them in place. */
    synchronized void postTask(ModuleInstance owner, MailboxTask task) {
        owner.tasks.add(task);
        wakeReader();
    }

    /** Lets this version take letters; with {@code null}, nobody. */
    synchronized void setReader(@Nullable ModuleInstance version) {
        reader = version;
        finishing = false;
        wakeReader();
    }

    /** From now on the reader gets only its own tasks, and nothing once it has no work outstanding. */
    synchronized void finishReading() {
        finishing = true;
        wakeReader();
    }

    /** Waits for the next letter; {@code null} when this version is to read no more. */
    synchronized @Nullable MailboxTask take(ModuleInstance version) {
        while (reader == version && !(finishing && !version.hasOutstandingWork())) {
            MailboxTask letter = finishing ? version.tasks.poll() : next(version);
            if (letter != null) {
                setGathering(gathering || !turns.isEmpty());
                return letter;
            }
            setGathering(false);
            readerWaits = true;
            try {
                wait();
            } catch (InterruptedException leftOverFromACallback) {
                readerWaits = false;
            }
        }
        setGathering(false);
        return null;
    }

    private void setGathering(boolean wanted) {
        if (gathering != wanted) {
            gathering = wanted;
            outbox.setGathering(wanted);
        }
    }

    private @Nullable MailboxTask next(ModuleInstance version) {
        tasksTurn = !tasksTurn;
        if (tasksTurn && !version.tasks.isEmpty()) {
            return version.tasks.remove();
        }
        SenderQueue lane = turns.peek();
        Posted notice = notices.peek();
        if (notice != null
                && (lane == null || notice.number() < lane.letters.element().number())) {
            return charge(notices.remove().letter(), notices.isEmpty());
        }
        if (lane == null) {
            return version.tasks.poll();
        }
        turns.remove();
        MailboxTask letter = lane.letters.remove().letter();
        if (!lane.letters.isEmpty()) {
            turns.add(lane);
        }
        lane.taken = lane.taken + letter.cost();
        return charge(letter, lane.letters.isEmpty());
    }

    private MailboxTask charge(MailboxTask letter, boolean ranEmpty) {
        long total = taken + letter.cost();
        taken = total;
        if (roomWanted && (ranEmpty || total - takenWhenRoomWasTold >= ROOM_STEP)) {
            roomWanted = false;
            takenWhenRoomWasTold = total;
            thread.execute(onRoom);
        }
        return letter;
    }

    private void wakeReader() {
        if (readerWaits) {
            readerWaits = false;
            notifyAll();
        }
    }

    /** Whether nothing is being done and nothing can be. */
    synchronized boolean isIdle() {
        return reader == null || readerWaits;
    }

    /** Lets this version, if it is the reader, take no more letters. */
    synchronized void dismiss(ModuleInstance version) {
        if (reader == version) {
            setReader(null);
        }
    }
}
