package org.simsa.core.state.types;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Random;
import java.util.regex.Pattern;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.StateException;
import org.simsa.spi.woven.RoutedRandom;

/** The JDK's values that hold nothing of a module's. Java's serial form carries them exactly, between any two JDKs. */
public final class JdkValues {
    private static final Pattern CARRIED = Pattern.compile(
            "java\\.time\\..*|java\\.math\\..*|java\\.sql\\.(Date|Time|Timestamp)"
                    + "|java\\.lang\\.(StringBuffer|String\\$CaseInsensitiveComparator)"
                    + "|java\\.util\\.(Random|GregorianCalendar|BitSet|Locale|Currency|regex\\.Pattern"
                    + "|Collections\\$ReverseComparator)|java\\.security\\.SecureRandom|java\\.io\\.File"
                    + "|java\\.util\\.concurrent\\.atomic\\.(AtomicBoolean|Atomic(Integer|Long)Array|(Long|Double)Adder)"
                    + "|java\\.net\\.(URI|Inet[46]Address)|java\\.awt\\.(Point|Color|Dimension|Rectangle|geom\\.\\w+2D\\$\\w+)");

    /** A stored value must not make the server read any class that it likes. */
    private static final ObjectInputFilter ONLY_VALUES = ObjectInputFilter.Config.createFilter(
            "maxdepth=8;java.time.**;java.math.*;java.sql.*;java.lang.*;java.util.*;java.util.regex.*;java.io.File;"
                    + "java.util.concurrent.atomic.*;java.security.SecureRandom*;sun.security.provider.*;java.net.URI;"
                    + "java.net.Inet*;java.awt.*;java.awt.geom.*;sun.util.calendar.*;!*");

    private JdkValues() {}

    public static boolean carries(Class<?> type) {
        return type == RoutedRandom.class
                || (Serializable.class.isAssignableFrom(type)
                        && CARRIED.matcher(type.getName()).matches());
    }

    public static ByteBlock write(Object value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            if (value instanceof RoutedRandom routed) {
                writeRouted(routed, out);
            } else {
                out.writeObject(value);
            }
        } catch (IOException e) {
            throw new StateException("a " + value.getClass().getName());
        }
        return ByteBlock.of(bytes.toByteArray());
    }

    /** A plain one, and then its mode. A seed that was never used is left out, so that a replay stores the same bytes. */
    private static void writeRouted(RoutedRandom random, ObjectOutputStream out) throws IOException {
        RoutedRandom.Mode mode = random.mode();
        out.writeObject(mode == RoutedRandom.Mode.UNUSED ? new Random(0) : random.own());
        out.write(mode.ordinal());
    }

    /** @param mode negative for a plain one, which has none */
    private static Random withMode(Random stored, int mode) throws IOException {
        RoutedRandom.Mode[] modes = RoutedRandom.Mode.values();
        if (mode >= modes.length) {
            throw new IOException("a Random of the unknown mode " + mode);
        }
        if (mode < 0) {
            return stored;
        }
        return modes[mode] == RoutedRandom.Mode.UNUSED ? new RoutedRandom() : new RoutedRandom(stored, modes[mode]);
    }

    public static Object read(ByteBlock block) {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(block.bytes()))) {
            in.setObjectInputFilter(ONLY_VALUES);
            Object value = in.readObject();
            return value instanceof Random random ? withMode(random, in.read()) : value;
        } catch (IOException | ClassNotFoundException e) {
            throw new StateException("holds a value that this Java runtime cannot read: " + e + ".");
        }
    }

    public static String describe(String className, ByteBlock block) {
        if (className.equals(RoutedRandom.class.getName())) {
            return "Random";
        }
        String text = read(block).toString();
        return text.startsWith(className + "@") ? className.replaceFirst(".*[.$]", "") : text;
    }
}
