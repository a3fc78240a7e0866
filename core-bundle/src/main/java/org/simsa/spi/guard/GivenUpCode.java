package org.simsa.spi.guard;

import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Ends code that was woven for a check, on whichever threads it runs. A thread that waits ends only once it wakes. */
public final class GivenUpCode {
    /** Is thrown again at each call and each turn of a loop, so catching it does not help. */
    public static final class GivenUp extends Error {
        private static final long serialVersionUID = 1L;

        private GivenUp() {
            super("This code was given up, and may run no more.");
        }
    }

    private static final Map<@Nullable ClassLoader, AtomicBoolean> OF_LOADER = new WeakHashMap<>();

    private static final ClassValue<AtomicBoolean> OF_CLASS = new ClassValue<>() {
        @Override
        protected AtomicBoolean computeValue(Class<?> type) {
            return flagOf(type.getClassLoader());
        }
    };

    /** Spares the look-up until the first loader is given up. */
    private static volatile boolean any;

    private GivenUpCode() {}

    /** Returns at once, and cannot be undone. */
    public static void giveUp(ClassLoader loader) {
        flagOf(loader).set(true);
        any = true;
    }

    private static synchronized AtomicBoolean flagOf(@Nullable ClassLoader loader) {
        return OF_LOADER.computeIfAbsent(loader, first -> new AtomicBoolean());
    }

    /** Woven code calls this with its own class. No bundle is woven so, since none can see this package. */
    public static void check(Class<?> running) {
        if (any && OF_CLASS.get(running).get()) {
            throw new GivenUp();
        }
    }
}
