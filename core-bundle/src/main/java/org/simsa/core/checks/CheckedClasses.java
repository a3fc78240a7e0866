package org.simsa.core.checks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLClassLoader;
import org.simsa.api.SimsaModule;
import org.simsa.spi.guard.GivenUpCode;

/** The code that is checked. */
public interface CheckedClasses {
    /** The module's class in a new loader, so that no static field carries anything from one check to the next. */
    Class<? extends SimsaModule> load();

    /** A check is done with one that was woven for it. Its code that still runs ends, and its jars are closed. */
    static void discard(Class<? extends SimsaModule> loaded) {
        GivenUpCode.giveUp(loaded.getClassLoader());
        if (loaded.getClassLoader() instanceof URLClassLoader loader) {
            try {
                loader.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
