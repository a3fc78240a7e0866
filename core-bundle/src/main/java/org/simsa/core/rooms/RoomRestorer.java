package org.simsa.core.rooms;

import java.util.ArrayList;
import java.util.List;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.StoredValues;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.HeapWatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes a starting version's rooms of the state that it is handed, or of the database's. What is handed on moves whole
 * or not at all. A room from the database that cannot start is set aside instead: its stored state stays as it is, and
 * the next version tries again. Used once.
 */
final class RoomRestorer {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** Roughly how much more of the heap a room's objects take than its stored form. */
    private static final int GROWTH = 8;

    private static final int MOST_LOGGED = 10;

    private final List<RoomInstance> restored = new ArrayList<>();

    private final RoomsProgram program;
    private final ModuleVersion version;
    private final ModuleObject prototype;

    RoomRestorer(RoomsProgram program, ModuleVersion version, ModuleObject prototype) {
        this.program = program;
        this.version = version;
        this.prototype = prototype;
    }

    void restore(StateBytes handed, StateOrigin origin) {
        boolean isSwap = origin == StateOrigin.SWAP;
        try (Copying copying = new Copying(isSwap ? HeapWatch.SPARING : HeapWatch.BRIEFLY)) {
            if (RoomsSnapshot.isOne(handed)) {
                RoomsSnapshot.read(handed)
                        .forEach((name, state) -> restoreHandedOn(name.trim(), state, origin, copying));
            } else if (!handed.isEmpty()) {
                throw new StateException(
                        "it now has @Rooms, and the state of the whole module cannot become a room's.");
            } else if (origin == StateOrigin.STORE && prototype.keepsState()) {
                restoreAllStored(copying);
            }
        } catch (Copying.NoRoom full) {
            throw StateException.noRoom(
                    isSwap ? "for a second copy of its rooms, which a swap needs" : "for its rooms");
        }
    }

    private void restoreHandedOn(String name, StateBytes state, StateOrigin origin, Copying copying) {
        if (state.isEmpty()) {
            restoreStored(name, StateOrigin.SET_ASIDE, copying);
            return;
        }
        copying.step(costOf(state));
        RoomInstance room = program.addRoom(name);
        try {
            room.restore(state, origin);
            restored.add(room);
        } catch (StateException refusal) {
            throw new StateException(StoredValues.inRoom(name, String.valueOf(refusal.getMessage())));
        }
    }

    /** At most what makes the heap be looked at; a large room's own copying goes on from there. */
    private static long costOf(StateBytes state) {
        return Math.min(StoredValues.PART_BYTES, 2048 + (long) GROWTH * state.size());
    }

    private void restoreAllStored(Copying copying) {
        List<String> names = version.state().storedRooms();
        if (names.equals(List.of(StoredValues.NO_ROOM))) {
            throw new StateException(
                    "it now has @Rooms, and the stored state of the whole module cannot become a room's.");
        }
        names.stream()
                .filter(name -> !name.equals(StoredValues.NO_ROOM))
                .forEach(name -> restoreStored(name, StateOrigin.STORE, copying));
    }

    private void restoreStored(String name, StateOrigin origin, Copying copying) {
        RoomInstance room = program.addRoom(name);
        boolean concernsAll = false;
        try (StateBytes state = version.state().read(name)) {
            copying.step(costOf(state));
            if (state.isEmpty()) {
                room.discard();
                return;
            }
            if (!StoredState.isStoredForm(state)) {
                throw StateException.damaged();
            }
            StoredState stored = StoredState.read(state);
            concernsAll = true;
            prototype.requireSameTypes(stored);
            concernsAll = false;
            room.restore(state, origin);
            restored.add(room);

        } catch (StateException refusal) {
            if (origin == StateOrigin.STORE && (concernsAll || refusal.isTemporary())) {
                throw new StateException(
                        StoredValues.inRoom(name, String.valueOf(refusal.getMessage())), refusal.isTemporary());
            }
            setAside(room, String.valueOf(refusal.getMessage()));
        }
    }

    /** Starts the rooms, and returns them. */
    List<RoomInstance> start() {
        for (RoomInstance room : restored) {
            if (room.isAsStored()) {
                // In its own queue, where it holds up no other room even if it never returns.
                room.queue().addFirst(List.of(() -> startStored(room)));
            } else {
                room.start();
            }
        }
        return restored;
    }

    private void startStored(RoomInstance room) {
        try {
            room.start();
        } catch (RuntimeException | Error thrown) {
            setAside(room, "onStart " + ForeignFailure.of(thrown).predicate() + ".");
        }
    }

    private void setAside(RoomInstance room, String reason) {
        String module = version.source().name();
        String sentence = reason + " The room is set aside, with its stored state: the next version tries it again, and"
                + " 'state reset " + module + " " + room.name() + "' drops it.";
        int count = program.table().setAside(room.name(), sentence);
        room.discard();
        if (count <= MOST_LOGGED) {
            LOG.warn("{}: {}", module, Printable.of(StoredValues.inRoom(room.name(), sentence)));
        }
    }
}
