package org.simsa.spi.woven;

import java.io.Console;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Stands in for the JDK's look-ups by name, so that in a bundle they find what they would on one class path. */
public final class ClassPathLookups {
    private static final StackWalker CALLERS = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private ClassPathLookups() {}

    /** For {@link Class#forName(String)}. */
    public static Class<?> forName(String name) throws ClassNotFoundException {
        return forName(name, true, CALLERS.getCallerClass().getClassLoader());
    }

    /** For {@link Class#forName(String, boolean, ClassLoader)}. */
    public static Class<?> forName(String name, boolean initialise, @Nullable ClassLoader loader)
            throws ClassNotFoundException {
        try {
            return Class.forName(name, initialise, loader);
        } catch (ClassNotFoundException notInTheBundle) {
            return Class.forName(name, initialise, widened(loader));
        }
    }

    /** For {@link ServiceLoader#load(Class)}. */
    public static <S> ServiceLoader<S> load(Class<S> service) {
        return ServiceLoader.load(
                service, new CallersView(CALLERS.getCallerClass().getClassLoader()));
    }

    /** For {@link ServiceLoader#load(Class, ClassLoader)}. */
    public static <S> ServiceLoader<S> load(Class<S> service, @Nullable ClassLoader loader) {
        return ServiceLoader.load(service, widened(loader));
    }

    /** A loader that the code made itself is taken as it is. */
    private static @Nullable ClassLoader widened(@Nullable ClassLoader loader) {
        return loader != null && loader.getClass().getName().startsWith("org.apache.felix.")
                ? new CallersView(loader)
                : loader;
    }

    /** For {@link System#console}: the terminal belongs to the server's prompt. */
    public static @Nullable Console console() {
        return null;
    }
}
