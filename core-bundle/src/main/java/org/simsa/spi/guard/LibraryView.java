package org.simsa.spi.guard;

import java.io.IOException;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A class loader that also finds the resources and classes of the libraries in {@code deploy/}, and the JDK's
 * classes, as one class path would. A bundle's own loader sees only packages, so {@link ServiceLoader} would miss the libraries' providers.
 */
public class LibraryView extends ClassLoader {
    private static final String SERVICES = "META-INF/services/";

    private static volatile Supplier<List<ClassLoader>> libraries = List::of;

    static {
        registerAsParallelCapable();
    }

    public LibraryView(@Nullable ClassLoader code) {
        super(code);
    }

    public static void setLibraries(Supplier<List<ClassLoader>> current) {
        libraries = current;
    }

    /** The loaders to ask after the parent. */
    protected List<ClassLoader> others() {
        return libraries.get();
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        for (ClassLoader other : others()) {
            Class<?> found = classOrNull(name, other);
            if (found != null) {
                return found;
            }
        }
        // A bundle imports only the packages that its code mentions, while the JDK's factories take any class's name.
        String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        return ModuleLayer.boot().modules().stream()
                .filter(module -> module.getPackages().contains(packageName))
                .findFirst()
                .<Class<?>>map(module -> Class.forName(module, name))
                .orElseThrow(() -> new ClassNotFoundException(name));
    }

    @Override
    protected @Nullable URL findResource(String name) {
        return others().stream()
                .map(other -> other.getResource(name))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    @Override
    protected Enumeration<URL> findResources(String name) throws IOException {
        List<URL> found = new ArrayList<>();
        for (ClassLoader other : others()) {
            List<URL> own = other == getParent() ? List.of() : Collections.list(other.getResources(name));
            // A module with a private copy of a library cannot use the providers of the shared one.
            String service = name.startsWith(SERVICES) && !own.isEmpty() ? name.substring(SERVICES.length()) : "";
            if (service.isEmpty() || classOrNull(service, other) == classOrNull(service, this)) {
                found.addAll(own);
            }
        }
        return Collections.enumeration(found);
    }

    private static @Nullable Class<?> classOrNull(String name, ClassLoader loader) {
        try {
            return loader.loadClass(name);
        } catch (ClassNotFoundException | LinkageError absent) {
            return null;
        }
    }
}
