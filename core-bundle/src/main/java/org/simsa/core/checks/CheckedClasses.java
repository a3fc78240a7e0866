package org.simsa.core.checks;

import org.simsa.api.SimsaModule;

/** The code that is checked. */
public interface CheckedClasses {
    /** The module's class in a new loader, so that no static field carries anything from one check to the next. */
    Class<? extends SimsaModule> load();

    /** A check is done with it. Code of its loader that still runs is to end. */
    void discard(Class<? extends SimsaModule> loaded);
}
