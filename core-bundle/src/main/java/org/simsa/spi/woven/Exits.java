package org.simsa.spi.woven;

import org.simsa.spi.guard.ExitCalls;

/** Stands in for the three methods that end the process. This guards against mistakes, and is no sandbox. */
public final class Exits {
    private Exits() {}

    public static void exit(int status) {
        throw ExitCalls.endCaller("System.exit(" + status + ")");
    }

    public static void exit(Runtime runtime, int status) {
        throw ExitCalls.endCaller("Runtime.exit(" + status + ")");
    }

    public static void halt(Runtime runtime, int status) {
        throw ExitCalls.endCaller("Runtime.halt(" + status + ")");
    }
}
