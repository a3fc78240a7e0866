package org.simsa.deploy.runtime;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.hooks.weaving.WeavingHook;
import org.osgi.framework.hooks.weaving.WovenClass;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.LoadedClasses;
import org.simsa.spi.woven.Exits;
import org.simsa.weaver.ClassWeaver;
import org.simsa.weaver.Rewrite;
import org.slf4j.LoggerFactory;

/**
 * Sees each deployed class as it loads, and redirects the calls that would harm the server or fail in a bundle. A module's
 * own classes are also made fit for recording.
 */
public final class Weaver implements WeavingHook {
    private final Map<Long, Artifact> artifacts;

    /** @param artifacts by the id of their bundles */
    Weaver(Map<Long, Artifact> artifacts) {
        this.artifacts = artifacts;
    }

    @Override
    public void weave(WovenClass woven) {
        Bundle bundle = woven.getBundleWiring().getBundle();
        // This runs for the deployer's own classes too, so the test must load none of them. The constant is inlined.
        if (!bundle.getLocation().startsWith(Deployments.LOCATION)) {
            return;
        }
        String className = woven.getClassName();
        LoadedClasses.add(woven.getBundleWiring().getClassLoader(), className);
        Set<Rewrite> rewrites = isModulesOwn(bundle, className) ? Rewrite.SERVED : Rewrite.LIBRARY;
        woven(className, woven.getBytes(), rewrites).ifPresent(changed -> {
            woven.setBytes(changed);
            woven.getDynamicImports().add(Exits.class.getPackageName());
        });
    }

    /** The classes of a library that is packed in are not among the bundle's entries. */
    private boolean isModulesOwn(Bundle bundle, String className) {
        Artifact artifact = artifacts.get(bundle.getBundleId());
        // A bundle that declares no module and exports nothing is no library either: its activator may register one.
        if (artifact == null || (artifact.module() == null && artifact.exportsPackages())) {
            return false;
        }
        try {
            return bundle.getEntry(className.replace('.', '/') + ".class") != null;
        } catch (IllegalStateException uninstalled) {
            return false;
        }
    }

    /** The class with its calls redirected; empty if it needs no change. */
    public static Optional<byte[]> woven(String className, byte[] original, Set<Rewrite> rewrites) {
        try {
            return ClassWeaver.weave(original, rewrites);
        } catch (RuntimeException unreadable) {
            // A hook that throws is switched off for good. The JVM reports a damaged class itself.
            LoggerFactory.getLogger("org.simsa.deploy")
                    .warn("{} may end the server: {}", Printable.of(className), unreadable.toString());
            return Optional.empty();
        }
    }
}
