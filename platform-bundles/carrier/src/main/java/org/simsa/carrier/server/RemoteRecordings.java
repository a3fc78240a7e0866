package org.simsa.carrier.server;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.settings.Settings;

/** Puts what one host records among the server's recordings, where it outlasts that host. For the router thread. */
final class RemoteRecordings {
    private static final int MOST_KNOWN_NAMES = 100;
    private static final int LONGEST_DIGEST = 200;

    private final Map<Long, RecordingSink.Part> open = new HashMap<>();
    private final Map<String, Optional<String>> listedNames = new HashMap<>();
    private final RecordingSink sink;
    private final Supplier<Settings> settings;
    private final Carrier carrier;
    private final HostRights rights;
    private List<Object> told = List.of();

    RemoteRecordings(RecordingSink sink, Supplier<Settings> settings, Carrier carrier, HostRights rights) {
        this.settings = settings;
        this.sink = sink;
        this.carrier = carrier;
        this.rights = rights;
    }

    private List<String> wanted() {
        return rights.owner().isEmpty()
                ? settings.get().get(HostingSettings.RECORD_MODULES)
                : List.of(RecordingSink.EVERY_MODULE);
    }

    /** Tells the host what to record, unless it knows. */
    void tellWhatIsWanted() {
        long roomBytes = settings.get().get(HostingSettings.RECORD_ROOM_SIZE);
        List<Object> now = List.of(wanted(), roomBytes);
        if (!now.equals(told)) {
            told = now;
            carrier.say(RelayOperation.RECORD_MODULES, 0)
                    .add(wanted(), (name, out) -> out.add(name))
                    .add(roomBytes);
        }
    }

    void hear(RelayOperation op, long number, ByteBuffer in) {
        switch (op) {
            case RECORD_BEGIN ->
                begin(number, BinaryFields.text(in), BinaryFields.text(in), BinaryFields.text(in), in.getInt());
            case RECORD_TEXT -> Optional.ofNullable(open.get(number)).ifPresent(part -> append(part, in));
            case RECORD_END ->
                Optional.ofNullable(open.remove(number)).ifPresent(part -> part.end(BinaryFields.flag(in)));
            default -> throw new IllegalArgumentException("no host says " + op);
        }
    }

    private void begin(long number, String module, String room, String code, int headBytes) {
        // A closed room that has the name of an open one has spaces after it.
        boolean valid = (room.isEmpty() || Names.problemWithName(room.strip()).isEmpty())
                && room.length() + code.length() <= LONGEST_DIGEST + 2 * Names.MAX_LENGTH;
        if (!valid || open.containsKey(number) || Names.problemWithName(module).isPresent()) {
            throw new IllegalArgumentException("a recording begins with a name or a number that it cannot have");
        }
        if (!RecordingSink.names(wanted(), module)) {
            return;
        }
        listedName(module)
                .ifPresent(listed -> open.put(
                        number,
                        sink.begin(
                                new RecordingSink.PartStart(listed, room, code, headBytes),
                                () -> carrier.thread().execute(() -> lost(number)))));
    }

    private static void append(RecordingSink.Part part, ByteBuffer in) {
        RecordingSink.Progress progress = BinaryFields.constant(RecordingSink.Progress.class, in);
        int length = BinaryFields.count(in);
        part.append(in.array(), in.arrayOffset() + in.position(), length, progress);
    }

    private Optional<String> listedName(String module) {
        if (listedNames.size() >= MOST_KNOWN_NAMES) {
            listedNames.clear();
        }
        try {
            return listedNames.computeIfAbsent(module, first -> Optional.of(rights.admit(module)));
        } catch (AdminException notItsName) {
            return Optional.empty();
        }
    }

    private void lost(long number) {
        if (open.remove(number) != null) {
            carrier.say(RelayOperation.RECORD_LOST, number);
        }
    }

    /** The host has gone. Its rooms may come back with another. */
    void end() {
        open.values().forEach(part -> part.end(false));
        open.clear();
    }
}
