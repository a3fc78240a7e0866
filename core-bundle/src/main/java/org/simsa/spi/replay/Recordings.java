package org.simsa.spi.replay;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The recordings that a server holds, by the names under which their modules are listed. */
public interface Recordings extends RecordingSink {
    /**
     * A room's recording as the lines of a check file. It blocks briefly.
     *
     * @param room empty for the room that was active last
     * @param all whether what ran on earlier code is to be checked too. If not, it is there as comments.
     * @return empty if the module has none
     * @throws AdminException if only other rooms have one
     */
    Optional<List<String>> read(String module, String room, boolean all);

    /** Drops those of the modules with these folded names. */
    void forget(Predicate<String> module);
}
