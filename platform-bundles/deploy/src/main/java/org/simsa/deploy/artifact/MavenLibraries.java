package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.deploy.Libraries;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.AtomicFiles;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the jars for {@code //DEPS} lines. Each answer is remembered, so Maven's resolver is loaded only for a list that
 * is new, and a module restarts without a network. Callable from several threads at once.
 */
@Component(service = Libraries.class)
public final class MavenLibraries implements LibraryResolver, Libraries {

    static final String WAY_OUT = " Saving it or 'load' tries again.";
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final String RESOLVER = "org.simsa.resolver.MavenResolver";
    private static final Duration LIMIT = Duration.ofMinutes(10);

    private final Path resolverJars;
    private final Path folder;

    /** @param folder where the answers are kept */
    public MavenLibraries(Path distribution, Path folder) {
        this.resolverJars = distribution.resolve("resolver");
        this.folder = folder;
    }

    /** As a service, it resolves for code that is pushed. */
    @Activate
    public MavenLibraries(BundleContext context) {
        this(
                Path.of(context.getProperty("simsa.distribution")),
                Path.of(context.getProperty(Settings.HOME_PROPERTY), "data", "deploy", "pushed"));
    }

    @Override
    public List<Path> jarsOf(List<String> coordinates) throws IOException {
        try {
            return resolve("a push", coordinates);
        } catch (DeployException e) {
            throw new AdminException(e.sentence().replace(WAY_OUT, ""), e);
        }
    }

    /** Blocks while it downloads. It also lists the jars under the module's file name, for editors. */
    @Override
    public List<Path> resolve(String fileName, List<String> coordinates) throws IOException, DeployException {
        Path forEditors = FileNames.resolve(folder, fileName.replace("/", "") + ".txt");
        if (coordinates.isEmpty()) {
            Files.deleteIfExists(forEditors);
            return List.of();
        }
        Path answer = Files.createDirectories(folder)
                .resolve(UUID.nameUUIDFromBytes(coordinates.toString().getBytes(UTF_8)) + ".list");
        boolean asked = Files.exists(answer);
        List<String> jars = asked ? Files.readAllLines(answer) : List.of();
        boolean known = asked && jars.stream().map(Path::of).allMatch(Files::isRegularFile);
        if (!known) {
            jars = ask(Printable.of(fileName), coordinates);
        }
        synchronized (this) {
            byte[] text = jars.stream()
                    .map(jar -> jar + "\n")
                    .collect(Collectors.joining())
                    .getBytes(UTF_8);
            if (!known) {
                AtomicFiles.write(answer, text);
            }
            Files.write(forEditors, text);
        }
        return jars.stream().map(Path::of).toList();
    }

    private List<String> ask(String fileName, List<String> coordinates) throws DeployException {
        LOG.info("{}: resolving {}", fileName, String.join(", ", coordinates));
        try {
            Consumer<String> progress = step -> LOG.info("{}: {}", fileName, Printable.of(step));
            return Guard.onOwnThread("the //DEPS of " + fileName, LIMIT, () -> callResolver(coordinates, progress));
        } catch (ForeignFailure failure) {
            String reason = failure.isLate()
                    ? "that took more than " + LIMIT.toMinutes() + " minutes"
                    : failure.toString().replaceFirst("^[\\w.]+: ", "");
            throw new DeployException("its //DEPS cannot be resolved: " + reason + "." + WAY_OUT);
        }
    }

    /** The resolver has a loader of its own, which is let go afterwards, so the two meet in JDK types. */
    @SuppressWarnings("unchecked")
    private List<String> callResolver(List<String> coordinates, Consumer<String> progress)
            throws IOException, ReflectiveOperationException {
        List<URL> urls = new ArrayList<>();
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(resolverJars, "*.jar")) {
            for (Path jar : jars) {
                urls.add(jar.toUri().toURL());
            }
        }
        try (URLClassLoader loader =
                new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Thread.currentThread().setContextClassLoader(loader);
            Object resolver = loader.loadClass(RESOLVER)
                    .getConstructor(Path.class, Consumer.class)
                    .newInstance(folder.resolve("repository"), progress);
            return ((UnaryOperator<List<String>>) resolver).apply(coordinates);
        }
    }
}
