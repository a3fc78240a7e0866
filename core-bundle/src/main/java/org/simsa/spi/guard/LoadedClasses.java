package org.simsa.spi.guard;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** The classes that deployed bundles have loaded, which Java itself does not list. Their static fields may be a leak. */
public final class LoadedClasses {
    private static final Map<ClassLoader, List<String>> NAMES = new WeakHashMap<>();

    private LoadedClasses() {}

    public static synchronized void add(ClassLoader loader, String className) {
        NAMES.computeIfAbsent(loader, first -> new ArrayList<>()).add(className);
    }

    public static synchronized List<String> of(ClassLoader loader) {
        return List.copyOf(NAMES.getOrDefault(loader, List.of()));
    }
}
