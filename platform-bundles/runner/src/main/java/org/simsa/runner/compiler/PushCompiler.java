package org.simsa.runner.compiler;

import static java.util.Objects.requireNonNull;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.Pipes;
import org.simsa.carrier.PlainRouterThread;
import org.simsa.carrier.orders.CompilerOrders;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.runner.code.ModulePackager;
import org.simsa.runner.code.PlatformJars;

/** Compiles and checks pushes, one after another. It runs none of their code, and keeps none of their files. */
public final class PushCompiler implements CompilerOrders {
    private static final String FOLDER = "pushed-project/";
    private static final CompileFailure NO_FAILURE = new CompileFailure("", List.of(), List.of());

    private final List<String> wanted = new ArrayList<>();
    private final ModulePackager packager;
    private List<Path> given = List.of();

    private PushCompiler(Path distribution) throws IOException {
        // The server times each push, and ends this JVM if it is late.
        packager =
                new ModulePackager(distribution, PlatformJars.in(distribution), this::libraries, Duration.ofHours(1));
    }

    /** Returns when the server has closed the pipe. */
    public static void serve(Path distribution, InputStream in, OutputStream out) throws IOException {
        PlainRouterThread thread = new PlainRouterThread("carrier");
        Carrier carrier = new Carrier(
                thread,
                new Pipes(
                        out,
                        Runnable::run,
                        thread,
                        reason -> Runtime.getRuntime().halt(1)),
                () -> Integer.MAX_VALUE);
        carrier.orders().serve(CompilerOrders.class, new PushCompiler(distribution), new PlainRouterThread("compiler"));
        Pipes.pump(in, carrier);
    }

    @Override
    public void hello() {}

    @Override
    public Compiled compile(
            Map<String, byte[]> files, List<byte[]> libraries, List<byte[]> neighbours, long mostBytes) {
        wanted.clear();
        try (packager) {
            given = write(libraries, "library-");
            List<Path> others = write(neighbours, "neighbour-");
            Artifact artifact = packager.prepare(unpack(files), others);
            List<Path> built = packager.jarsOf(artifact);
            if (built.stream().mapToLong(jar -> jar.toFile().length()).sum() > mostBytes) {
                return refusal(
                        "it comes to more than " + (mostBytes >> 20)
                                + " MiB with its libraries, which is this server's limit.",
                        List.of());
            }
            List<byte[]> jars = new ArrayList<>();
            for (Path jar : built) {
                // A channel would need as much memory outside the heap, where this JVM has little.
                try (InputStream in = new FileInputStream(jar.toFile())) {
                    jars.add(in.readAllBytes());
                }
            }
            Artifact.DeclaredModule module =
                    Objects.requireNonNullElse(artifact.module(), new Artifact.DeclaredModule("", "", ""));
            return new Compiled(
                    NO_FAILURE,
                    module.name(),
                    module.type(),
                    module.component(),
                    FrameworkNeed.of(artifact, others),
                    artifact.exportsPackages(),
                    jars);
        } catch (DeployException e) {
            return refusal(
                    e.sentence().replace(FOLDER, ""),
                    e.errors().stream()
                            .map(error -> new CompileError(
                                    error.file().substring(FOLDER.length()), error.line(), error.message()))
                            .toList());
        } catch (IOException | InvalidPathException e) {
            return refusal("its files cannot be unpacked: " + e.getMessage(), List.of());
        }
    }

    private Compiled refusal(String sentence, List<CompileError> errors) {
        return new Compiled(
                new CompileFailure(sentence, errors, List.copyOf(wanted)), "", "", "", false, false, List.of());
    }

    /** The folder to compile, or the jar if that is all there is. */
    private Path unpack(Map<String, byte[]> files) throws IOException {
        Path folder = packager.scratch().resolve(FOLDER);
        Path last = folder;
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            last = write(folder.resolve(file.getKey()), file.getValue());
        }
        return files.size() == 1 && FileNames.isJar(last.toString()) ? last : folder;
    }

    private List<Path> write(List<byte[]> jars, String prefix) throws IOException {
        List<Path> written = new ArrayList<>();
        for (byte[] jar : jars) {
            // The JDK keeps a jar that a URL has read open, by its name, so no name is used twice.
            written.add(write(packager.scratch().resolve(prefix + UUID.randomUUID() + ".jar"), jar));
        }
        return written;
    }

    private static Path write(Path file, byte[] content) throws IOException {
        Files.createDirectories(requireNonNull(file.getParent()));
        return Files.write(file, content);
    }

    /** There is no network here. The server is told what is wanted, and sends the push again with the jars. */
    private List<Path> libraries(String fileName, List<String> coordinates) throws DeployException {
        if (!coordinates.isEmpty() && given.isEmpty()) {
            wanted.addAll(coordinates);
            throw new DeployException("its //DEPS lines name no jar.");
        }
        return given;
    }
}
