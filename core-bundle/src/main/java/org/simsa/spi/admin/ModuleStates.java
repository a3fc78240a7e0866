package org.simsa.spi.admin;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.simsa.spi.routing.RoomStatus;

/** The rooms and kept fields of hosted modules. The methods block, briefly, and fail with {@link AdminException}. */
public interface ModuleStates {
    /** One kept field, with its value as a printable line. The room is empty for a module without rooms. */
    record KeptField(String room, String name, String value) {}

    /** The rooms of each module that runs here with rooms, by the module's name. */
    Map<String, List<RoomStatus>> rooms();

    /** The names of the modules that run here and take typed messages. */
    Set<String> typed();

    /**
     * As they are now, or as they were stored if the module does not run here.
     *
     * @param room empty for the first 100 rooms
     */
    List<KeptField> keptFields(String module, String room);

    /** For a module that does not run. Says whether there was any. */
    boolean dropStored(String module);
}
