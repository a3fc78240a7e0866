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

    /**
     * Whose a project's values are.
     *
     * @param filedUnder the name that the module's {@code Store} has among them, which outlasts a change of its own
     * @param served the module that ran last, whose kept fields must stay until this one has started
     */
    record StoreNames(String module, String filedUnder, String served) {}

    /** Sets what the modules go by, how many bytes each project may store, and since when the class has been served. */
    void configure(Map<String, String> settings, long quota, long sinceMillis);

    /** Whether the project's store is not open here, so that {@link #load} must bring all its values first. */
    boolean needsValues(String project);

    /** Brings some of the values, by names as in {@link HostReports#save}. */
    void load(String project, Map<String, byte[]> values);

    /** Opens the project's store for its module. */
    void open(String project, StoreNames names);

    /**
     * Starts an open project, or swaps it. If that fails, the version that was running still is.
     *
     * @return the type of each of its modules, by name
     */
    Map<String, String> start(String project, Code code, StatePolicy policy);

    /** Returns when its modules have ended, and the server has its store. */
    void stop(String project);

    /** As {@link #stop} for every project. Returns a sentence for each thing that could not be stored. */
    List<String> stopAll();

    /** As {@link ModuleStates#rooms}. */
    Map<String, List<RoomStatus>> rooms();

    /** As {@link ModuleStates#keptFields}. */
    List<ModuleStates.KeptField> keptFields(String module, String room);

    /** Swaps it for a new instance. With {@link StatePolicy#DROP}, it need not be running. */
    void reload(String module, StatePolicy policy);

    /** As {@link ModuleStates#dropSetAside}. */
    void dropSetAside(String module, String room);
}
