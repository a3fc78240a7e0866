package org.simsa.resolver;

import eu.maveniverse.maven.mima.context.Context;
import eu.maveniverse.maven.mima.context.ContextOverrides;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.resolution.ArtifactDescriptorException;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.DependencyResolutionException;
import org.eclipse.aether.resolution.DependencyResult;
import org.eclipse.aether.transfer.AbstractTransferListener;
import org.eclipse.aether.transfer.TransferEvent;
import org.eclipse.aether.util.artifact.JavaScopes;
import org.eclipse.aether.util.filter.DependencyFilterUtils;

/** Turns Maven coordinates into the paths of their jars and their dependencies' jars, with the user's Maven settings. */
public final class MavenResolver implements UnaryOperator<List<String>> {
    private final Path userHome;
    private final Path spareRepository;
    private final Consumer<String> progress;

    /** @param spareRepository takes the downloads if the user has no home to write to, as a service may not */
    public MavenResolver(Path spareRepository, Consumer<String> progress) {
        this(Path.of(System.getProperty("user.home")), spareRepository, progress);
    }

    MavenResolver(Path userHome, Path spareRepository, Consumer<String> progress) {
        this.userHome = userHome;
        this.spareRepository = spareRepository;
        this.progress = progress;
    }

    /** @throws IllegalStateException with the reason */
    @Override
    public List<String> apply(List<String> coordinates) {
        ContextOverrides.Builder overrides = ContextOverrides.create()
                .withUserSettings(true)
                .withMavenUserHomeOverride(userHome.resolve(".m2"))
                // Maven would otherwise remember a failed download for a day.
                .snapshotUpdatePolicy(ContextOverrides.SnapshotUpdatePolicy.ALWAYS)
                .transferListener(new AbstractTransferListener() {
                    @Override
                    public void transferStarted(TransferEvent event) {
                        if (fileOf(event).endsWith(".jar")) {
                            progress.accept("downloading " + fileOf(event));
                        }
                    }

                    @Override
                    public void transferCorrupted(TransferEvent event) {
                        progress.accept(fileOf(event) + " may be damaged: " + reasonOf(event.getException()));
                    }
                });
        if (!Files.isWritable(userHome)) {
            overrides.withLocalRepositoryOverride(spareRepository);
        }
        SettingsRuntime runtime = new SettingsRuntime();
        try (Context maven = runtime.create(overrides.build())) {
            CollectRequest wanted = new DirectDependencies(maven, runtime.repositories(maven)).request(coordinates);
            DependencyRequest request =
                    new DependencyRequest(wanted, DependencyFilterUtils.classpathFilter(JavaScopes.RUNTIME));
            DependencyResult found =
                    maven.repositorySystem().resolveDependencies(maven.repositorySystemSession(), request);
            List<String> jars = found.getArtifactResults().stream()
                    .map(result -> result.getArtifact())
                    .filter(artifact -> artifact.getExtension().equals("jar")
                            && !artifact.getGroupId().equals("org.simsa"))
                    .map(artifact -> artifact.getFile().getAbsolutePath())
                    .toList();
            progress.accept("has its libraries: " + jars.size() + (jars.size() == 1 ? " jar" : " jars"));
            return jars;
        } catch (DependencyResolutionException | ArtifactDescriptorException e) {
            throw new IllegalStateException(reasonOf(e), e);
        }
    }

    private static String fileOf(TransferEvent event) {
        String path = event.getResource().getResourceName();
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** The innermost message that still names the artifact. A repository's address may hold a password. */
    private static String reasonOf(Throwable failure) {
        String reason = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .map(cause -> String.valueOf(cause.getMessage()))
                .reduce((outer, inner) -> inner.contains("artifact") ? inner : outer)
                .orElseThrow();
        return reason.replaceAll("//[^/@ ]+@", "//");
    }
}
