package org.simsa.core.recording;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Rooms;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.events.ObservedObject;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.typed.ViewedState;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;

/** The part of one room's recording that is being written, and how the next one begins. For the thread that runs the room. */
final class RecordedPart {
    private static final int MOST_WARNINGS = 10;

    private final Set<String> warnings = new LinkedHashSet<>();
    private final Set<String> unreplayable = new HashSet<>(0);
    private final VersionRecorder version;
    private final RecordedClients clients;
    private final RoomRandom chance;
    private final String room;
    private final Instant origin;
    private final long originNanos;
    private volatile PartWriter writer;
    private volatile @Nullable ObservedObject object;
    private long writtenTime = Long.MIN_VALUE;

    /** The size of the part at which a checkpoint is tried next. */
    private long renewAt;

    private long roomBytes;

    private long nextTryNanos = Long.MIN_VALUE;

    /** It has none until it is {@linkplain #begin begun}, or has {@linkplain #renewIfDue been renewed}. */
    RecordedPart(VersionRecorder version, String room, RecordedClients clients, RoomRandom chance) {
        this.version = version;
        this.room = room;
        this.clients = clients;
        this.chance = chance;
        this.origin = version.now();
        this.roomBytes = version.roomBytes();
        this.originNanos = VersionRecorder.nanosOf(origin);
        this.writer = new PartWriter(version, room, never -> {});
        writer.end(false);
    }

    PartWriter writer() {
        return writer;
    }

    void setObject(ObservedObject made) {
        object = made;
    }

    /** Writes what comes before the object's creation. Returns where that begins which a static initialiser may need. */
    long begin(Instant time) {
        PartWriter next = new PartWriter(version, room, this::lost);
        Map<String, Object> facts = version.describe();
        if (!room.isEmpty()) {
            facts.put("room", room);
        }
        head(next, Verb.REPLAY.words() + " " + CheckText.json(facts));
        head(next, Verb.EXPECT_EVERYTHING.words());
        synchronized (warnings) {
            warnings.forEach(warning -> head(next, Verb.WARNING.words() + " " + warning));
            writer = next;
        }
        next.head(version.firstCreation());
        long start = next.size();
        head(next, Verb.TIME.words() + " " + origin);
        writtenTime = 0;
        roomBytes = version.roomBytes();
        renewAt = roomBytes / 2;
        moveTo(time);
        head(next, seedLine());
        head(next, Verb.CREATE.words());
        return start;
    }

    private static void head(PartWriter to, String line) {
        to.head(LineBuffer.line(line));
    }

    private String seedLine() {
        return Verb.SEED.words() + " " + chance.seed() + (chance.drawn() == 0 ? "" : " after " + chance.drawn());
    }

    /** As lines, for the other rooms of a version whose static initialiser has caused them. */
    byte[] warningLines() {
        synchronized (warnings) {
            return warnings.stream()
                    .map(warning -> Verb.WARNING.words() + " " + warning + "\n")
                    .collect(Collectors.joining())
                    .getBytes(UTF_8);
        }
    }

    void moveTo(Instant time) {
        long nanos = VersionRecorder.nanosOf(time) - originNanos;
        if (nanos != writtenTime) {
            writtenTime = nanos;
            writer.at(nanos);
        }
    }

    /** For now and then, since the setting may have changed. */
    void followRoomSize() {
        if (roomBytes != version.roomBytes()) {
            roomBytes = version.roomBytes();
            renewAt = roomBytes / 2;
        }
    }

    /** Whether the module has not used this before, which spares each later use a look at the stack. */
    boolean isNews(String unreplayableThing) {
        return unreplayable.add(unreplayableThing);
    }

    /** Callable from any thread. */
    void warn(String sentence) {
        synchronized (warnings) {
            if (warnings.size() < MOST_WARNINGS && warnings.add(Printable.of(sentence))) {
                writer.note(Verb.WARNING.words() + " " + Printable.of(sentence));
            }
        }
    }

    void lookAtStaticFields() {
        version.changedStaticField(requireNonNull(object).module())
                .filter(field -> !room.isEmpty() && isNews(field))
                .ifPresent(field -> warn(VersionRecorder.sharedByRooms(field)));
    }

    /** Writes who is there, and the state if it has been restored. For just before {@code onStart}. */
    void describeStart() {
        ObservedObject made = requireNonNull(object);
        lookAtStaticFields();
        List<String> gaps = new ArrayList<>();
        Optional<byte[]> image = made.wasRestored() ? image(false, gaps) : Optional.of(new byte[0]);
        if (image.isEmpty() || !version.mayHold(image.get().length + writer.size())) {
            // The text so far would pass for a room that started empty.
            writer.giveUpStep();
            return;
        }
        describe(image.get(), false, gaps);
    }

