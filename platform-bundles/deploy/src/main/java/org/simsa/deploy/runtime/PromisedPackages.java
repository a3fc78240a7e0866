package org.simsa.deploy.runtime;

import java.util.List;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;

/** The packages of the platform that deployed bundles may import. All others are free to change. */
public final class PromisedPackages {
    private static final Set<String> OURS = Set.of(
            "org.simsa.api",
            "org.simsa.console",
            "org.simsa.forms",
            "org.simsa.net",
            "org.simsa.spi",
            "org.simsa.spi.settings",
            // Not for source code: the weaver makes classes call it as they load.
            "org.simsa.spi.woven",
            "org.simsa.store");

    /** Each with the packages below it. Their versions change with the server's. */
    private static final List<String> LIBRARIES = List.of(
            "com.fasterxml.jackson.",
            "io.netty.",
            "org.apache.",
            "org.jboss.logging.",
            "org.jspecify.",
            "org.ops4j.pax.logging.",
            "org.osgi.",
            "org.postgresql.",
            "org.slf4j.",
            "org.sqlite.");

    private PromisedPackages() {}

    /** The JDK's packages, and those of other deployed bundles, are always visible. */
    static boolean isVisible(Bundle exporter, String packageName) {
        return exporter.getBundleId() == Constants.SYSTEM_BUNDLE_ID
                || InstalledBundle.isDeployed(exporter)
                || includes(packageName);
    }

    public static boolean includes(String packageName) {
        return OURS.contains(packageName) || LIBRARIES.stream().anyMatch((packageName + ".")::startsWith);
    }
}
