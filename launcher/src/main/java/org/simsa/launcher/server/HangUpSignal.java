package org.simsa.launcher.server;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** SIGHUP, which log rotation sends. Java's only way to hear of it is a class that the compiler warns of. */
final class HangUpSignal {
    private HangUpSignal() {}

    /** Runs the action for each signal, where the JVM would exit. Does nothing on a system that has no such signal. */
    static void handle(Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandle run =
                    MethodHandles.publicLookup().findVirtual(Runnable.class, "run", MethodType.methodType(void.class));
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance("HUP"),
                            MethodHandleProxies.asInterfaceInstance(
                                    handler, MethodHandles.dropArguments(run.bindTo(action), 0, signal)));
        } catch (ReflectiveOperationException noSuchSignal) {
            // Windows has none.
        }
    }
}
