package org.simsa.spi.guard;

import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Ends a server that cannot serve. Where no server has set a handler, as in a test, the failure is only logged. */
public final class ServerFailure {
    /** Names the likely module, and ends the process. */
    public interface Handler {
        void exit(String reason, @Nullable Class<?> suspect, @Nullable Throwable cause);
    }

    private static volatile @Nullable Handler handler;

    private ServerFailure() {}

    public static void setHandler(@Nullable Handler next) {
        handler = next;
    }

    /** @param reason a sentence without its full stop */
    public static void exit(String reason, @Nullable Class<?> suspect) {
        HeapWatch.releaseReserves();
        exit(reason, suspect, null);
    }

    static void exit(Thread dying, Throwable cause) {
        HeapWatch.releaseReserves();
        exit("The thread ".concat(dying.getName()).concat(" died"), null, cause);
    }

    private static void exit(String reason, @Nullable Class<?> suspect, @Nullable Throwable cause) {
        Handler current = handler;
        if (current == null) {
            LoggerFactory.getLogger("org.simsa.server").error(reason, cause);
        } else {
            current.exit(reason, suspect, cause);
        }
    }
}
