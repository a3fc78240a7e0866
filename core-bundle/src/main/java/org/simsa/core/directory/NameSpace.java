package org.simsa.core.directory;

import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import org.simsa.spi.Names;

/** Names and the keys that guard them. A name is held until the last of its holders lets go. */
final class NameSpace {
    private static final class Holding {
        final int key;
        int holders;

        Holding(int key) {
            this.key = key;
        }
    }

    private final Map<String, Holding> holdings = new HashMap<>();
    private final SecureRandom random = new SecureRandom();

    boolean available(String name, OptionalInt key) {
        return !holdings.containsKey(Names.fold(name)) || (key.isPresent() && isKey(name, key.getAsInt()));
    }

    boolean isKey(String name, int key) {
        Holding holding = holdings.get(Names.fold(name));
        return holding != null && holding.key == key;
    }

    /** Takes an {@link #available} name and returns its key. */
    int hold(String name) {
        Holding holding = holdings.computeIfAbsent(Names.fold(name), free -> new Holding(newKey()));
        holding.holders++;
        return holding.key;
    }

    int newKey() {
        return 1 + random.nextInt(Integer.MAX_VALUE);
    }

    void release(String name) {
        holdings.computeIfPresent(Names.fold(name), (folded, holding) -> --holding.holders == 0 ? null : holding);
    }
}
