package org.simsa.deploy.artifact;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes an {@link Artifact} of a bundle, a plain jar or a source file. Callable from several threads at once. */
public final class Packager {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final int MIB = 1024 * 1024;
    private static final int MAX_JAR_MIB = 256;
    private static final int MAX_SOURCE_MIB = 1;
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
    private final CompileQueue compilations;

    public Packager(ArtifactStore store, VisibleClasses visible, Supplier<Duration> compileTime) {
        this.compilations = new CompileQueue(compileTime);
        this.store = store;
        this.visible = visible;
    }

    /** @param known artifacts made earlier, one of which is returned if it was made from the same content */
    public Artifact prepare(Path file, Collection<Artifact> known) throws DeployException {
        String name = file.getFileName().toString();
        try {
            requirePlausible(name, Files.size(file));
            // Only the copy is read from here on, so a writer that is still at work cannot change what was checked.
            Path copy = store.newFile();
            String digest = copy(file, copy)
                    + (FileNames.isSource(name) ? "-java" + Runtime.version().feature() : "");
            for (Artifact artifact : known) {
                if (artifact.digest().equals(digest) && Files.exists(artifact.file())) {
                    return artifact;
                }
            }
            return FileNames.isSource(name)
                    ? BundleReader.read(compile(name, SourceText.decode(Files.readAllBytes(copy), name)), digest)
                    : fromJar(name, copy, digest);
        } catch (AccessDeniedException e) {
            throw new DeployException("the server has no permission for " + Printable.of(e.getFile()) + ".");
        } catch (IOException e) {
            throw new DeployException("it cannot be read: " + Printable.of(e.toString()));
        }
    }

    /** Whether the compiler has been at this file for that long. */
    public boolean hasCompiledFor(String fileName, Duration time) {
        return compilations.hasRunFor(fileName, time);
    }

    /** Loads the compiler and bndlib, which takes longer than the second that a saved file should wait. */
    public void warmUp() {
        try {
            compile("Sample.java", SAMPLE);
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
        int limit = FileNames.isSource(name) ? MAX_SOURCE_MIB : MAX_JAR_MIB;
        if (size > (long) limit * MIB) {
            throw new DeployException("the file is larger than " + limit + " MiB, which is the limit.");
        }
    }

    private Artifact fromJar(String name, Path jar, String digest) throws IOException, DeployException {
        JarCheck.requireWhole(jar);
        if (!BundleReader.isBundle(jar)) {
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

    private Path compile(String name, String source) throws IOException, DeployException {
        requireCompiler();
        Map<String, byte[]> classes = compilations.run(name, () -> new SourceCompiler(visible).compile(name, source));
        Path bundle = store.newFile();
        new BundleWrapper(visible).wrapClasses(classes, name, bundle);
        return bundle;
    }

    private static void requireCompiler() throws DeployException {
        // Checked here, since on such a runtime the class that uses javax.tools may not even load.
        if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
            throw new DeployException("this Java runtime has no compiler. Run the server on a JDK, or deploy a jar.");
        }
    }

    /** Returns the content's digest. */
    private static String copy(Path from, Path to) throws IOException {
        try (DigestInputStream in =
                        new DigestInputStream(Files.newInputStream(from), MessageDigest.getInstance("SHA-256"));
                OutputStream out = Files.newOutputStream(to)) {
            in.transferTo(out);
            return HexFormat.of().formatHex(in.getMessageDigest().digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-256", e);
        }
    }
}
