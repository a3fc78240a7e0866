package org.simsa.core.events;

import org.simsa.core.atomic.StagedWrites;

/** Whoever stores one object's state. For the thread that runs its callbacks. */
public interface ObjectKeeper {
    /** For an object that gets no events. */
    ObjectKeeper NONE = new ObjectKeeper() {
        @Override
        public void save() {}

        @Override
        public void saveWith(StagedWrites writes) {}
    };

    /** Begins to store it. */
    void save();

    /** Returns when an atomic callback's writes are stored, in one transaction with it; or throws. */
    void saveWith(StagedWrites writes);
}
