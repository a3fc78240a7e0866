package org.simsa.core.typed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.lang.reflect.Method;
import java.util.Properties;
import org.simsa.spi.Printable;

/**
 * Finds where a module's source has a mark that is misused. A class file has no line for that, so the server's compiler
 * writes them into a file beside it, as {@code KEY=File.java:7}.
 */
public final class SourceLines {
    private SourceLines() {}

    /** Such as {@code " at Cards.java:7"}; empty if the class was compiled elsewhere. */
    public static String of(Method method) {
        return of(method.getDeclaringClass(), method.getName() + "/" + method.getParameterCount());
    }

    /** @param key a method's name and its number of parameters, or {@code Rooms} */
    public static String of(Class<?> type, String key) {
        Properties lines = new Properties();
        try (InputStream file = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".lines")) {
            if (file != null) {
                lines.load(new InputStreamReader(file, UTF_8));
            }
        } catch (IOException | IllegalArgumentException unreadable) {
            return "";
        }
        return lines.containsKey(key) ? " at " + Printable.of(lines.getProperty(key)) : "";
    }
}
