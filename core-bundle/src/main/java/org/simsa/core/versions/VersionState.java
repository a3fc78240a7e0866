package org.simsa.core.versions;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.storage.KeptStore;

/** One version's use of its module's {@link KeptStore}. Once the version is released, it changes nothing there. */
public final class VersionState {

    private final HostServices services;
    private final KeptStore store;

    /** False for a module that runs on several nodes at once, whose values would overwrite each other. */
    private final boolean stored;

    private volatile boolean released;
    private volatile boolean settled;

    VersionState(KeptStore store, HostServices services, boolean stored) {
        this.store = store;
        this.services = services;
        this.stored = stored;
    }

    /** As {@link KeptStore#begin}. */
    public void commit(String name, boolean sameState, Consumer<Runnable> delay) {
        store.begin(name, sameState, delay);
    }

    /** As {@link StoredValues#rooms}. */
    public List<String> storedRooms() {
        // The last version may have left a write under way.
        store.awaitWritesQuietly(services.startTime());
        return stored ? store.values().rooms() : List.of();
    }

    /** As {@link StoredValues#read}. */
    public StateBytes read(String room) {
        return stored ? store.values().read(room) : StateBytes.EMPTY;
    }

    /** As {@link KeptStore#save}. */
    public void save(String room, IntFunction<KeptFields.Written> writer, Runnable onFailure) {
        if (isWriting()) {
            store.save(room, writer, onFailure);
        }
    }

    /** As {@link KeptStore#remove}. */
    public void remove(String room, BooleanSupplier stillDue) {
        if (isWriting()) {
            store.remove(room, stillDue);
        }
    }

    public void removeAll() {
        if (isWriting()) {
            store.forgetProblems();
            store.removeAll(room -> true);
        }
    }

    /** @param reason why the room's fields cannot be stored any more */
    public void lose(String room, String reason) {
        if (isWriting()) {
            store.report(room, reason);
        }
    }

    private boolean isWriting() {
        return stored && !released;
    }

    /** Runs the last saves of a version that has no successor here, and waits for the database. */
    public void saveLast(Runnable saves) {
        store.beginLastSaves(services.startTime());
        saves.run();
        store.awaitWrites(services.startTime());
        store.resume();
        settled = true;
    }

    /** For a version that ends and cannot be asked for the fields of these rooms. */
    public void loseAll(List<String> rooms, String reason) {
        rooms.forEach(room -> lose(room, reason));
        settled = true;
    }

    /** The version serves again. */
    public void resume() {
        settled = false;
    }

    /** Whether it has neither stored its fields for the last time nor said that it cannot. */
    public boolean isUnsettled() {
        return stored && !settled;
    }

    public void release() {
        released = true;
    }
}
