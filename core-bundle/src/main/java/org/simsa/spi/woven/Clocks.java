package org.simsa.spi.woven;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.replay.TimeAndChance;

/** Stands in for the system's clocks. A {@link Clock} is replaced where it is read, since it may be made at any time. */
public final class Clocks {
    private static final Class<?> SYSTEM_CLOCK = Clock.systemUTC().getClass();

    /** Only its text tells what one of the JDK's clocks is based on. */
    private static final Pattern BASED_ON_SYSTEM =
            Pattern.compile("((Offset|Tick|Source)Clock\\[)*System(Clock\\[|InstantSource)");

    private static volatile @Nullable Supplier<Duration> lead;

    private Clocks() {}

    /** For the testkit: how far these clocks are ahead of the system's, on each thread that has no source of time. */
    public static void setLead(@Nullable Supplier<Duration> ofCallingThread) {
        lead = ofCallingThread;
    }

    private static Duration lead() {
        Supplier<Duration> given = lead;
        return given == null ? Duration.ZERO : given.get();
    }

    /** For {@link System#currentTimeMillis}. */
    public static long currentTimeMillis() {
        TimeAndChance source = TimeAndChance.current();
        return source == null ? System.currentTimeMillis() + lead().toMillis() : source.millis();
    }

    /** For {@link System#nanoTime}. */
    public static long nanoTime() {
        TimeAndChance source = TimeAndChance.current();
        return source == null ? System.nanoTime() + lead().toNanos() : source.nanoTime();
    }

    public static Instant instant(InstantSource clock) {
        return isReplaced(clock) ? stoppedAt(now(), clock).instant() : clock.instant();
    }

    public static long millis(InstantSource clock) {
        return isReplaced(clock)
                ? stoppedAt(Instant.ofEpochMilli(currentTimeMillis()), clock).millis()
                : clock.millis();
    }

    /** The clock to give to a method of the JDK that reads it at once. */
    static Clock reading(Clock clock) {
        return isReplaced(clock) ? stoppedAt(now(), clock).withZone(clock.getZone()) : clock;
    }

    static boolean areTheSystems() {
        return lead == null && TimeAndChance.current() == null;
    }

    private static Instant now() {
        TimeAndChance source = TimeAndChance.current();
        return source == null ? Instant.now().plus(lead()) : source.instant();
    }

    private static boolean isReplaced(@Nullable InstantSource clock) {
        if (areTheSystems() || clock == null) {
            return false;
        }
        return clock.getClass() == SYSTEM_CLOCK
                || (clock.getClass().getClassLoader() == null
                        && BASED_ON_SYSTEM.matcher(clock.toString()).lookingAt());
    }

    private static Clock stoppedAt(Instant systemTime, InstantSource clock) {
        Clock stopped = Clock.fixed(systemTime, ZoneOffset.UTC);
        return clock.getClass() == SYSTEM_CLOCK ? stopped : rebuilt(clock.toString(), stopped);
    }

    /** @param text such as {@code TickClock[SystemClock[Z],PT1S]} */
    private static Clock rebuilt(String text, Clock system) {
        if (text.startsWith("System")) {
            return system;
        }
        int comma = text.lastIndexOf(',');
        Clock base = rebuilt(text.substring(text.indexOf('[') + 1, comma), system);
        if (text.startsWith("Source")) {
            return base;
        }
        Duration amount = Duration.parse(text.substring(comma + 1, text.length() - 1));
        return text.startsWith("Offset") ? Clock.offset(base, amount) : Clock.tick(base, amount);
    }
}
