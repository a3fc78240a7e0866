package org.simsa.core.rooms;

import java.time.Duration;
import java.util.Optional;
import org.simsa.api.Rooms;
import org.simsa.core.typed.SourceLines;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.Values;

/**
 * What {@link Rooms} says, checked.
 *
 * @param hold zero if seats are not held
 */
record RoomOptions(int size, Duration hold, int watchers, Optional<Duration> patchTime) {
    /** @throws AdminException with the line and the rule */
    static RoomOptions of(Class<?> type) {
        Rooms rooms = type.getAnnotation(Rooms.class);
        if (rooms.size() < 1) {
            throw broken(type, "the size in @Rooms must be at least 1.");
        }
        if (rooms.watchers() < 0) {
            throw broken(type, "the number of watchers in @Rooms must be at least 0.");
        }
        return new RoomOptions(
                rooms.size(),
                time(type, "hold", rooms.hold()).orElse(Duration.ZERO),
                rooms.watchers(),
                time(type, "patchTime", rooms.patchTime()));
    }

    private static Optional<Duration> time(Class<?> type, String name, String text) {
        try {
            return Optional.of(text).filter(given -> !given.isEmpty()).map(Values.time("0"));
        } catch (IllegalArgumentException noTime) {
            throw broken(
                    type,
                    "the " + name + " in @Rooms must be a duration of up to 365d, a whole number with its unit"
                            + " (ms, s, m, h or d) such as \"10m\", not \"" + Printable.of(text) + "\".");
        }
    }

    private static AdminException broken(Class<?> type, String rule) {
        String place = SourceLines.of(type, "Rooms");
        return new AdminException(rule + (place.isEmpty() ? "" : " It is" + place + "."));
    }

    boolean holdsSeats() {
        return !hold.isZero();
    }
}
