package org.simsa.weaver;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which static method takes the place of one of the JDK's clocks or random numbers. A receiver is its first argument. */
final class StandIns {
    static final String PACKAGE = "org/simsa/spi/woven/";
    static final String CLOCKS = PACKAGE + "Clocks";
    static final String CALENDARS = PACKAGE + "Calendars";
    static final String CHANCE = PACKAGE + "Chance";
    static final String DRAWS = PACKAGE + "Draws";

    private static final String TIMES = PACKAGE + "CurrentTimes";
    private static final String RANDOM = "Ljava/util/Random;";
    private static final String GENERATOR = "Ljava/util/random/RandomGenerator;";
    private static final Set<String> OF_NOW = Set.of("", "Ljava/time/ZoneId;", "Ljava/time/Clock;");
    private static final Set<String> OF_CALENDAR =
            Set.of("", "Ljava/util/TimeZone;", "Ljava/util/Locale;", "Ljava/util/TimeZone;Ljava/util/Locale;");
    private static final Set<String> WITH_NOW =
            words("Instant LocalDate LocalDateTime LocalTime MonthDay OffsetDateTime"
                    + " OffsetTime Year YearMonth ZonedDateTime HijrahDate JapaneseDate MinguoDate ThaiBuddhistDate");

    /** With their parameters, since a later JDK may add methods that have no stand-in. */
    private static final Set<String> DRAW_METHODS = words("nextBoolean() nextBytes([B) nextExponential()"
            + " nextGaussian() nextGaussian(DD) nextInt() nextInt(I) nextInt(II) nextLong() nextLong(J) nextLong(JJ)"
            + " nextFloat() nextFloat(F) nextFloat(FF) nextDouble() nextDouble(D) nextDouble(DD)"
            + " ints() ints(J) ints(II) ints(JII) longs() longs(J) longs(JJ) longs(JJJ)"
            + " doubles() doubles(J) doubles(DD) doubles(JDD)");

    private StandIns() {}

    static Set<String> words(String text) {
        return Set.of(text.split(" "));
    }

    /** A constructor's stand-in returns the new object. */
    static @Nullable MethodName of(MethodName call) {
        if (!call.isJdks()) {
            return null;
        }
        MethodName clock = ofClock(call);
        return clock != null ? clock : ofChance(call);
    }

    static @Nullable MethodName ofClock(MethodName call) {
        if (call.owner().startsWith("java/time/")) {
            return ofJavaTime(call);
        }
        return switch (call.owner()) {
            case "java/lang/System" ->
                when(call.is("currentTimeMillis", "()J") || call.is("nanoTime", "()J"), CLOCKS, "", call);
            case "java/util/Date" -> when(call.is("<init>", "()V"), CALENDARS, "", call);
            case "java/util/Calendar", "java/util/GregorianCalendar" -> {
                boolean makes = call.name().equals("getInstance")
                        || (call.isConstructor() && call.simpleOwner().startsWith("Gregorian"));
                yield when(makes && OF_CALENDAR.contains(call.parameters()), CALENDARS, "", call);
            }
            default -> null;
        };
    }

    private static @Nullable MethodName ofJavaTime(MethodName call) {
        String owner = call.simpleOwner();
        if (!OF_NOW.contains(call.parameters())) {
            return null;
        }
        return switch (call.name()) {
            case "now" -> WITH_NOW.contains(owner) ? new MethodName(TIMES, "now" + owner, call.descriptor()) : null;
            case "dateNow" ->
                new MethodName(
                        TIMES,
                        "dateNow",
                        "(Ljava/time/chrono/Chronology;" + call.parameters() + ")Ljava/time/chrono/ChronoLocalDate;");
            case "instant", "millis" ->
                when(owner.equals("Clock") || owner.equals("InstantSource"), CLOCKS, "Ljava/time/InstantSource;", call);
            default -> null;
        };
    }

    private static @Nullable MethodName ofChance(MethodName call) {
        if (isGenerator(call.owner()) && DRAW_METHODS.contains(call.name() + "(" + call.parameters() + ")")) {
            return when(true, DRAWS, GENERATOR, call);
        }
        if (call.owner().equals("java/util/SplittableRandom") && call.is("split", "()Ljava/util/SplittableRandom;")) {
            return when(true, CHANCE, call.result(), call);
        }
        boolean replaced = switch (call.owner()) {
            case "java/util/Random", "java/util/SplittableRandom" -> call.is("<init>", "()V");
            case "java/lang/Math", "java/lang/StrictMath" -> call.is("random", "()D");
            case "java/util/UUID" -> call.is("randomUUID", "()Ljava/util/UUID;");
            case "java/util/Collections" ->
                call.is("shuffle", "(Ljava/util/List;)V") || call.is("shuffle", "(Ljava/util/List;" + RANDOM + ")V");
            case "java/util/random/RandomGenerator" ->
                call.is("getDefault", "()" + GENERATOR) || call.is("of", "(Ljava/lang/String;)" + GENERATOR);
            default -> false;
        };
        return when(replaced, CHANCE, "", call);
    }

    private static boolean isGenerator(String owner) {
        return owner.equals("java/util/Random")
                || owner.equals("java/util/SplittableRandom")
                || owner.equals("java/util/concurrent/ThreadLocalRandom")
                || owner.equals("java/util/random/RandomGenerator")
                || owner.startsWith("java/util/random/RandomGenerator$");
    }

    /** What a call's last argument goes through, if that is a generator. The JDK takes one in no other place. */
    static @Nullable MethodName ofLastArgument(MethodName call) {
        if (call.owner().isEmpty() || call.owner().startsWith(PACKAGE)) {
            return null;
        }
        String parameters = call.parameters();
        String type = parameters.endsWith(RANDOM) ? RANDOM : GENERATOR;
        if (!parameters.endsWith(type) || parameters.endsWith("[" + type)) {
            return null;
        }
        // Other code may keep the argument and cast it, so it gets another only for a ThreadLocalRandom.
        String name = call.isJdks() && type.equals(GENERATOR) ? "drawnFrom" : "argument";
        return new MethodName(CHANCE, name, "(" + type + ")" + type);
    }

    private static @Nullable MethodName when(boolean applies, String holder, String receiver, MethodName call) {
        if (!applies) {
            return null;
        }
        String parameters = "(" + receiver + call.parameters() + ")";
        return call.isConstructor()
                ? new MethodName(holder, "new" + call.simpleOwner(), parameters + "L" + call.owner() + ";")
                : new MethodName(holder, call.name(), parameters + call.result());
    }
}
