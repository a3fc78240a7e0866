package org.simsa.core.delivery;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.routing.RouterThread;

/**
 * What waits for a hosted module. The router thread posts a whole batch under one lock, and one version at a time
 * takes tasks out. Senders take turns, so one that floods delays another by a single message.
 */
public final class Mailbox {
    /** A task with its place in the order of arrival. Joins are in no sender's queue. */
    record Posted(long number, @Nullable SenderQueue sender, MailboxTask task) {}

    /** The router hears of new room after this much has been taken, or when a sender's queue runs empty. */
    private static final int ROOM_STEP = 16 * 1024;

    private final RouterThread thread;
    private final Outbox outbox;
    private final Runnable onRoom;
    private final Runnable publish = this::publish;

    // The router thread's side.
    private final List<Posted> batch = new ArrayList<>();
    private Instant batchTime = Instant.EPOCH;
    private long lastNumber;
    private long posted;

    private volatile long taken;
    private volatile boolean roomWanted;

    // Guarded by this.
    private final Queue<Posted> notices = new ArrayDeque<>();
    private final Queue<SenderQueue> turns = new ArrayDeque<>();
    private @Nullable VersionLink reader;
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

    /** The time for a task that is about to be posted. The clock is read once for a batch. For the router thread. */
    Instant arrivalTime() {
        if (batch.isEmpty()) {
            batchTime = thread.now();
        }
        return batchTime;
    }

    /** A task that is in no sender's queue is run before every task that is posted after it. For the router thread. */
    void post(@Nullable SenderQueue sender, MailboxTask task) {
        thread.requireCurrent();
        if (batch.isEmpty()) {
            thread.execute(publish);
        }
        batch.add(new Posted(++lastNumber, sender, task));
        posted += task.cost();
        if (sender != null) {
            sender.posted += task.cost();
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

    /** Callable from any thread. */
    void tellOfRoomIfWanted() {
        if (roomWanted) {
            roomWanted = false;
            thread.execute(onRoom);
        }
    }

    /** The reader's outstanding work has ended on another thread. */
    synchronized void workEnded() {
        if (finishing) {
            wakeReader();
        }
    }

    private synchronized void publish() {
        for (Posted arrival : batch) {
            SenderQueue sender = arrival.sender();
            if (sender == null) {
                notices.add(arrival);
                continue;
            }
            if (sender.tasks.isEmpty()) {
                turns.add(sender);
            }
            sender.tasks.add(arrival);
        }
        batch.clear();
        wakeReader();
    }

    /** Adds a timer's tick or a completion. These stay with their version, so a failed swap leaves them in place. */
    synchronized void postTask(VersionLink owner, MailboxTask task) {
        owner.ownTasks.add(task);
        wakeReader();
    }

    /** A task that waits for a version that has ended would keep its state in memory. */
    synchronized void dropTasksOf(VersionLink version) {
        version.ownTasks.clear();
    }

    /** Lets this version take tasks; with {@code null}, nobody. */
    public synchronized void setReader(@Nullable VersionLink version) {
        reader = version;
        finishing = false;
        wakeReader();
    }

    /** From now on the reader gets only its own tasks, and nothing once it has no work outstanding. */
    synchronized void finishReading() {
        finishing = true;
        wakeReader();
    }

    /** Waits for the next task; {@code null} when this version is to read no more. */
    public synchronized @Nullable MailboxTask take(VersionLink version) {
        while (reader == version && !(finishing && !version.hasOutstandingWork())) {
            MailboxTask task = finishing ? version.ownTasks.poll() : next(version);
            if (task != null) {
                setGathering(gathering || !turns.isEmpty());
                return task;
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

    private @Nullable MailboxTask next(VersionLink version) {
        tasksTurn = !tasksTurn;
        if (tasksTurn && !version.ownTasks.isEmpty()) {
            return version.ownTasks.remove();
        }
        SenderQueue sender = turns.peek();
        Posted notice = notices.peek();
        if (notice != null
                && (sender == null || notice.number() < sender.tasks.element().number())) {
            return charge(notices.remove().task(), notices.isEmpty());
        }
        if (sender == null) {
            return version.ownTasks.poll();
        }
        turns.remove();
        MailboxTask task = sender.tasks.remove().task();
        if (!sender.tasks.isEmpty()) {
            turns.add(sender);
        }
        sender.taken = sender.taken + task.cost();
        return charge(task, sender.tasks.isEmpty());
    }

    private MailboxTask charge(MailboxTask task, boolean ranEmpty) {
        long total = taken + task.cost();
        taken = total;
        if (roomWanted && (ranEmpty || total - takenWhenRoomWasTold >= ROOM_STEP)) {
            roomWanted = false;
            takenWhenRoomWasTold = total;
            thread.execute(onRoom);
        }
        return task;
    }

    private void wakeReader() {
        if (readerWaits) {
            readerWaits = false;
            notifyAll();
        }
    }

    /** Whether nothing is being done and nothing can be. */
    public synchronized boolean isIdle() {
        return reader == null || (readerWaits && !reader.hasRoomsAtWork());
    }

    /** Lets this version, if it is the reader, take no more tasks. */
    public synchronized void dismiss(VersionLink version) {
        if (reader == version) {
            setReader(null);
        }
    }
}
