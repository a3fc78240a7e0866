package org.simsa.modules.upc.state;

import java.util.Optional;

/** A set of rooms: those with this qualifier, and if it is recursive, those below it too. */
public record Qualifier(String name, boolean recursive) {
    public static final int LONGEST_ID = 128;

    /** The unnamed qualifier may be written as an asterisk. */
    public static Qualifier of(String written, boolean recursive) {
        return new Qualifier(written.equals("*") ? "" : written, recursive);
    }

    /** Reads {@code a.b.*} or {@code *}, where a room's id could stand too. */
    public static Optional<Qualifier> ofWildcard(String written) {
        if (written.endsWith(".*")) {
            return Optional.of(new Qualifier(written.substring(0, written.length() - 2), false));
        }
        return written.equals("*") ? Optional.of(new Qualifier("", false)) : Optional.empty();
    }

    public static boolean isRoomId(String id) {
        return id.length() <= LONGEST_ID
                && !("." + id + ".").contains("..")
                && id.chars().noneMatch(c -> "*|<>".indexOf(c) >= 0 || Character.isISOControl(c));
    }

    public boolean isValid() {
        return name.isEmpty() || isRoomId(name);
    }

    public boolean covers(UpcRoom room) {
        return room.qualifier.equals(name) || (recursive && (name.isEmpty() || room.qualifier.startsWith(name + ".")));
    }
}
