package org.simsa.launcher.remote;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.regex.Pattern;

/** A module's class path. Its libraries win over the runner's own, which may be other versions of the same. */
final class OwnClassesFirst extends URLClassLoader {
    private static final Pattern ALWAYS_SHARED =
            Pattern.compile("(java|javax\\.xml|org\\.w3c|org\\.xml|org\\.slf4j|org\\.simsa\\.(api|spi|core))\\..*");

    OwnClassesFirst(List<URL> entries) {
        super(entries.toArray(URL[]::new), OwnClassesFirst.class.getClassLoader());
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (ALWAYS_SHARED.matcher(name).matches() || findResource(name.replace('.', '/') + ".class") == null) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded == null ? findClass(name) : loaded;
    }
}
