package org.simsa.core.hosting;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.StateBytes;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.HostingSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One version's use of its module's {@link KeptStore}. Once the version is released, it changes nothing there. */
final class VersionState {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    private final Set<String> changes = new LinkedHashSet<>();
    private final ModuleInstance version;
    private final HostServices services;
    private final KeptStore store;

    /** False for a module that runs on several nodes at once, whose values would overwrite each other. */
    private final boolean stored;

    private volatile boolean released;
    private volatile boolean settled;

    VersionState(ModuleInstance version, KeptStore store, HostServices services) {
        this.version = version;
        this.store = store;
        this.services = services;
        this.stored = !(version.source().stateless() && services.placement().isPresent());
    }

    /** Collects sentences about added and removed fields, which are logged if the start succeeds. */
    Set<String> changes() {
        return changes;
    }

    /** @param sameState whether it goes on with what the version before had in memory */
    void commit(boolean sameState) {
        String name = version.source().name();
        changes.forEach(change -> LOG.info("{}: {}", name, Printable.of(change)));
        changes.clear();
        store.begin(
                name,
                sameState && version.program().keepsFields(),
                task -> version.context().after(version.settings().get(HostingSettings.SAVE_TIME), task));
    }

    /** As {@link StoredValues#rooms}. */
    List<String> storedRooms() {
        // The last version may have left a write under way.
        store.awaitWritesQuietly(services.startTime());
        return stored ? store.values().rooms() : List.of();
    }

    /** As {@link StoredValues#read}. */
    StateBytes read(String room) {
        return stored ? store.values().read(room) : StateBytes.EMPTY;
    }

    /** As {@link KeptStore#save}. */
    void save(String room, IntFunction<KeptFields.Written> writer, Runnable onFailure) {
        if (isWriting()) {
            store.save(room, writer, onFailure);
        }
    }

    /** As {@link KeptStore#remove}. */
    void remove(String room, BooleanSupplier stillDue) {
        if (isWriting()) {
            store.remove(room, stillDue);
        }
    }

    void removeAll() {
        if (isWriting()) {
            store.forgetProblems();
            store.removeAll(room -> true);
        }
    }

    /** @param reason why the room's fields cannot be stored any more */
    void lose(String room, String reason) {
        if (isWriting()) {
            store.report(room, reason);
        }
    }

    private boolean isWriting() {
        return stored && !released;
    }

    /** Stores the kept fields of a paused version that has no successor here. False if its thread got stuck. */
    boolean saveAll() {
        boolean responsive = true;
        store.beginLastSaves(services.startTime());
        try {
            version.step(
                    "storing its kept fields",
                    services.startTime(),
                    () -> version.program().save());
        } catch (AdminException failure) {
            loseAll(String.valueOf(failure.getMessage()));
            responsive = ModuleInstance.respondsAfter(failure);
        }
        store.awaitWrites(services.startTime());
        store.resume();
        settled = true;
        return responsive;
    }

    /** For a version that ends and cannot be asked for its fields. */
    void loseAll(String reason) {
        version.programIfAny().ifPresent(program -> program.storedRooms().forEach(room -> lose(room, reason)));
        settled = true;
    }

    /** The version serves again. */
    void resume() {
        settled = false;
    }

    /** Whether it has kept fields, and has neither stored them for the last time nor said that it cannot. */
    boolean isUnsettled() {
        return stored
                && !settled
                && version.programIfAny()
                        .filter(program -> !program.storedRooms().isEmpty())
                        .isPresent();
    }

    /** New clients are to get higher ids than this, where this server hands them out. */
    void reserveClientIds(int highest) {
        services.thread().execute(() -> services.router().directory().skipClientIds(highest));
    }

    void release() {
        released = true;
    }
}
