package org.simsa.spi.woven;

import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.TimeZone;

/** Stands in for the ways to make a {@link Date} or a {@link Calendar} of the present. */
public final class Calendars {
    private Calendars() {}

    public static Date newDate() {
        return new Date(Clocks.currentTimeMillis());
    }

    /** Follows a constructor that has read the system's clock. */
    public static void setToNow(Calendar made) {
        if (!Clocks.areTheSystems()) {
            made.setTimeInMillis(Clocks.currentTimeMillis());
        }
    }

    private static <C extends Calendar> C atNow(C made) {
        setToNow(made);
        return made;
    }

    public static Calendar getInstance() {
        return atNow(Calendar.getInstance());
    }

    public static Calendar getInstance(TimeZone zone) {
        return atNow(Calendar.getInstance(zone));
    }

    public static Calendar getInstance(Locale locale) {
        return atNow(Calendar.getInstance(locale));
    }

    public static Calendar getInstance(TimeZone zone, Locale locale) {
        return atNow(Calendar.getInstance(zone, locale));
    }

    public static GregorianCalendar newGregorianCalendar() {
        return atNow(new GregorianCalendar());
    }

    public static GregorianCalendar newGregorianCalendar(TimeZone zone) {
        return atNow(new GregorianCalendar(zone));
    }

    public static GregorianCalendar newGregorianCalendar(Locale locale) {
        return atNow(new GregorianCalendar(locale));
    }

    public static GregorianCalendar newGregorianCalendar(TimeZone zone, Locale locale) {
        return atNow(new GregorianCalendar(zone, locale));
    }
}
