package org.simsa.deploy.artifact;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Digests;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes an {@link Artifact} of a bundle, a plain jar, a source file or a folder. Callable from several threads at once. */
public final class Packager {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final int MIB = 1024 * 1024;
    private static final int MAX_JAR_MIB = 256;

    /** Changes whenever bundles are made in another way, so that those of an earlier release are made again. */
    private static final String MADE_BY = "-2-java" + Runtime.version().feature();

    private static final String SAMPLE = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Sample")
            public class Sample implements SimsaModule {
              public void onMessage(Client from, Message message) {
                java.util.List.of(1).forEach(number -> from.send(message.text() + number));
              }
            }
            """;

    private final ArtifactStore store;
    private final VisibleClasses visible;
    private final LibraryResolver maven;
    private final CompileQueue compilations;

    public Packager(
            ArtifactStore store, VisibleClasses visible, LibraryResolver maven, Supplier<Duration> compileTime) {
        this.maven = maven;
        this.compilations = new CompileQueue(compileTime);
        this.store = store;
        this.visible = visible;
    }

    /** @param known artifacts made earlier, one of which is returned if it was made from the same content */
    public Artifact prepare(Path file, Collection<Artifact> known) throws DeployException {
        String name = FileNames.of(file) + (Files.isDirectory(file) ? "/" : "");
        try {
            if (!FileNames.isFolder(name)) {
                requirePlausible(name, Files.size(file));
            }
            return FileNames.isCompiled(name) ? prepareSources(file, name, known) : prepareJar(file, name, known);
        } catch (AccessDeniedException e) {
            throw new DeployException("the server has no permission for " + Printable.of(e.getFile()) + ".");
        } catch (IOException e) {
            throw new DeployException("it cannot be read: " + Printable.of(e.toString()));
        } catch (OutOfMemoryError e) {
            throw DeployException.forLackOfMemory();
        }
    }

    private Artifact prepareSources(Path path, String name, Collection<Artifact> known)
            throws IOException, DeployException {
        try (ModuleSources sources = new ModuleSources(name, store)) {
            MessageDigest content = Digests.sha256();
            sources.read(path, content);
            String digest = textOf(content);
            Optional<Artifact> same = among(known, digest);
            if (same.isPresent()) {
                return same.get();
            }
            Map<String, String> texts = sources.texts();
            try {
                List<Path> libraries = librariesOf(name, sources, DependencyLines.in(texts));
                return BundleReader.read(compile(name, texts, sources.resources(), libraries), digest);
            } catch (DeployException failure) {
                ModuleSources.moduleNameIn(texts).ifPresent(failure::setModuleName);
                throw failure;
            }
        }
    }

    private List<Path> librariesOf(String name, ModuleSources sources, List<String> coordinates)
            throws IOException, DeployException {
        List<Path> libraries = new ArrayList<>();
        for (Map.Entry<String, Path> library : sources.libraries.entrySet()) {
            try {
                BundleReader.requireWhole(library.getValue());
            } catch (DeployException broken) {
                throw new DeployException(Printable.of(library.getKey()) + ": " + broken.sentence());
            }
            libraries.add(library.getValue());
        }
        Runnable endOfResolving = compilations.countAsRunning(name);
        try {
            libraries.addAll(maven.resolve(name, coordinates));
        } finally {
            endOfResolving.run();
        }
        return libraries;
    }

    private Artifact prepareJar(Path file, String name, Collection<Artifact> known)
            throws IOException, DeployException {
        // Only the copy is read from here on, so a writer that is still at work cannot change what was checked.
        Path copy = store.newFile();
        MessageDigest content = Digests.sha256();
        try (InputStream in = new DigestInputStream(Files.newInputStream(file), content);
                OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
        }
        String digest = textOf(content);
        Optional<Artifact> same = among(known, digest);
        return same.isPresent() ? same.get() : fromJar(name, copy, digest);
    }

    private static Optional<Artifact> among(Collection<Artifact> known, String digest) {
        return known.stream()
                .filter(artifact -> artifact.digest().equals(digest) && Files.exists(artifact.file()))
                .findFirst();
    }

    /** Whether the compiler or the resolver has been at this file for that long. */
    public boolean hasCompiledFor(String fileName, Duration time) {
        return compilations.hasRunFor(fileName, time);
    }

    /** Loads the compiler and bndlib, which takes longer than the second that a saved file should wait. */
    public void warmUp() {
        try {
            compile("Sample.java", Map.of("Sample.java", SAMPLE), null, List.of());
        } catch (IOException | DeployException e) {
            LOG.debug("The compiler stays cold", e);
        }
    }

    private static void requirePlausible(String name, long size) throws DeployException {
        if (!FileNames.isSource(name) && !FileNames.isJar(name)) {
            throw new DeployException(
                    name.toLowerCase(Locale.ROOT).endsWith(".class")
                            ? "a class file cannot be deployed alone. Deploy its .java file, or a jar."
                            : "only .java and .jar files are deployed. Take the last ending off its name.");
        }
        if (size == 0) {
            throw new DeployException("the file is empty.");
        }
        if (FileNames.isJar(name) && size > (long) MAX_JAR_MIB * MIB) {
            throw new DeployException("the file is larger than " + MAX_JAR_MIB + " MiB, which is the limit.");
        }
    }

    private Artifact fromJar(String name, Path jar, String digest) throws IOException, DeployException {
        BundleReader.requireWhole(jar);
        if (!BundleReader.isBundle(jar) || BundleReader.hasALibrarysManifest(jar)) {
            Path wrapped = store.newFile();
            new BundleWrapper(visible).wrapJar(jar, name, wrapped);
            return BundleReader.read(wrapped, digest);
        }
        Artifact bundle = BundleReader.read(jar, digest);
        if (BundleReader.mayLackComponent(bundle) && !bundle.exportsPackages()) {
            new BundleWrapper(visible).requireNoForgottenModule(jar);
        }
        return bundle;
    }

    private Path compile(String name, Map<String, String> texts, @Nullable Path resources, List<Path> libraries)
            throws IOException, DeployException {
        requireCompiler();
        Map<String, byte[]> classes =
                compilations.run(name, () -> new SourceCompiler(visible, libraries).compile(texts));
        Path bundle = store.newFile();
        new BundleWrapper(visible).wrapClasses(classes, resources, libraries, name, bundle);
        return bundle;
    }

    private static void requireCompiler() throws DeployException {
        // Checked here, since on such a runtime the class that uses javax.tools may not even load.
        if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
            throw new DeployException("this Java runtime has no compiler. Run the server on a JDK, or deploy a jar.");
        }
    }

    private static String textOf(MessageDigest content) {
        return HexFormat.of().formatHex(content.digest()) + MADE_BY;
    }
}
