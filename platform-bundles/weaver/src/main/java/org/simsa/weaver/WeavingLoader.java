package org.simsa.weaver;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** Loads classes from folders and jars in preference to its parent's, and weaves them. */
public abstract class WeavingLoader extends URLClassLoader {
    /** Not the jars that the JDK caches for URLs: another loader of the same file would close those. */
    private final Map<Path, JarFile> jars = new HashMap<>();

    protected WeavingLoader(List<Path> entries, @Nullable ClassLoader parent) {
        super(entries.stream().map(WeavingLoader::urlOf).toArray(URL[]::new), parent);
    }

    /** Whether the parent's class is wanted even if there is one here. */
    protected abstract boolean isShared(String className);

    /**
     * Empty to leave the class as it is.
     *
     * @param entry the folder or the jar that holds it
     */
    protected abstract Optional<byte[]> weave(String className, byte[] classFile, Path entry) throws IOException;

    private static URL urlOf(Path entry) {
        try {
            return entry.toUri().toURL();
        } catch (MalformedURLException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path pathOf(URL file) {
        try {
            return Path.of(file.toURI());
        } catch (URISyntaxException unescaped) {
            // As a manifest's Class-Path may be.
            return new File(file.getPath()).toPath();
        }
    }

    /** The folder or the jar that holds the class, if one does. */
    protected final Optional<Path> entryOf(String className) throws IOException {
        URL file = findResource(className.replace('.', '/') + ".class");
        return file == null ? Optional.empty() : Optional.of(entryOf(className, file));
    }

    private static Path entryOf(String className, URL file) throws IOException {
        if (file.getProtocol().equals("jar")) {
            return pathOf(((JarURLConnection) file.openConnection()).getJarFileURL());
        }
        return pathOf(file).resolve("../".repeat(className.split("\\.").length)).normalize();
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        String path = name.replace('.', '/') + ".class";
        URL file = isShared(name) ? null : findResource(path);
        if (file == null) {
            return super.loadClass(name, resolve);
        }
        try {
            Path entry = entryOf(name, file);
            return file.getProtocol().equals("jar")
                    ? defineFromJar(name, entry, ((JarURLConnection) file.openConnection()).getEntryName())
                    : define(name, Files.readAllBytes(pathOf(file)), entry, null);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }

    private Class<?> defineFromJar(String name, Path file, String path) throws IOException {
        JarFile jar = jars.get(file);
        if (jar == null) {
            jar = new JarFile(file.toFile());
            jars.put(file, jar);
        }
        JarEntry entry = jar.getJarEntry(path);
        if (entry == null) {
            throw new IOException(file + " was replaced while it was in use.");
        }
        String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        Manifest manifest = jar.getManifest();
        if (manifest != null && !packageName.isEmpty() && getDefinedPackage(packageName) == null) {
            definePackage(packageName, manifest, urlOf(file));
        }
        try (InputStream in = jar.getInputStream(entry)) {
            // The signers are known only once all is read.
            byte[] classFile = in.readAllBytes();
            return define(name, classFile, file, entry.getCodeSigners());
        }
    }

    private Class<?> define(String name, byte[] classFile, Path entry, CodeSigner @Nullable [] signers)
            throws IOException {
        byte[] woven = weave(name, classFile, entry).orElse(classFile);
        return defineClass(name, woven, 0, woven.length, new CodeSource(urlOf(entry), signers));
    }

    @Override
    public @Nullable URL getResource(String name) {
        URL own = findResource(name);
        return own != null ? own : super.getResource(name);
    }

    @Override
    public synchronized void close() throws IOException {
        super.close();
        for (JarFile jar : jars.values()) {
            jar.close();
        }
        jars.clear();
    }
}
