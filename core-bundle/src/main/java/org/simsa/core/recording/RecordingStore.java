package org.simsa.core.recording;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.replay.Recordings;
import org.simsa.spi.settings.Settings;

/**
 * Holds the recordings of a server's rooms, within {@code record.room-size} for each and {@code record.memory} in all. When that is
 * used up, the student or module that holds the most gives way. It trusts nothing of what it is given.
 */
public final class RecordingStore implements Recordings {
    static final int MOST_ENDED_ROOMS = 20;

    private static final int MOST_PARTS_OF_A_ROOM = 100;
    private static final int PART_OVERHEAD = 512;
    private static final long HEAP_SHARE = Runtime.getRuntime().maxMemory() / 16;

    /** A busy module's last steps may still be on their way for this long. */
    private static final Duration DELAY = Duration.ofMillis(250);

    /** By folded name, as are the rooms.  */
    private final Map<String, ModuleParts> modules = new HashMap<>();

    private final Supplier<Settings> settings;
    private final BlockPool pool = new BlockPool();
    private long bytes;
    private long appends;

    private static final class ModuleParts {
        final Map<String, List<StoredPart>> rooms = new LinkedHashMap<>();
        final Set<String> ended = new LinkedHashSet<>();
        long bytes;
        long lastAppendNanos;
    }

    public RecordingStore(Supplier<Settings> settings) {
        this.settings = settings;
    }

    @Override
    public List<String> wanted() {
        return settings.get().get(HostingSettings.RECORD_MODULES);
    }

    @Override
    public long roomBytes() {
        return settings.get().get(HostingSettings.RECORD_ROOM_SIZE);
    }

    @Override
    public synchronized Part begin(PartStart start, Runnable onLost) {
        ModuleParts module = modules.computeIfAbsent(Names.fold(start.module()), first -> new ModuleParts());
        StoredPart part = new StoredPart(start, module, onLost);
        module.ended.remove(part.room);
        List<StoredPart> parts = module.rooms.computeIfAbsent(part.room, first -> new ArrayList<>(2));
        parts.add(part);
        part.grow(PART_OVERHEAD);
        return part;
    }

    private final class StoredPart implements Part {
        final PartStart start;
        final ModuleParts module;
        final String room;
        final BlockPool.Bytes text = pool.new Bytes();
        long cost;
        long lastAppend;
        boolean whole;

        /** Null once it has ended, since this holds the module's version in memory. */
        @Nullable
        Runnable onLost;

        StoredPart(PartStart start, ModuleParts module, Runnable onLost) {
            this.start = start;
            this.module = module;
            this.room = Names.fold(start.room());
            this.onLost = onLost;
        }

        @Override
        public void append(byte[] lines, int offset, int length, Progress progress) {
            synchronized (RecordingStore.this) {
                if (onLost == null) {
                    return;
                }
                long before = text.capacity();
                text.add(lines, offset, length);
                whole = progress == Progress.DONE;
                lastAppend = ++appends;
                module.lastAppendNanos = System.nanoTime();
                grow(text.capacity() - before);
            }
        }

        void grow(long more) {
            cost += more;
            module.bytes += more;
            bytes += more;
            if (more > 0) {
                trim(requireNonNull(module.rooms.get(room)));
                makeRoom();
            }
        }

        @Override
        public void end(boolean roomEnded) {
            synchronized (RecordingStore.this) {
                if (onLost != null
                        && roomEnded
                        && requireNonNull(module.rooms.get(room)).stream()
                                .noneMatch(other -> other.onLost != null && other != this)) {
                    module.ended.add(room);
                }
                onLost = null;
                if (module.ended.size() > MOST_ENDED_ROOMS) {
                    List.copyOf(requireNonNull(
                                    module.rooms.get(module.ended.iterator().next())))
                            .forEach(StoredPart::drop);
                }
            }
        }

        void drop() {
            List<StoredPart> parts = requireNonNull(module.rooms.get(room));
            parts.remove(this);
            if (parts.isEmpty()) {
                module.rooms.remove(room);
                module.ended.remove(room);
            }
            if (module.rooms.isEmpty()) {
                modules.remove(Names.fold(start.module()), module);
            }
            module.bytes -= cost;
            bytes -= cost;
            text.release();
            pool.keepAtMost(mostBytes() / 16);

            Runnable toTell = onLost;
            onLost = null;
            if (toTell != null) {
                toTell.run();
            }
        }

