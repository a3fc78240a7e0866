package org.simsa.spi.admin;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.simsa.api.Message;

/** A live view of a module's or a client's messages. A reader that falls behind misses events; nobody waits for it. */
public interface Trace extends AutoCloseable {
    /** Payloads are cut to this many bytes. */
    int PAYLOAD_LIMIT = 4096;

    /** What happened. */
    enum Kind {
        JOIN,
        /** The module has put a client in a room. */
        ROOM,
        LEAVE,
        FROM_CLIENT,
        TO_CLIENTS,
        /** The traced module or client has gone. */
        END
    }

    /**
     * One event.
     *
     * @param clients an id, or for {@code TO_CLIENTS} what a {@code TO} would hold: {@code 3,4}, {@code !3} or {@code 0}
     * @param payload the message; the client's name for {@code JOIN}; the room's for {@code ROOM}; the reason for {@code LEAVE} and {@code END}
     * @param length the payload's size before it was cut
     */
    record Event(Instant time, Kind kind, String module, String clients, Message payload, int length) {}

    /** The next event, or empty if none came in time. */
    Optional<Event> next(Duration patience) throws InterruptedException;

    /** How many events were missed since the last call. */
    long takeMissed();

    @Override
    void close();
}
