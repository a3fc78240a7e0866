package org.simsa.weaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.weaver.WovenExpressions.TIME;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.weaver.WovenExpressions.Source;

class WovenTimeTest {
    private static final List<String> MILLIS = List.of(
            "System.currentTimeMillis()",
            "get(System::currentTimeMillis)",
            "HELD.millis()",
            "get(HELD::millis)",
            "apply(Clock::millis, HELD)",
            "InstantSource.system().millis()",
            "Clock.offset(HELD, Duration.ofDays(-1)).millis() + 86_400_000",
            "new Date().getTime()",
            "Cases.<Date>get(Date::new).getTime()",
            "new Date() {}.getTime()",
            "Calendar.getInstance().getTimeInMillis()",
            "GregorianCalendar.getInstance(Locale.ROOT).getTimeInMillis()",
            "Cases.<Calendar>get(Calendar::getInstance).getTimeInMillis()",
            "new GregorianCalendar().getTimeInMillis()",
            "new GregorianCalendar(new SimpleTimeZone(0, \"Z\"), Locale.ROOT).getTimeInMillis()",
            "new GregorianCalendar() {}.getTimeInMillis()",
            "Cases.<Calendar>get(GregorianCalendar::new).getTimeInMillis()");
    private static final List<String> INSTANTS = List.of(
            "Instant.now()",
            "get(Instant::now)",
            "Instant.now(HELD)",
            "HELD.instant()",
            "get(HELD::instant)",
            "InstantSource.system().instant()",
            "InstantSource.offset(InstantSource.system(), Duration.ofHours(1)).instant().minusSeconds(3600)",
            "Clock.tick(Clock.offset(HELD, Duration.ofHours(1)), Duration.ofNanos(1000)).instant().minusSeconds(3600)",
            "new Own().instant()",
            "ZonedDateTime.now(ZoneId.of(\"Asia/Tokyo\")).toInstant()",
            "LocalDateTime.now(HELD).toInstant(ZoneOffset.ofHours(2))");
    private static final List<String> UNTOUCHED = List.of(
            "Instant.now(FIXED)",
            "FIXED.millis()",
            "Clock.offset(FIXED, Duration.ofDays(1)).instant()",
            "((InstantSource) () -> Instant.EPOCH).withZone(ZoneId.of(\"SystemV/AST4\")).instant()",
            "new Date(5)",
            "new GregorianCalendar(2020, 1, 2).getTime()");
    private static final List<String> NOWS = nowExpressions();
    private static final List<String> NANOS = List.of("System.nanoTime()", "get(System::nanoTime)");
    private static final WovenExpressions CODE = new WovenExpressions(
            """
            static final Clock HELD = Clock.system(ZoneOffset.ofHours(2));
            static final Clock FIXED = Clock.fixed(Instant.EPOCH, ZoneId.of("SystemV/AST4"));
            static final Clock THEN = Clock.fixed(Instant.parse("%s"), ZoneId.systemDefault());
            static class Own extends Clock {
              public ZoneId getZone() { return ZoneOffset.UTC; }
              public Clock withZone(ZoneId zone) { return this; }
              public Instant instant() { return HELD.instant(); }
              public long millis() { return super.millis(); }
            }
            """.formatted(TIME),
            Stream.of(MILLIS, INSTANTS, UNTOUCHED, NOWS, NANOS)
                    .flatMap(List::stream)
                    .toList());
    private static final ClassLoader WOVEN = CODE.loader(Rewrite.SERVED);

    /** Each tells whether it has read the source's time. */
    private static List<String> nowExpressions() {
        List<String> all = new ArrayList<>();
        for (String type : ("LocalDate LocalDateTime LocalTime MonthDay OffsetDateTime OffsetTime Year YearMonth"
                        + " ZonedDateTime HijrahDate JapaneseDate MinguoDate ThaiBuddhistDate")
                .split(" ")) {
            Stream.of("X.now()", "get(X::now)", "X.now(THEN.getZone())", "X.now(Clock.systemDefaultZone())")
                    .forEach(call -> all.add((call + ".equals(X.now(THEN))").replace("X", type)));
        }
        all.add("IsoChronology.INSTANCE.dateNow().getYear() == 2001");
        all.add("get(IsoChronology.INSTANCE::dateNow).getYear() == 2001");
        all.add("Clock.tickSeconds(ZoneOffset.UTC).instant().toString().endsWith(\"2001-02-03T04:05:06Z\")");
        return all;
    }

    static List<String> millis() {
        return MILLIS;
    }

    static List<String> instants() {
        return INSTANTS;
    }

    static List<String> untouched() {
        return UNTOUCHED;
    }

    static List<String> nows() {
        return NOWS;
    }

    static List<String> nanos() {
        return NANOS;
    }

    private static void assertReads(String expression, String method, Object expected) throws Exception {
        Source source = new Source(1);
        assertThat(CODE.run(expression, WOVEN, source)).isEqualTo(expected);
        assertThat(source.calls).containsExactly(method);
    }

    @ParameterizedTest
    @MethodSource
    void millis(String expression) throws Exception {
        assertReads(expression, "millis", TIME.toEpochMilli());
        long before = System.currentTimeMillis();
        assertThat((long) CODE.run(expression, WOVEN, null)).isBetween(before, System.currentTimeMillis());
    }

    @ParameterizedTest
    @MethodSource
    void instants(String expression) throws Exception {
        assertReads(expression, "instant", TIME);
        Instant before = Instant.now().minusMillis(1);
        assertThat((Instant) CODE.run(expression, WOVEN, null)).isBetween(before, Instant.now());
    }

    @ParameterizedTest
    @MethodSource
    void nanos(String expression) throws Exception {
        assertReads(expression, "nanoTime", 42L);
        long before = System.nanoTime();
        assertThat((long) CODE.run(expression, WOVEN, null)).isBetween(before, System.nanoTime());
    }

    @ParameterizedTest
    @MethodSource
    void nows(String expression) throws Exception {
        assertReads(expression, "instant", true);
        // Once a year it is that day.
        if (!expression.contains("MonthDay")) {
            assertThat(CODE.run(expression, WOVEN, null)).isEqualTo(false);
        }
    }

    @ParameterizedTest
    @MethodSource
    void untouched(String expression) throws Exception {
        Source source = new Source(1);
        assertThat(CODE.run(expression, WOVEN, source))
                .isEqualTo(CODE.run(expression, CODE.loader(Rewrite.LIBRARY), null));
        assertThat(source.calls).isEmpty();
    }
}