    private Optional<byte[]> image(boolean running, List<String> gaps) {
        int limit = (int) (version.roomBytes() / 4);
        try {
            return Optional.of(requireNonNull(object).image(running, limit, gaps::add));
        } catch (RuntimeException | StackOverflowError | LinkageError unfit) {
            tellOfNoCheckpoint(
                    unfit instanceof StateException
                            ? "its fields take more than " + (limit >> 10) + " KiB, a quarter of record.room-size"
                            : "reading its fields " + ForeignFailure.of(unfit).predicate());
            return Optional.empty();
        }
    }

    /** As a part of its own, which holds no check. */
    private void tellOfNoCheckpoint(String reason) {
        if (nextTryNanos == Long.MIN_VALUE) {
            PartWriter note = new PartWriter(version, room, never -> {});
            note.line(CheckFiles.COMMENT + " From here on the room may not be recorded, since " + Printable.of(reason)
                    + ".");
            version.endOnceServing(note);
        }
        nextTryNanos = VersionRecorder.nanosOf(version.now().plusSeconds(60));
    }

    private void describe(byte[] image, boolean running, List<String> gaps) {
        ObservedObject made = requireNonNull(object);
        Rooms rooms = made.module().getClass().getAnnotation(Rooms.class);
        if (rooms != null) {
            head(
                    writer,
                    Verb.ROOMS.words() + " "
                            + CheckText.json(new TreeMap<>(
                                    Map.of("size", rooms.size(), "hold", rooms.hold(), "watchers", rooms.watchers()))));
        }
        List<Client> members = made.members();
        for (Client member : members) {
            clients.add(member);
            clients.connect(member, made.connectionOf(member));
            head(
                    writer,
                    clients.isConnected(member)
                            ? clients.describe(member, "present")
                            : clients.describe(member, "present", "dropped"));
        }
        if (!room.isEmpty() && made.context().room().isLocked()) {
            head(writer, Verb.LOCKED.words());
        }
        if (image.length == 0) {
            return;
        }
        RecordedFields.describe(image).forEach(field -> head(writer, CheckFiles.COMMENT + " " + field));
        head(writer, (running ? Verb.CHECKPOINT : Verb.RESTORE).words() + " " + CheckText.base64(image));
        boolean alike = !(made.shared() instanceof ViewedState) && members.size() > 8;
        for (Client member : members.stream()
                .filter(clients::isConnected)
                .limit(alike ? 1 : Long.MAX_VALUE)
                .toList()) {
            String name = alike ? CheckText.EVERYONE : clients.add(member).text;
            made.copyOf(member, running)
                    .ifPresent(copy -> head(writer, name + " " + Verb.HEARS.words() + " " + CheckText.bytes(copy)));
        }
        gaps.stream()
                .distinct()
                .forEach(gap -> head(
                        writer,
                        Verb.WARNING.words() + " "
                                + Printable.of("The recording starts without " + gap + ", which cannot be replayed.")));
    }

    /**
     * Goes on in a new part, from a checkpoint, if this one is full or was lost. For between two steps.
     *
     * @param patchWaits whether the clients have not been sent the latest changes
     */
    void renewIfDue(boolean patchWaits) {
        PartWriter old = writer;
        if (old.isOver() || old.size() >= renewAt) {
            renew(old, patchWaits);
        }
    }

    private void renew(PartWriter old, boolean patchWaits) {
        long size = old.size();
        ObservedObject made = requireNonNull(object);
        long now = VersionRecorder.nanosOf(made.context().now());
        boolean mayWait = !old.isOver() && size < roomBytes * 3 / 4;
        boolean tooSoon = old.isOver() && (now < nextTryNanos || !version.takeCalmStep(now));
        if (!version.isServing() || version.hasEnded() || tooSoon || (mayWait && made.awaitsWork())) {
            return;
        }
        List<String> gaps = new ArrayList<>();
        Optional<byte[]> image = image(true, gaps);
        boolean follows = !old.isOver();
        if (image.isEmpty() && mayWait) {
            renewAt = roomBytes * 3 / 4;
            return;
        }
        old.end(false);
        if (image.isPresent()) {
            nextTryNanos = Long.MIN_VALUE;

            begin(made.context().now());
            version.changedStaticField(made.module())
                    .ifPresent(field -> gaps.add("the changes to the static field " + field));
            describe(image.get(), true, gaps);
            if (patchWaits) {
                head(writer, Verb.PATCH_WAITS.words());
            }
            head(writer, seedLine());
            writer.endHead(follows);
            renewAt = Math.max(renewAt, writer.size() + roomBytes / 8);
            writer.done(true);
        }
    }

    /** An idle room would stay without a recording. So it gets a task, unless a checkpoint would be no smaller. */
    private void lost(PartWriter dropped) {
        ObservedObject made = object;
        if (made != null && dropped.hasOutgrownItsHead()) {
            version.later(() -> made.context().afterForHost(Duration.ZERO, () -> {}));
        }
    }
}
