package org.simsa.core.hosting;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.cluster.CodeVersion;

/** What the deployer has said of the file behind each bundle. Callable from any thread. */
public final class DeployedVersions {
    private record Origin(String digest, long saved) {}

    private final Map<Long, Origin> byBundle = new ConcurrentHashMap<>();

    void identify(long bundleId, String digest, long saved) {
        byBundle.put(bundleId, new Origin(digest, saved));
    }

    void forget(long bundleId) {
        byBundle.remove(bundleId);
    }

    CodeVersion of(ModuleSource source) {
        Origin origin = byBundle.getOrDefault(source.bundleId(), new Origin("", 0));
        return new CodeVersion(source.version(), origin.digest(), origin.saved());
    }
}
