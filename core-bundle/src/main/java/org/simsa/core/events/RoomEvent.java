package org.simsa.core.events;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;

/**
 * Something that a room reacts to. A module without rooms counts as one room. Timers, work and connections are known by
 * the numbers that the room's {@link ObjectContext} gave them.
 */
public sealed interface RoomEvent {
    /** When the host learned of it, which may be well before the room gets to it. */
    Instant time();

    /** Whether the room's clients are other ones than before the event. */
    default boolean changesClients() {
        return this instanceof Joined || this instanceof Left || this instanceof Absence || this instanceof Returned;
    }

    record Joined(Instant time, Client client) implements RoomEvent {}

    record Received(Instant time, Client from, Message message) implements RoomEvent {}

    /** The client's link has broken and it may yet resume, or it is back. */
    record Absence(Instant time, Client client, boolean away) implements RoomEvent {}

    /** A player who was away has taken the seat back over a new connection, which holds nothing yet. */
    record Returned(Instant time, Client client) implements RoomEvent {}

    record Left(Instant time, Client client) implements RoomEvent {}

    /** One that names its callback. */
    sealed interface Numbered extends RoomEvent {
        long number();
    }

    record TimerDue(Instant time, long number) implements Numbered {}

    /** @param setFor the time for which the host's timer was set; the alarm may have been moved on since */
    record AlarmDue(Instant time, String name, Instant setFor) implements RoomEvent {}

    record WorkDone(
            Instant time,
            long number,
            @Nullable Object result,
            @Nullable Throwable failure) implements Numbered {}

    /** Another module has sent a message. */
    record Answered(Instant time, long number, Message message) implements Numbered {}

    /** Another module has thrown on a message. */
    record CallFailed(Instant time, long number, String reason) implements Numbered {}

    record CallClosed(Instant time, long number, boolean wasConnected, String reason) implements Numbered {}
}