        /** The lowest goes first: what has ended, then what a later part has replaced. */
        int worth() {
            List<StoredPart> parts = requireNonNull(module.rooms.get(room));
            return module.ended.contains(room) || parts.get(parts.size() - 1) != this ? 0 : 1;
        }
    }

    /** A part is renewed when it has half of the room's share, and may overshoot that by a step. */
    private void trim(List<StoredPart> parts) {
        long most = roomBytes();
        long length = 0;
        for (StoredPart part : parts) {
            length += part.text.length();
        }
        while (parts.size() > MOST_PARTS_OF_A_ROOM || length > (parts.size() == 1 ? 2 * most : most)) {
            length -= parts.get(0).text.length();
            parts.get(0).drop();
        }
    }

    private long mostBytes() {
        return Math.min(settings.get().get(HostingSettings.RECORD_MEMORY), HEAP_SHARE);
    }

    /** A sixteenth is left for spare blocks. */
    private void makeRoom() {
        long most = mostBytes() - mostBytes() / 16;
        if (bytes <= most) {
            return;
        }
        // A sixteenth at a time, so that the parts are not sorted for each step.
        long goal = most - most / 16;
        while (bytes > goal) {
            List<ModuleParts> largest = Collections.max(
                    modules.entrySet().stream()
                            .collect(Collectors.groupingBy(
                                    module -> module.getKey().split(":", 2)[0],
                                    Collectors.mapping(Map.Entry::getValue, Collectors.toList())))
                            .values(),
                    Comparator.comparingLong(RecordingStore::bytesOf));
            long until = Math.max(goal, bytes - bytesOf(largest) / 4 - 1);
            largest.stream()
                    .flatMap(module -> module.rooms.values().stream())
                    .flatMap(List::stream)
                    .sorted(Comparator.comparingInt(StoredPart::worth)
                            .thenComparingLong(part -> part.worth() == 0 ? part.lastAppend : -part.cost))
                    .toList()
                    .stream()
                    .takeWhile(part -> bytes > until)
                    .forEach(StoredPart::drop);
        }
    }

    private static long bytesOf(List<ModuleParts> owned) {
        return owned.stream().mapToLong(module -> module.bytes).sum();
    }

    /** What all of them take of the heap. */
    public synchronized long bytes() {
        return bytes;
    }

    @Override
    public Optional<List<String>> read(String module, String room, boolean all) {
        LockSupport.parkNanos(delayOf(module));
        List<RecordingPrinter.Text> texts;
        List<String> others;
        synchronized (this) {
            ModuleParts found = modules.get(Names.fold(module));
            if (found == null) {
                return Optional.empty();
            }
            List<List<StoredPart>> latestFirst = found.rooms.values().stream()
                    .sorted(Comparator.comparingLong(parts -> -parts.get(parts.size() - 1).lastAppend))
                    .toList();
            List<StoredPart> parts = room.isEmpty() ? latestFirst.get(0) : found.rooms.get(Names.fold(room));
            others = latestFirst.stream()
                    .filter(each -> !each.equals(parts))
                    .map(each -> Printable.of(each.get(0).start.room()))
                    .limit(MOST_ENDED_ROOMS)
                    .toList();
            if (parts == null) {
                throw new AdminException(Printable.of(module + " has no recording of a room '" + room + "'. ")
                        + (others.equals(List.of(""))
                                ? "It has no rooms."
                                : "The latest are of: " + String.join(", ", others) + "."));
            }
            texts = parts.stream()
                    .map(part -> new RecordingPrinter.Text(part.start, part.text.toArray(), part.whole))
                    .toList();
        }
        return Optional.of(RecordingPrinter.print(texts, all, room.isEmpty() ? others : List.of()));
    }

    private synchronized long delayOf(String module) {
        ModuleParts found = modules.get(Names.fold(module));
        return found == null ? 0 : found.lastAppendNanos + DELAY.toNanos() - System.nanoTime();
    }

    @Override
    public synchronized void forget(Predicate<String> module) {
        modules.entrySet().stream()
                .filter(entry -> module.test(entry.getKey()))
                .flatMap(entry -> entry.getValue().rooms.values().stream())
                .flatMap(List::stream)
                .toList()
                .forEach(StoredPart::drop);
    }
}
