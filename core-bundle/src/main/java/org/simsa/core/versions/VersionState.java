package org.simsa.core.versions;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.KeptStore;
import org.simsa.core.storage.ValueChanges;
import org.simsa.spi.Printable;
import org.slf4j.LoggerFactory;

/** One version's use of its module's {@link KeptStore}. Once the version is released, it changes nothing there. */
public final class VersionState {

    private final HostServices services;
    private final KeptStore store;

    /** False for a module that runs on several nodes at once, whose values would overwrite each other. */
    private final boolean stored;

    private volatile boolean released;
    private volatile boolean settled;
    private volatile boolean vital = true;

    VersionState(KeptStore store, HostServices services, boolean stored) {
        this.store = store;
        this.services = services;
        this.stored = stored;
    }

    /** As {@link KeptStore#begin}. */
    public void commit(String name, boolean sameState, Consumer<Runnable> delay) {
        store.begin(name, sameState, delay);
        store.setVital(vital);
    }

    /** As {@link ModuleObject#hasVitalState}. */
    public void setVital(boolean isVital) {
        vital = isVital;
    }

    /** As {@link StoredValues#rooms}. */
    public List<String> storedRooms() {
        // The last version may have left a write under way.
        store.awaitWritesQuietly(services.startTime());
        try {
            return stored ? store.values().rooms() : List.of();
        } catch (StateException unreadable) {
            if (vital) {
                throw unreadable;
            }
            LoggerFactory.getLogger("org.simsa.module")
                    .warn("{} starts without its stored state, since the database fails.", Printable.of(store.name()));
            return List.of();
        }
    }

    /** As {@link StoredValues#read}. */
    public StateBytes read(String room) {
        return stored ? store.values().read(room) : StateBytes.EMPTY;
    }

    /** As {@link KeptStore#save}. */
    public void save(String room, ModuleObject object, Supplier<Map<String, Object>> entries, Runnable onFailure) {
        if (isWriting()) {
            store.values().wakeAt(room, object.wakeTime());
            store.save(room, limit -> object.write(entries.get(), limit), onFailure);
        }
    }

    /** As {@link KeptStore#saveWith}. */
    public CompletableFuture<Void> saveWith(
            String room, ModuleObject object, Map<String, Object> entries, ValueChanges others) {
        if (!isWriting()) {
            return saveAlone(others);
        }
        store.values().wakeAt(room, object.wakeTime());
        return store.saveWith(room, limit -> object.write(entries, limit), others);
    }

    /**
     * For the last callback that a room's stored fields are to know of.
     *
     * @param isOwn whether what is stored under the name is this room's, and not a later one's
     */
    public CompletableFuture<Void> removeWith(String room, BooleanSupplier isOwn, ValueChanges others) {
        AtomicBoolean removes = new AtomicBoolean();
        CompletableFuture<Void> removal = store.removeWith(
                room,
                () -> {
                    removes.set(isWriting() && isOwn.getAsBoolean());
                    return removes.get();
                },
                others);
        return removes.get() ? removal : saveAlone(others);
    }

    /** As {@link StoredValues#writeAlone}. */
    public CompletableFuture<Void> saveAlone(ValueChanges changes) {
        return store.values().writeAlone(changes);
    }

    /** As {@link KeptStore#remove}. */
    public void remove(String room, BooleanSupplier stillDue) {
        if (isWriting()) {
            store.remove(room, () -> {
                boolean due = stillDue.getAsBoolean();
                if (due) {
                    store.values().wakeAt(room, Optional.empty());
                }
                return due;
            });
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
