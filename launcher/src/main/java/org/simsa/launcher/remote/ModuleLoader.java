package org.simsa.launcher.remote;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.ArtifactStore;
import org.simsa.deploy.artifact.BundleWrapper;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.LibraryResolver;
import org.simsa.deploy.artifact.MavenLibraries;
import org.simsa.deploy.artifact.Packager;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Distribution;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.Settings;

/** Reads a folder, a .java or a .jar file with the server's own packager, so that it is judged as it would be in deploy/. */
final class ModuleLoader {
    private static final Pattern OFFERED =
            Pattern.compile("org\\.simsa\\.(api|spi).*|org\\.slf4j.*|org\\.osgi\\.service\\.component\\.annotations");
    private static final List<String> PLATFORM =
            List.of("bundles/simsa-core.jar", "bundles/simsa-deploy.jar", "lib/slf4j-api.jar");

    private final List<Path> classPath;
    private final List<Path> libraryRoots = new ArrayList<>();
    private final List<Path> platformRoots = new ArrayList<>();
    private final Path scratch = Files.createTempDirectory("simsa-run");
    private final Packager packager;
    private long versions;

    ModuleLoader(List<Path> classPath) throws IOException {
        this(classPath, null, () -> new Settings(Map.of()).get(HostingSettings.COMPILE_TIME));
    }

    /** @param resolver null for Maven's */
    ModuleLoader(List<Path> classPath, @Nullable LibraryResolver resolver, Supplier<Duration> compileTime)
            throws IOException {
        packager = new Packager(
                new ArtifactStore(scratch),
                this::classesIn,
                resolver != null
                        ? resolver
                        : new MavenLibraries(Distribution.locate().path(), cacheFolder()),
                compileTime);
        scratch.toFile().deleteOnExit();
        this.classPath = classPath;
        for (Path entry : classPath) {
            libraryRoots.add(rootOf(entry));
        }
        for (String jar : PLATFORM) {
            platformRoots.add(rootOf(Distribution.locate().path().resolve(jar)));
        }
    }

    /** Beside Maven's own files, so that a later run needs no network. */
    private Path cacheFolder() {
        Path home = Path.of(System.getProperty("user.home"));
        return Files.isWritable(home) ? home.resolve(".m2/simsa-run") : scratch;
    }

    private static Path rootOf(Path entry) throws IOException {
        try {
            return Files.isDirectory(entry)
                    ? entry
                    : FileSystems.newFileSystem(entry).getPath("/");
        } catch (ProviderNotFoundException e) {
            throw new CommandFailure(entry + " is neither a folder nor a jar.");
        }
    }

    ModuleCode fromClass(String className) throws IOException {
        return ModuleCode.load(className, loaderOf(classPath), ++versions);
    }

    ModuleCode fromFile(Path file) throws IOException {
        try {
            Artifact artifact = prepare(file);
            Artifact.DeclaredModule module = artifact.module();
            if (module == null) {
                throw new CommandFailure(file + " holds no module: no class has @ModuleInfo.");
            }
            List<Path> entries = jarsOf(artifact);
            entries.addAll(classPath);
            return ModuleCode.load(module.component(), loaderOf(entries), ++versions);
        } catch (DeployException e) {
            throw new CommandFailure(file + ": " + e.sentence());
        } finally {
            try (Stream<Path> made = Files.list(scratch)) {
                made.forEach(each -> each.toFile().deleteOnExit());
            }
        }
    }

    /** Compiles and checks, and runs none of the code. */
    Artifact prepare(Path file) throws DeployException {
        return packager.prepare(file.toAbsolutePath().normalize(), List.of());
    }

    /** Where {@link #prepare} and {@link #jarsOf} put their files. */
    Path scratch() {
        return scratch;
    }

    /** The module's own jar, and then its libraries. */
    List<Path> jarsOf(Artifact artifact) throws IOException {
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

    static ClassLoader loaderOf(List<Path> entries) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path entry : entries) {
            urls.add(entry.toUri().toURL());
        }
        return new OwnClassesFirst(urls);
    }

    private Map<String, URL> classesIn(String packageName) {
        Map<String, URL> classes = new TreeMap<>();
        String folder = packageName.replace('.', '/');
        for (Path root : OFFERED.matcher(packageName).matches() ? platformRoots : libraryRoots) {
            if (folder.isEmpty() || !Files.isDirectory(root.resolve(folder))) {
                continue;
            }
            try (DirectoryStream<Path> files = Files.newDirectoryStream(root.resolve(folder), "*.class")) {
                for (Path file : files) {
                    classes.putIfAbsent(
                            folder + "/" + file.getFileName(), file.toUri().toURL());
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return classes;
    }
}
