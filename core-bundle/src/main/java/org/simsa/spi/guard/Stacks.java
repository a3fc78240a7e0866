package org.simsa.spi.guard;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.spi.Printable;

/** Turns stack traces into what a module's author needs: their own lines, without the server's. */
public final class Stacks {
    private static final int MOST_FRAMES = 20;

    /** What a module's calls can lead into. A module may have any other package, also one below {@code org.simsa}. */
    private static final Pattern PLATFORM =
            Pattern.compile("(org\\.simsa\\.(api|carrier|classroom|client|cluster|common|console|core|deploy|forms"
                    + "|launcher|monitoring|net|playground|resolver|runner|settings|shell|spi|store)"
                    + "|org\\.(slf4j|ops4j\\.pax|apache\\.felix|osgi|sqlite|postgresql|jline)"
                    + "|ch\\.qos\\.logback|io\\.netty|com\\.fasterxml\\.jackson\\.core|jdk\\.internal)\\.");

    private Stacks() {}

    /** Such as {@code " at Shout.java:7"}, or empty if no frame is the module's. */
    public static String place(StackTraceElement[] stack) {
        return Stream.of(stack)
                .filter(frame -> isForeign(frame) && frame.getFileName() != null)
                .findFirst()
                .map(frame -> " at " + Printable.of(frame.getFileName()) + ":" + frame.getLineNumber())
                .orElse("");
    }

    /** A line for each frame above the server's call into the module. */
    public static String frames(StackTraceElement[] stack) {
        int end = stack.length;
        while (end > 0 && !isForeign(stack[end - 1])) {
            end--;
        }
        return Stream.of(stack)
                .limit(Math.min(end == 0 ? stack.length : end, MOST_FRAMES))
                .map(frame -> "\n\tat " + Printable.of(frame.toString()))
                .collect(Collectors.joining());
    }

    /** Whether the thread has called {@code System.exit}, and waits for the shutdown hooks. */
    public static boolean isExiting(StackTraceElement[] stack) {
        return Stream.of(stack)
                .anyMatch(frame -> frame.getClassName().equals("java.lang.Runtime")
                        && frame.getMethodName().equals("exit"));
    }

    /** Whether the frame is neither the JDK's nor the server's. */
    public static boolean isForeign(StackTraceElement frame) {
        return frame.getModuleName() == null
                && !PLATFORM.matcher(frame.getClassName()).lookingAt();
    }
}
