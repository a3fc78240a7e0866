package org.simsa.core.state.types;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.regex.Pattern;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.StateException;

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
        return Serializable.class.isAssignableFrom(type)
                && CARRIED.matcher(type.getName()).matches();
    }

    public static ByteBlock write(Object value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        } catch (IOException e) {
            throw new StateException("a " + value.getClass().getName());
        }
        return ByteBlock.of(bytes.toByteArray());
    }

    public static Object read(ByteBlock block) {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(block.bytes()))) {
            in.setObjectInputFilter(ONLY_VALUES);
            return in.readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw new StateException("holds a value that this Java runtime cannot read: " + e + ".");
        }
    }

    public static String describe(String className, ByteBlock block) {
        String text = read(block).toString();
        return text.startsWith(className + "@") ? className.replaceFirst(".*[.$]", "") : text;
    }
}
