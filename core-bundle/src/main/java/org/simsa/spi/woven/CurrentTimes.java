package org.simsa.spi.woven;

import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.chrono.ChronoLocalDate;
import java.time.chrono.Chronology;
import java.time.chrono.HijrahDate;
import java.time.chrono.JapaneseDate;
import java.time.chrono.MinguoDate;
import java.time.chrono.ThaiBuddhistDate;

/** Stands in for each {@code now} of {@code java.time}. A method reference needs a method of just its own signature. */
public final class CurrentTimes {
    private CurrentTimes() {}

    public static Instant nowInstant() {
        return Clocks.instant(Clock.systemUTC());
    }

    public static Instant nowInstant(Clock clock) {
        return Instant.now(Clocks.reading(clock));
    }

    public static LocalDate nowLocalDate() {
        return nowLocalDate(Clock.systemDefaultZone());
    }

    public static LocalDate nowLocalDate(ZoneId zone) {
        return nowLocalDate(Clock.system(zone));
    }

    public static LocalDate nowLocalDate(Clock clock) {
        return LocalDate.now(Clocks.reading(clock));
    }

    public static LocalDateTime nowLocalDateTime() {
        return nowLocalDateTime(Clock.systemDefaultZone());
    }

    public static LocalDateTime nowLocalDateTime(ZoneId zone) {
        return nowLocalDateTime(Clock.system(zone));
    }

    public static LocalDateTime nowLocalDateTime(Clock clock) {
        return LocalDateTime.now(Clocks.reading(clock));
    }

    public static LocalTime nowLocalTime() {
        return nowLocalTime(Clock.systemDefaultZone());
    }

    public static LocalTime nowLocalTime(ZoneId zone) {
        return nowLocalTime(Clock.system(zone));
    }

    public static LocalTime nowLocalTime(Clock clock) {
        return LocalTime.now(Clocks.reading(clock));
    }

    public static MonthDay nowMonthDay() {
        return nowMonthDay(Clock.systemDefaultZone());
    }

    public static MonthDay nowMonthDay(ZoneId zone) {
        return nowMonthDay(Clock.system(zone));
    }

    public static MonthDay nowMonthDay(Clock clock) {
        return MonthDay.now(Clocks.reading(clock));
    }

    public static OffsetDateTime nowOffsetDateTime() {
        return nowOffsetDateTime(Clock.systemDefaultZone());
    }

    public static OffsetDateTime nowOffsetDateTime(ZoneId zone) {
        return nowOffsetDateTime(Clock.system(zone));
    }

    public static OffsetDateTime nowOffsetDateTime(Clock clock) {
        return OffsetDateTime.now(Clocks.reading(clock));
    }

    public static OffsetTime nowOffsetTime() {
        return nowOffsetTime(Clock.systemDefaultZone());
    }

    public static OffsetTime nowOffsetTime(ZoneId zone) {
        return nowOffsetTime(Clock.system(zone));
    }

    public static OffsetTime nowOffsetTime(Clock clock) {
        return OffsetTime.now(Clocks.reading(clock));
    }

    public static Year nowYear() {
        return nowYear(Clock.systemDefaultZone());
    }

    public static Year nowYear(ZoneId zone) {
        return nowYear(Clock.system(zone));
    }

    public static Year nowYear(Clock clock) {
        return Year.now(Clocks.reading(clock));
    }

    public static YearMonth nowYearMonth() {
        return nowYearMonth(Clock.systemDefaultZone());
    }

    public static YearMonth nowYearMonth(ZoneId zone) {
        return nowYearMonth(Clock.system(zone));
    }

    public static YearMonth nowYearMonth(Clock clock) {
        return YearMonth.now(Clocks.reading(clock));
    }

    public static ZonedDateTime nowZonedDateTime() {
        return nowZonedDateTime(Clock.systemDefaultZone());
    }

    public static ZonedDateTime nowZonedDateTime(ZoneId zone) {
        return nowZonedDateTime(Clock.system(zone));
    }

    public static ZonedDateTime nowZonedDateTime(Clock clock) {
        return ZonedDateTime.now(Clocks.reading(clock));
    }

    public static HijrahDate nowHijrahDate() {
        return nowHijrahDate(Clock.systemDefaultZone());
    }

    public static HijrahDate nowHijrahDate(ZoneId zone) {
        return nowHijrahDate(Clock.system(zone));
    }

    public static HijrahDate nowHijrahDate(Clock clock) {
        return HijrahDate.now(Clocks.reading(clock));
    }

    public static JapaneseDate nowJapaneseDate() {
        return nowJapaneseDate(Clock.systemDefaultZone());
    }

    public static JapaneseDate nowJapaneseDate(ZoneId zone) {
        return nowJapaneseDate(Clock.system(zone));
    }

    public static JapaneseDate nowJapaneseDate(Clock clock) {
        return JapaneseDate.now(Clocks.reading(clock));
    }

    public static MinguoDate nowMinguoDate() {
        return nowMinguoDate(Clock.systemDefaultZone());
    }

    public static MinguoDate nowMinguoDate(ZoneId zone) {
        return nowMinguoDate(Clock.system(zone));
    }

    public static MinguoDate nowMinguoDate(Clock clock) {
        return MinguoDate.now(Clocks.reading(clock));
    }

    public static ThaiBuddhistDate nowThaiBuddhistDate() {
        return nowThaiBuddhistDate(Clock.systemDefaultZone());
    }

    public static ThaiBuddhistDate nowThaiBuddhistDate(ZoneId zone) {
        return nowThaiBuddhistDate(Clock.system(zone));
    }

    public static ThaiBuddhistDate nowThaiBuddhistDate(Clock clock) {
        return ThaiBuddhistDate.now(Clocks.reading(clock));
    }

    public static ChronoLocalDate dateNow(Chronology calendar) {
        return Clocks.areTheSystems() ? calendar.dateNow() : dateNow(calendar, Clock.systemDefaultZone());
    }

    public static ChronoLocalDate dateNow(Chronology calendar, ZoneId zone) {
        return Clocks.areTheSystems() ? calendar.dateNow(zone) : dateNow(calendar, Clock.system(zone));
    }

    public static ChronoLocalDate dateNow(Chronology calendar, Clock clock) {
        return calendar.dateNow(Clocks.reading(clock));
    }
}
