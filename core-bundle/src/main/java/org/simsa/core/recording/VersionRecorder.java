package org.simsa.core.recording;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.events.ObjectHost;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.routing.RouterThread;

/** What the recorders of one version's rooms share. Callable from any thread. */
public final class VersionRecorder {
    private static final Duration FLUSH_TIME = Duration.ofMillis(100);

    /** A module is calm for up to 200 steps a second, and for 1,000 in a row. */
    private static final long NANOS_PER_CALM_STEP = 5_000_000;

    private static final long CALM_NANOS_AHEAD = 1000 * NANOS_PER_CALM_STEP;

    private final Set<RoomRecorder> recorders = ConcurrentHashMap.newKeySet();
    private final Queue<PartWriter> unflushed = new ConcurrentLinkedQueue<>();
    private final Queue<PartWriter> notes = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean flushDue = new AtomicBoolean();
    private final AtomicLong calmUsedUntil = new AtomicLong(Long.MIN_VALUE);
    private final AtomicLong heldBytes = new AtomicLong();
    private final ObjectHost host;
    private final RouterThread thread;
    private final RecordingSink sink;
    private final String module;
    private final String code;
    private final long nanoOrigin = System.nanoTime() - nanosOf(Instant.now());
    private volatile byte[] firstCreation = {};
    private volatile @Nullable StaticFields staticFields;
    private volatile boolean toldOfStaticField;

    private volatile boolean serving;
    private volatile boolean ended;

    /** @param code as in {@link RecordingSink.PartStart} */
    public VersionRecorder(String module, String code, ObjectHost host, RouterThread thread, RecordingSink sink) {
        this.module = module;
        this.code = code;
        this.host = host;
        this.thread = thread;
        this.sink = sink;
    }

    public static long nanosOf(Instant time) {
        return time.getEpochSecond() * 1_000_000_000 + time.getNano();
    }

    /** @param first whether its object is the version's first, which runs the static initialisers too */
    public RoomObserver open(String room, RoomRandom chance, boolean first) {
        RoomRecorder recorder = new RoomRecorder(this, room, chance, first);
        recorders.add(recorder);
        return recorder;
    }

    /** The start has succeeded. What a version records before that is held back, and is dropped if it fails. */
    public void commit() {
        serving = true;
        recorders.forEach(RoomRecorder::flush);
        endNotes();
    }

    public void end() {
        ended = true;
        recorders.forEach(recorder -> recorder.end(false));
    }

    /** The name of a static field that has changed since this was first asked, if one has. */
    Optional<String> changedStaticField(SimsaModule module) {
        StaticFields known = staticFields;
        if (known == null) {
            known = new StaticFields(module);
            staticFields = known;
        }
        Optional<String> field = known.look();
        if (field.isPresent() && !toldOfStaticField && module.getClass().isAnnotationPresent(Rooms.class)) {
            toldOfStaticField = true;
            recorders.forEach(recorder -> recorder.warn(sharedByRooms(field.get())));
        }
        return field;
    }

    static String sharedByRooms(String field) {
        return "The rooms share the static field " + field + ", whose changes by other rooms cannot be replayed.";
    }

    /** The module has sent something from a thread that runs no callback. */
    public void noteOtherThread() {
        recorders.forEach(
                recorder -> recorder.warn("The module sends from a thread of its own, which cannot be replayed."));
    }

    /** For a part that only says why there is no recording. */
    void endOnceServing(PartWriter note) {
        note.done(false);
        notes.add(note);
        if (serving) {
            endNotes();
        }
    }

    private void endNotes() {
        for (PartWriter note = notes.poll(); note != null; note = notes.poll()) {
            note.end(false);
        }
    }

    void forget(RoomRecorder recorder) {
        recorders.remove(recorder);
    }

    boolean isServing() {
        return serving;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Whether a starting version may hold back this much more. */
    boolean mayHold(long bytes) {
        return serving || heldBytes.addAndGet(bytes) < Runtime.getRuntime().maxMemory() / 32;
    }

    /** Whether there is time for the work that makes a step's recording safe from a crash, and finer. */
    boolean takeCalmStep(long nanos) {
        if (calmUsedUntil.get() > nanos + CALM_NANOS_AHEAD) {
            return false;
        }
        calmUsedUntil.updateAndGet(until -> Math.max(until, nanos) + NANOS_PER_CALM_STEP);
        return true;
    }

    void flushLater(PartWriter writer) {
        unflushed.add(writer);
        if (!flushDue.getAndSet(true)) {
            thread.schedule(FLUSH_TIME, () -> {
                flushDue.set(false);
                for (int left = unflushed.size(); left > 0; left--) {
                    unflushed.remove().flush();
                }
            });
        }
    }

    RecordingSink.Part begin(String room, int headBytes, Runnable onLost) {
        return sink.begin(new RecordingSink.PartStart(module, room, code, headBytes), onLost);
    }

    void later(Runnable task) {
        thread.execute(task);
    }

    long roomBytes() {
        return sink.roomBytes();
    }

    /** What the {@code replay} line says of every room. */
    Map<String, Object> describe() {
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("module", module);
        facts.put("zone", ZoneId.systemDefault().getId());
        facts.put("payload", host.payloadLimit());
        facts.put("nanoTime", nanoOrigin);
        return facts;
    }

    /** What {@code System.nanoTime()} is ahead of the time of day. */
    long nanoOrigin() {
        return nanoOrigin;
    }

    Instant now() {
        return thread.now();
    }

    /** The lines of the first object's creation, if that has read anything. */
    byte[] firstCreation() {
        return firstCreation;
    }

    void setFirstCreation(byte[] lines) {
        firstCreation = lines;
    }
}
