package org.simsa.carrier.orders;

import java.util.List;
import java.util.Map;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.routing.RoomStatus;

/** What the server asks of a student's JVM. Modules go by the names in their {@code @ModuleInfo}. */
public interface HostOrders {
    /**
     * A push that has compiled.
     *
     * @param className empty if it holds no module
     * @param jars the paths of its bundle, and then of the libraries that are packed into that
     */
    record Code(String className, List<String> jars, boolean needsFramework) {}

    /** Sets what the modules go by, and how many bytes each project may store. */
    void configure(Map<String, String> settings, long quota);

    /** Makes the project's store that of this module, and reads it from the server's copy unless it is open. */
    void open(String project, String module, byte[] store);

    /** Starts an open project, or swaps it. If that fails, the version that was running still is. */
    void start(String project, Code code, StatePolicy policy);

    /** Returns when its modules have ended, and the server has its store. */
    void stop(String project);

    void stopAll();

    /** As {@link ModuleStates#rooms}. */
    Map<String, List<RoomStatus>> rooms();

    /** As {@link ModuleStates#keptFields}. */
    List<ModuleStates.KeptField> keptFields(String module, String room);

    /** Swaps it for a new instance. With {@link StatePolicy#DROP}, it need not be running. */
    void reload(String module, StatePolicy policy);

    /** As {@link ModuleStates#dropSetAside}. */
    void dropSetAside(String module, String room);
}
