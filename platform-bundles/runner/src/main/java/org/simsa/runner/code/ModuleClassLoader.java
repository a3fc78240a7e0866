package org.simsa.runner.code;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.deploy.runtime.Weaver;

/** A module's class path. Its libraries win over the host's own, which may be other versions of the same. */
final class ModuleClassLoader extends URLClassLoader {
    private static final Pattern ALWAYS_SHARED =
            Pattern.compile("(java|javax\\.xml|org\\.w3c|org\\.xml|org\\.slf4j|org\\.simsa\\.(api|spi|core))\\..*");

    private final boolean weaves;

    /** @param weaves whether calls such as {@code System.exit} get their stand-ins, as in {@code deploy/} */
    ModuleClassLoader(List<Path> entries, boolean weaves) {
        super(
                entries.stream().map(ModuleClassLoader::urlOf).toArray(URL[]::new),
                ModuleClassLoader.class.getClassLoader());
        this.weaves = weaves;
    }

    private static URL urlOf(Path entry) {
        try {
            return entry.toUri().toURL();
        } catch (MalformedURLException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        String path = name.replace('.', '/') + ".class";
        URL own = ALWAYS_SHARED.matcher(name).matches() ? null : findResource(path);
        if (own == null) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null || !weaves) {
            return loaded != null ? loaded : findClass(name);
        }
        try (InputStream in = requireNonNull(getResourceAsStream(path))) {
            byte[] woven = Weaver.woven(name, in.readAllBytes()).orElse(null);
            return woven == null ? findClass(name) : defineClass(name, woven, 0, woven.length, sourceOf(own));
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }

    /** All classes of a package must have the same signers. */
    private static CodeSource sourceOf(URL classFile) throws IOException {
        JarURLConnection jar = (JarURLConnection) classFile.openConnection();
        return new CodeSource(jar.getJarFileURL(), jar.getJarEntry().getCodeSigners());
    }

    @Override
    public @Nullable URL getResource(String name) {
        URL own = findResource(name);
        return own != null ? own : super.getResource(name);
    }
}
