package org.simsa.core;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.Comparator;
import java.util.Enumeration;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleWiring;
import org.simsa.api.ModuleInfo;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.Digests;

/** A {@link SimsaModule} service as a source of code. Its description is read without creating it. */
public record ServiceSource(
        BundleContext context,
        ServiceReference<SimsaModule> reference,
        String name,
        String type,
        String version,
        long bundleId,
        String identity)
        implements ModuleSource {

    public static ServiceSource of(BundleContext context, ServiceReference<SimsaModule> reference, Bundle bundle) {
        return new ServiceSource(
                context,
                reference,
                Objects.toString(reference.getProperty(ModuleInfo.PREFIX_ + "name"), ""),
                Objects.toString(reference.getProperty(ModuleInfo.PREFIX_ + "type"), "SERVICE"),
                bundle.getVersion().toString(),
                bundle.getBundleId(),
                Objects.toString(bundle.getSymbolicName(), bundle.getLocation()));
    }

    /** A room's name must lead to one room, so a module with rooms runs on one node whatever it says. */
    @Override
    public boolean stateless() {
        return Boolean.parseBoolean(String.valueOf(reference.getProperty(ModuleInfo.PREFIX_ + "stateless")))
                && !hasRooms();
    }

    private boolean hasRooms() {
        try {
            String className = String.valueOf(reference.getProperty("component.name"));
            return classLoader().loadClass(className).isAnnotationPresent(Rooms.class);
        } catch (ClassNotFoundException | LinkageError | AdminException unknown) {
            // A component may have a name of its own. Such a module is refused when its class shows.
            return false;
        }
    }

    @Override
    public SimsaModule create() {
        SimsaModule module = context.getService(reference);
        if (module == null) {
            throw new AdminException("its constructor or activation failed.");
        }
        return module;
    }

    @Override
    public void release() {
        context.ungetService(reference);
    }

    @Override
    public ClassLoader classLoader() {
        return Optional.ofNullable(reference.getBundle())
                .map(bundle -> bundle.adapt(BundleWiring.class))
                .map(BundleWiring::getClassLoader)
                .orElseThrow(() -> new AdminException("its bundle has stopped."));
    }

    @Override
    public String codeDigest() {
        Bundle bundle = reference.getBundle();
        Enumeration<URL> classes = bundle == null ? null : bundle.findEntries("/", "*.class", true);
        MessageDigest digest = Digests.sha256();
        for (URL file : classes == null
                ? List.<URL>of()
                : Collections.list(classes).stream()
                        .sorted(Comparator.comparing(URL::getPath))
                        .toList()) {
            try (InputStream in = file.openStream()) {
                digest.update(in.readAllBytes());
            } catch (IOException stopped) {
                return ModuleSource.super.codeDigest();
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }
}
