package org.simsa.testkit.clock;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.Optional;
import org.simsa.api.SimsaModule;
import org.simsa.weaver.ClassWeaver;
import org.simsa.weaver.Rewrite;
import org.simsa.weaver.WeavingLoader;

/** Loads a module anew for a check: with fresh static fields, its time and chance routed, and able to be given up. */
public final class CheckedCode {
    private CheckedCode() {}

    /**
     * The same class from a new loader, which also defines all else in the class's folder or jar. That loader is a
     * {@link java.net.URLClassLoader}; closing it frees the jar before the collector does.
     *
     * @throws IllegalArgumentException if the class comes from neither
     */
    public static Class<? extends SimsaModule> load(Class<? extends SimsaModule> module) {
        Loader loader = new Loader(entryOf(module), module.getClassLoader());
        try {
            Class<?> anew = Class.forName(module.getName(), false, loader);
            if (anew.getClassLoader() != loader) {
                throw notInFile(module);
            }
            return anew.asSubclass(SimsaModule.class);
        } catch (ClassNotFoundException e) {
            throw new IllegalArgumentException(module.getName() + " cannot be loaded anew: " + e, e);
        }
    }

    /** Whether the class is woven already. */
    static boolean holds(Class<?> type) {
        return type.getClassLoader() instanceof Loader;
    }

    private static Path entryOf(Class<?> module) {
        CodeSource source = module.getProtectionDomain().getCodeSource();
        if (source == null
                || source.getLocation() == null
                || !source.getLocation().getProtocol().equals("file")) {
            throw notInFile(module);
        }
        try {
            return Path.of(source.getLocation().toURI());
        } catch (URISyntaxException unescaped) {
            return Path.of(source.getLocation().getPath());
        }
    }

    private static IllegalArgumentException notInFile(Class<?> module) {
        return new IllegalArgumentException(
                module.getName() + " cannot be loaded anew: it must be a class in a folder or a jar.");
    }

    private static final class Loader extends WeavingLoader {
        /** A jar "with dependencies" holds these too. Elsewhere, a class in one of their packages is a test's. */
        private final boolean holdsCore = findResource("org/simsa/core/Core.class") != null;

        private final boolean holdsTestkit = findResource("org/simsa/testkit/TestServer.class") != null;

        Loader(Path entry, ClassLoader parent) {
            super(List.of(entry), parent);
        }

        @Override
        protected boolean isShared(String className) {
            return className.startsWith("java.")
                    || className.startsWith("org.slf4j.")
                    || className.startsWith("org.simsa.api.")
                    || className.startsWith("org.simsa.spi.")
                    || (holdsCore && className.startsWith("org.simsa.core."))
                    || (holdsTestkit && className.startsWith("org.simsa.testkit."));
        }

        @Override
        protected Optional<byte[]> weave(String className, byte[] classFile, Path entry) {
            try {
                return ClassWeaver.weave(classFile, Rewrite.CHECKED);
            } catch (RuntimeException unreadable) {
                throw new ClassFormatError(className + " cannot be woven for a check: " + unreadable);
            }
        }
    }
}
