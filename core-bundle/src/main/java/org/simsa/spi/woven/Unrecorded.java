package org.simsa.spi.woven;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.net.URLDecoder;
import java.util.concurrent.CompletionService;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.replay.TimeAndChance;

/** Is called just before a module's own code does what a recording cannot hold. */
public final class Unrecorded {
    public static final String THREAD = "a thread of its own";
    public static final String FILE = "a file";
    public static final String NETWORK = "the network";

    private static final StackWalker CALLERS = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private Unrecorded() {}

    public static void uses(String what) {
        TimeAndChance source = TimeAndChance.current();
        if (source != null) {
            source.cannotReplay(what);
        }
    }

    /** Before any {@code start()}, since a class file does not tell whether another class is a thread. */
    public static void starts(@Nullable Object receiver) {
        if (receiver instanceof Thread) {
            uses(THREAD);
        }
    }

    /** An executor such as {@code Runnable::run} has no thread. If one of the module's has, its own code tells. */
    public static void executes(@Nullable Object receiver) {
        if (receiver instanceof ExecutorService
                || receiver instanceof CompletionService<?>
                || (receiver instanceof Executor
                        && receiver.getClass().getModule().isNamed())) {
            uses(THREAD);
        }
    }

    public static void streams(boolean parallel) {
        if (parallel) {
            uses(THREAD);
        }
    }

    /** A resource of the class path is part of the code, and so the same in a replay. */
    public static void opens(@Nullable URL url) {
        if (url == null || TimeAndChance.current() == null) {
            return;
        }
        if (url.toString().matches("(?is)(jar:)?(https?|ftp):.*")) {
            uses(NETWORK);
        } else if (url.getProtocol().equals("file") && !isResource(url, CALLERS.getCallerClass())) {
            uses(FILE);
        }
    }

    private static boolean isResource(URL file, Class<?> caller) {
        // The decoder would take a plus for a space, and refuse a lone percent sign.
        String path =
                URLDecoder.decode(file.getPath().replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
        for (int slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
            URL resource = caller.getResource(path.substring(slash));
            if (resource != null && resource.getPath().equals(file.getPath())) {
                return true;
            }
        }
        return false;
    }
}
