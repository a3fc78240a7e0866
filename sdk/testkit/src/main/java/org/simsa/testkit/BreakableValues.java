package org.simsa.testkit;

import java.util.NavigableMap;
import org.simsa.api.StoreException;
import org.simsa.core.storage.MemoryValues;

/** The store of a test, which the test can break. */
final class BreakableValues extends MemoryValues {
    private volatile boolean broken;

    void setBroken(boolean broken) {
        this.broken = broken;
    }

    @Override
    protected NavigableMap<String, byte[]> of(String module) {
        if (broken) {
            throw new StoreException("The test has broken the store.");
        }
        return super.of(module);
    }
}
