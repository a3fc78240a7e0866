package org.simsa.spi.admin;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.simsa.spi.routing.RoomStatus;

/** The rooms and kept fields of hosted modules. The methods block, briefly, and fail with {@link AdminException}. */
public interface ModuleStates {
    /** One kept field, with its value as a printable line. The room is empty for a module without rooms. */
    record KeptField(String room, String name, String value) {}

    /** What can be wrong with a room's state. */
    enum Trouble {
        /** The database does not have its kept fields as they are. */
        UNSTORED,
        /** Its clients cannot be sent its shared fields. */
        UNSENT,
        /** It cannot start from its stored state. */
        SET_ASIDE
    }

    /** One for each room that has it. The sentence names the room. */
    record Problem(String module, Trouble trouble, String sentence) {}

    /** It does not block. */
    List<Problem> problems();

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

    /** Drops the stored state of a room that is set aside, which frees its name. */
    void dropSetAside(String module, String room);
}
