package org.simsa.launcher.remote;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.simsa.common.child.ChildMessage;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;

/** The main class of a child JVM that compiles and checks pushes, one after another. It runs none of their code. */
public final class PushCompiler {

    private static final String FOLDER = "pushed-project/";

    private final ParentPipe parent = new ParentPipe();
    private final List<String> wanted = new ArrayList<>();

    /** The server times each push, and ends this JVM if it is late. */
    private final ModuleLoader loader = new ModuleLoader(List.of(), this::libraries, () -> Duration.ofHours(1));

    private List<Path> given = List.of();

    private PushCompiler() throws IOException {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        RunnerLog.configure("info");
        PushCompiler compiler = new PushCompiler();
        compiler.parent.listen(message -> false);
        while (true) {
            ChildMessage order = compiler.parent.next();
            compiler.parent.send(order.kind().equals("hello") ? ChildMessage.of("done") : compiler.answer(order));
        }
    }

    private ChildMessage answer(ChildMessage order) throws IOException {
        wanted.clear();
        try {
            Artifact artifact = loader.prepare(unpack(order));
            Artifact.DeclaredModule module = artifact.module();
            if (module == null) {
                return ChildMessage.of("done", "error", "it holds no module: no class has @ModuleInfo.");
            }
            ChildMessage built = ChildMessage.of("done", "class", module.component(), "name", module.name());
            for (Path jar : loader.jarsOf(artifact)) {
                built.put("jar/" + built.parts().size(), Files.readAllBytes(jar));
            }
            return built;
        } catch (DeployException e) {
            return refusal(e);
        } catch (IOException | InvalidPathException e) {
            return ChildMessage.of("done", "error", "its files cannot be unpacked: " + e.getMessage());
        } finally {
            try (Stream<Path> made = Files.walk(loader.scratch())) {
                made.skip(1)
                        .sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }

    /** The folder to compile, or the jar if that is all there is. */
    private Path unpack(ChildMessage order) throws IOException {
        given = write(order.below("library/"), loader.scratch().resolve("libraries"));
        Path folder = loader.scratch().resolve(FOLDER);
        List<Path> files = write(order.below("file/"), folder);
        return files.size() == 1 && FileNames.isJar(files.get(0).toString()) ? files.get(0) : folder;
    }

    private static List<Path> write(Map<String, byte[]> files, Path folder) throws IOException {
        List<Path> written = new ArrayList<>();
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            Path target = folder.resolve(file.getKey());
            Files.createDirectories(requireNonNull(target.getParent()));
            written.add(Files.write(target, file.getValue()));
        }
        return written;
    }

    /** There is no network here. The server is told what is wanted, and sends the push again with the jars. */
    private List<Path> libraries(String fileName, List<String> coordinates) throws DeployException {
        if (!coordinates.isEmpty() && given.isEmpty()) {
            wanted.addAll(coordinates);
            throw new DeployException("its //DEPS lines name no jar.");
        }
        return given;
    }

    private ChildMessage refusal(DeployException failure) {
        ChildMessage refusal = ChildMessage.of(
                "done", "error", failure.sentence().replace(FOLDER, ""), "wanted", String.join(" ", wanted));
        for (DeployException.SourceError error : failure.errors()) {
            refusal.put(
                    "error/" + refusal.parts().size(),
                    error.file().substring(FOLDER.length()) + "\n" + error.line() + "\n" + error.message());
        }
        return refusal;
    }
}
