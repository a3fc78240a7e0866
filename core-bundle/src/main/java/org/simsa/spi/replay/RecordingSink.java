package org.simsa.spi.replay;

import java.util.List;
import org.simsa.spi.Names;

/**
 * Takes the recordings of a host's rooms. A room's recording is lines, in parts that can each be replayed alone, so that the
 * oldest can be dropped. Callable from any thread.
 */
public interface RecordingSink {
    /** Among the {@link #wanted} names, it stands for all. */
    String EVERY_MODULE = "*";

    /**
     * @param room empty for a module without rooms
     * @param code the same for versions with the same classes
     * @param headBytes how much of it only brings back the state in which the room's last part ended; otherwise 0
     */
    record PartStart(String module, String room, String code, int headBytes) {}

    /** How far a step of the room has got at the end of some lines. */
    enum Progress {
        /** Its callback is about to run, and may end the process. So the lines are to leave that before the call returns. */
        BEGUN,
        UNDER_WAY,
        DONE
    }

    /** One part that is being written. */
    interface Part {
        /** The array is valid only during the call. */
        void append(byte[] lines, int offset, int length, Progress progress);

        /** @param roomEnded false if the room goes on, or may come back */
        void end(boolean roomEnded);
    }

    static boolean names(List<String> wanted, String module) {
        return wanted.stream()
                .anyMatch(each -> each.equals(EVERY_MODULE) || Names.fold(each).equals(Names.fold(module)));
    }

    /** The names of the modules to record. It is the same list for as long as they stay the same. */
    List<String> wanted();

    /** As {@code record.room-size}. */
    long roomBytes();

    /** @param onLost runs on any thread, and must not block, if the part is dropped before it has ended */
    Part begin(PartStart start, Runnable onLost);
}
