package org.simsa.spi.guard;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Printable;

/** Reads a foreign exception, whose {@code getMessage} and other methods may themselves throw or hang. */
final class ExceptionCopier {
    private static final Duration READ_TIME = Duration.ofSeconds(1);
    private static final int MOST_CAUSES = 5;
    private static final int LONGEST_MESSAGE = 1000;
    private static final StackTraceElement[] NO_FRAMES = {};

    private enum Reading {
        /** The JDK's methods apply, so the caller's thread may run them. */
        DIRECT,
        GUARDED,
        /** It hung once, and every further try would cost another thread. */
        NEVER
    }

    private static final ClassValue<AtomicReference<Reading>> READING = new ClassValue<>() {
        @Override
        protected AtomicReference<Reading> computeValue(Class<?> type) {
            boolean plain = Stream.of("getMessage", "getLocalizedMessage", "toString", "getCause", "getStackTrace")
                    .allMatch(method -> isTheJdks(type, method));
            return new AtomicReference<>(plain ? Reading.DIRECT : Reading.GUARDED);
        }
    };

    private record Parts(
            String headline,
            StackTraceElement[] stack,
            @Nullable Throwable cause) {}

    private ExceptionCopier() {}

    static ForeignFailure copy(Throwable thrown) {
        return copy(thrown, 1);
    }

    private static ForeignFailure copy(Throwable thrown, int depth) {
        Parts parts = read(thrown);
        ForeignFailure cause = parts.cause() == null || depth == MOST_CAUSES ? null : copy(parts.cause(), depth + 1);
        return new ForeignFailure(thrown, parts.headline(), parts.stack(), cause);
    }

    private static Parts read(Throwable thrown) {
        AtomicReference<Reading> reading = READING.get(thrown.getClass());
        if (reading.get() == Reading.DIRECT) {
            return parts(thrown);
        }
        if (reading.get() == Reading.GUARDED) {
            try {
                return Guard.onOwnThread("an exception's own methods", READ_TIME, () -> parts(thrown));
            } catch (ForeignFailure late) {
                reading.set(Reading.NEVER);
            }
        }
        return new Parts(unreadable(thrown), NO_FRAMES, null);
    }

    private static Parts parts(Throwable thrown) {
        String text = Objects.requireNonNullElse(orNull(thrown::toString), unreadable(thrown));
        StackTraceElement[] stack = Objects.requireNonNullElse(orNull(thrown::getStackTrace), NO_FRAMES);
        return new Parts(
                Printable.of(text.length() > LONGEST_MESSAGE ? text.substring(0, LONGEST_MESSAGE) + "..." : text),
                Stream.of(stack).filter(Objects::nonNull).toArray(StackTraceElement[]::new),
                orNull(thrown::getCause));
    }

    private static String unreadable(Throwable thrown) {
        return Printable.of(thrown.getClass().getName()) + " (its message cannot be read)";
    }

    private static <T> @Nullable T orNull(Supplier<@Nullable T> method) {
        try {
            return method.get();
        } catch (Throwable alsoBroken) {
            return null;
        }
    }

    private static boolean isTheJdks(Class<?> type, String method) {
        try {
            return type.getMethod(method).getDeclaringClass().getModule().isNamed();
        } catch (NoSuchMethodException | LinkageError unknown) {
            return false;
        }
    }
}
