package org.simsa.core.versions;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.recording.VersionRecorder;
import org.simsa.spi.replay.RecordingSink;

/** Gives one version's objects their observers: a check's, or while the server wants that, recorders. Callable from any thread. */
final class VersionObservers {
    private record Decision(List<String> wanted, boolean recorded) {}

    private final ModuleVersion version;
    private final @Nullable BiFunction<String, RoomRandom, RoomObserver> checker;
    private final @Nullable RecordingSink sink;
    private volatile Decision decision = new Decision(List.of(), false);

    // Guarded by this.
    private @Nullable VersionRecorder recorder;
    private boolean serving;
    private boolean ended;

    VersionObservers(ModuleVersion version, ModuleSource source, HostServices services) {
        this.version = version;
        this.checker = source.checker().orElse(null);
        this.sink = services.server().recordings().orElse(null);
    }

    boolean isChecked() {
        return checker != null;
    }

    @SuppressWarnings("ReferenceEquality") // The sink promises the same list.
    boolean areWanted() {
        if (checker != null || sink == null) {
            return checker != null;
        }
        Decision known = decision;
        List<String> wanted = sink.wanted();
        if (known.wanted() != wanted) {
            known = new Decision(
                    wanted, RecordingSink.names(wanted, version.source().name()));
            decision = known;
        }
        return known.recorded();
    }

    /** @param first as for {@link VersionRecorder#open} */
    synchronized @Nullable RoomObserver open(String room, Supplier<RoomRandom> chance, boolean first) {
        if (!areWanted() || ended) {
            return null;
        }
        if (checker != null) {
            return checker.apply(room, chance.get());
        }
        if (recorder == null) {
            ModuleSource source = version.source();
            recorder = new VersionRecorder(
                    source.name(),
                    source.codeDigest(),
                    version,
                    version.services().thread(),
                    requireNonNull(sink));
            version.link().setRecorded(recorder::noteOtherThread);
            if (serving) {
                recorder.commit();
            }
        }
        return recorder.open(room, chance.get(), first);
    }

    synchronized void commit() {
        serving = true;
        Optional.ofNullable(recorder).ifPresent(VersionRecorder::commit);
    }

    synchronized void end() {
        ended = true;
        Optional.ofNullable(recorder).ifPresent(VersionRecorder::end);
    }
}
