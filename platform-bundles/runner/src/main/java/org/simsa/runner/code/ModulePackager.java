package org.simsa.runner.code;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.ArtifactStore;
import org.simsa.deploy.artifact.BundleWrapper;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.LibraryResolver;
import org.simsa.deploy.artifact.Packager;
import org.simsa.deploy.runtime.PromisedPackages;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.FileTrees;

/** Reads a folder, a .java or a .jar file with the server's own packager, so that it is judged as in {@code deploy/}. */
public final class ModulePackager implements AutoCloseable {
    /** What a module can use wherever it runs. The rest of the server's packages need OSGi. */
    private static final Pattern ALWAYS_OFFERED =
            Pattern.compile("org\\.simsa\\.(api|spi).*|org\\.slf4j.*|org\\.osgi\\.service\\.component\\.annotations");

    private static final List<String> ALWAYS_OFFERED_JARS =
            List.of("bundles/simsa-core.jar", "bundles/simsa-deploy.jar", "lib/slf4j-api.jar");

    private final Map<Path, FileSystem> openJars = new HashMap<>();
    private final Path scratch = Files.createTempDirectory("simsa-run");
    private final Path distribution;
    private final List<Path> platform;
    private final Packager packager;
    private List<Path> classPath = List.of();

    /** @param platform the jars whose promised packages a module may import too */
    public ModulePackager(Path distribution, List<Path> platform, LibraryResolver resolver, Duration compileTime)
            throws IOException {
        this.distribution = distribution;
        this.platform = platform;
        this.packager = new Packager(new ArtifactStore(scratch), this::classesIn, resolver, () -> compileTime);
    }

    /** Compiles and checks against these folders and jars, and runs none of the code. */
    public Artifact prepare(Path file, List<Path> libraries) throws DeployException, IOException {
        classPath = libraries;
        try {
            for (Path entry : libraries) {
                rootOf(entry);
            }
            return packager.prepare(file.toAbsolutePath().normalize(), List.of());
        } finally {
            for (Path entry : libraries) {
                closeJar(entry);
            }
        }
    }

    private synchronized void closeJar(Path jar) throws IOException {
        if (openJars.containsKey(jar)) {
            openJars.remove(jar).close();
        }
    }

    /** Where {@link #prepare} and {@link #jarsOf} put their files. */
    public Path scratch() {
        return scratch;
    }

    /** The module's own jar, and then its libraries. */
    public List<Path> jarsOf(Artifact artifact) throws IOException {
        List<Path> jars = new ArrayList<>(List.of(artifact.file()));
        try (FileSystem inside = FileSystems.newFileSystem(artifact.file())) {
            for (int i = 0; Files.exists(inside.getPath(BundleWrapper.LIBRARIES + i + ".jar")); i++) {
                Path copy = Files.createTempFile(scratch, "library", ".jar");
                jars.add(Files.copy(
                        inside.getPath(BundleWrapper.LIBRARIES + i + ".jar"),
                        copy,
                        StandardCopyOption.REPLACE_EXISTING));
            }
        }
        return jars;
    }

    /** Whether a module can use the package without OSGi. */
    public static boolean isAlwaysOffered(String packageName) {
        return ALWAYS_OFFERED.matcher(packageName).matches();
    }

    private Map<String, URL> classesIn(String packageName) {
        if (isAlwaysOffered(packageName)) {
            return classesIn(
                    packageName,
                    ALWAYS_OFFERED_JARS.stream().map(distribution::resolve).toList());
        }
        Map<String, URL> promised =
                classesIn(packageName, PromisedPackages.includes(packageName) ? platform : List.of());
        return promised.isEmpty() ? classesIn(packageName, classPath) : promised;
    }

    private Map<String, URL> classesIn(String packageName, List<Path> entries) {
        Map<String, URL> classes = new TreeMap<>();
        String folder = packageName.replace('.', '/');
        try {
            for (Path entry : folder.isEmpty() ? List.<Path>of() : entries) {
                Path inside = rootOf(entry).resolve(folder);
                try (Stream<Path> files = Files.isDirectory(inside) ? Files.list(inside) : Stream.empty()) {
                    for (Path file : files.filter(each -> each.toString().endsWith(".class"))
                            .toList()) {
                        classes.putIfAbsent(
                                folder + "/" + file.getFileName(), file.toUri().toURL());
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return classes;
    }

    private synchronized Path rootOf(Path entry) throws IOException {
        if (Files.isDirectory(entry)) {
            return entry;
        }
        try {
            if (!openJars.containsKey(entry)) {
                openJars.put(entry, FileSystems.newFileSystem(entry));
            }
        } catch (ProviderNotFoundException e) {
            throw new AdminException(entry + " is neither a folder nor a jar.");
        }
        return requireNonNull(openJars.get(entry)).getPath("/");
    }

    /** Deletes all that it has made. It can still be used. */
    @Override
    public void close() {
        FileTrees.discard(scratch);
    }
}
