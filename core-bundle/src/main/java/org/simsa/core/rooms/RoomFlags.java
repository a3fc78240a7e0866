package org.simsa.core.rooms;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What a module has set on its {@link Room}.
 *
 * @param size 0 unless it has been resized
 */
record RoomFlags(Set<Flag> flags, int size) {
    /** They are stored by their names in lower case. */
    enum Flag {
        LOCKED,
        STAYS,
        CLOSED,
        UNLISTED
    }

    static final RoomFlags NONE = new RoomFlags(Set.of(), 0);
    static final RoomFlags ENDED = NONE.with(Flag.CLOSED, true);

    private static final String SIZE = "size ";

    boolean has(Flag flag) {
        return flags.contains(flag);
    }

    RoomFlags with(Flag flag, boolean set) {
        Set<Flag> next = EnumSet.noneOf(Flag.class);
        next.addAll(flags);
        if (set) {
            next.add(flag);
        } else {
            next.remove(flag);
        }
        return new RoomFlags(next, size);
    }

    RoomFlags withSize(int next) {
        return new RoomFlags(flags, next);
    }

    int sizeOr(int usual) {
        return size == 0 ? usual : size;
    }

    List<String> toWords() {
        List<String> words = new ArrayList<>();
        flags.forEach(flag -> words.add(wordOf(flag)));
        if (size != 0) {
            words.add(SIZE + size);
        }
        return words;
    }

    /** It skips the words that are no flags. */
    static RoomFlags of(List<?> words) {
        RoomFlags read = NONE;
        for (Flag flag : Flag.values()) {
            read = words.contains(wordOf(flag)) ? read.with(flag, true) : read;
        }
        for (Object word : words) {
            if (word instanceof String text && text.startsWith(SIZE)) {
                read = read.withSize(Integer.parseInt(text.substring(SIZE.length())));
            }
        }
        return read;
    }

    private static String wordOf(Flag flag) {
        return flag.name().toLowerCase(Locale.ROOT);
    }
}
