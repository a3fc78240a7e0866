package org.simsa.resolver;

import eu.maveniverse.maven.mima.context.Context;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.Exclusion;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.resolution.ArtifactDescriptorException;
import org.eclipse.aether.resolution.ArtifactDescriptorRequest;
import org.eclipse.aether.util.artifact.JavaScopes;
import org.eclipse.aether.util.repository.SimpleArtifactDescriptorPolicy;

/**
 * Turns the coordinates of {@code //DEPS} lines into a request to Maven. One of type {@code pom} is a BOM, as in JBang,
 * and also brings its own dependencies, as in Maven.
 */
final class DirectDependencies {
    private final Context maven;
    private final List<RemoteRepository> repositories;
    /** What the BOMs say. The first entry for an artifact counts. */
    private final List<Dependency> managed = new ArrayList<>();

    DirectDependencies(Context maven, List<RemoteRepository> repositories) {
        this.maven = maven;
        this.repositories = repositories;
    }

    /** @throws IllegalStateException if a version is neither given nor in a BOM */
    CollectRequest request(List<String> coordinates) throws ArtifactDescriptorException {
        List<Dependency> named =
                coordinates.stream().map(DirectDependencies::parse).toList();
        for (Dependency dependency : named) {
            Artifact artifact = dependency.getArtifact();
            if (artifact.getExtension().equals("pom") && !artifact.getVersion().isEmpty()) {
                readBom(artifact);
            }
        }
        return new CollectRequest(named.stream().map(this::withVersion).toList(), managed, repositories);
    }

    private static Dependency parse(String coordinates) {
        String[] parts = coordinates.replaceFirst("@.*", "").split(":", -1);
        Artifact artifact = new DefaultArtifact(
                parts[0],
                parts[1],
                parts.length > 3 ? parts[3] : "",
                coordinates.endsWith("@pom") ? "pom" : "jar",
                parts.length > 2 ? parts[2] : "");
        // A fat jar holds its dependencies already.
        List<Exclusion> exclusions =
                coordinates.endsWith("@fatjar") ? List.of(new Exclusion("*", "*", "*", "*")) : List.of();
        return new Dependency(artifact, JavaScopes.COMPILE, false, exclusions);
    }

    private void readBom(Artifact bom) throws ArtifactDescriptorException {
        // Maven would otherwise take a missing or broken BOM for an empty one.
        DefaultRepositorySystemSession strict = new DefaultRepositorySystemSession(maven.repositorySystemSession())
                .setArtifactDescriptorPolicy(new SimpleArtifactDescriptorPolicy(false, false));
        managed.addAll(maven.repositorySystem()
                .readArtifactDescriptor(strict, new ArtifactDescriptorRequest(bom, repositories, null))
                .getManagedDependencies());
    }

    private Dependency withVersion(Dependency dependency) {
        Artifact artifact = dependency.getArtifact();
        if (!artifact.getVersion().isEmpty()) {
            return dependency;
        }
        Dependency listed = managed.stream()
                .filter(entry -> nameOf(entry.getArtifact()).equals(nameOf(artifact)))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        nameOf(artifact) + " has no version, and no BOM in the //DEPS lines gives one"));
        List<Exclusion> exclusions = new ArrayList<>(dependency.getExclusions());
        exclusions.addAll(listed.getExclusions());
        return dependency
                .setArtifact(artifact.setVersion(listed.getArtifact().getVersion()))
                .setExclusions(exclusions);
    }

    private static String nameOf(Artifact artifact) {
        return artifact.getGroupId() + ":" + artifact.getArtifactId();
    }
}
