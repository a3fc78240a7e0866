package org.simsa.core.hosting;

import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;

/** Where a hosted module's code comes from: an OSGi service in the server, a plain object in the testkit. */
public interface ModuleSource {
    /** Empty if the class has no {@link ModuleInfo}. */
    String name();

    String type();

    /** As {@link ModuleInfo#stateless}. */
    default boolean stateless() {
        return false;
    }

    String version();

    long bundleId();

    /** The same for all versions of one module. A source may replace a running module that has its identity. */
    String identity();

    /** The loader of the module's classes. */
    default ClassLoader classLoader() {
        return getClass().getClassLoader();
    }

    /** Runs the module's constructor, on the thread that will run its callbacks. */
    SimsaModule create();

    /** The instance that {@link #create} made is no longer used. */
    default void release() {}

    /** Hears of each exception that a callback throws, after the log has. */
    default void failed(Throwable thrown) {}
}
