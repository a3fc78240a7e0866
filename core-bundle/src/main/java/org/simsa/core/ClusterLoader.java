package org.simsa.core;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.simsa.spi.AdminException;
import org.simsa.spi.cluster.Cluster;

/** Installs the cluster's bundles only when they are wanted, so that a single server pays nothing for them. */
final class ClusterLoader {
    private ClusterLoader() {}

    /** The settings bundle owns this key and checks its value. */
    static boolean isWanted(Map<String, ?> settings) {
        return !Objects.toString(settings.get("cluster.members"), "")
                .replace(',', ' ')
                .isBlank();
    }

    static Cluster.Joiner load(BundleContext context) {
        Path folder = Path.of(Objects.toString(context.getProperty("simsa.distribution"), ""), "cluster");
        try (Stream<Path> jars = Files.list(folder)) {
            List<Bundle> bundles = new ArrayList<>();
            for (Path jar : jars.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList()) {
                bundles.add(context.installBundle(
                        "reference:" + jar.toFile().toURI().toASCIIString()));
            }
            for (Bundle bundle : bundles) {
                bundle.start();
            }
        } catch (IOException | BundleException failure) {
            throw new AdminException(
                    "cluster.members is set, but the bundles in " + folder + " cannot be started: " + failure);
        }
        return Optional.ofNullable(context.getServiceReference(Cluster.Joiner.class))
                .map(context::getService)
                .orElseThrow(() ->
                        new AdminException("cluster.members is set, but " + folder + " lacks the cluster bundle."));
    }
}
