package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Version;
import org.simsa.spi.Names;

/**
 * A bundle that is ready to install.
 *
 * @param file the private copy, which never changes
 * @param digest of the deployed file that it was made from
 * @param module the module that it declares, if any
 * @param exportsPackages whether other files can be wired to it
 */
public record Artifact(
        Path file,
        String digest,
        String symbolicName,
        Version version,
        @Nullable DeclaredModule module,
        boolean exportsPackages) {
    private static final int LONGEST_NAME = 120;

    /** The component that provides a bundle's module, and the name and type in its {@code @ModuleInfo}. */
    public record DeclaredModule(String component, String name, String type) {}

    /** Whether the two cannot run side by side, so that one can only replace the other. */
    public boolean competesWith(Artifact other) {
        return isSameBundleAs(other) || (other.module != null && holdsModule(other.module.name()));
    }

    public boolean holdsModule(String name) {
        return module != null && Names.fold(module.name()).equals(Names.fold(name));
    }

    public boolean isSameBundleAs(Artifact other) {
        return symbolicName.equals(other.symbolicName);
    }

    /** What all its versions share, as a folder's name. A module that was wrapped here may rename its class. */
    public String lastingName() {
        String name = module != null && symbolicName.startsWith(BundleWrapper.prefixOf(module.name()))
                ? "module." + Names.fold(module.name())
                : symbolicName;
        String encoded = URLEncoder.encode(name, UTF_8).replace("*", "%2A").replaceAll("^\\.|\\.$", "%2E");
        return encoded.length() <= LONGEST_NAME
                ? encoded
                : encoded.substring(0, LONGEST_NAME) + "-" + UUID.nameUUIDFromBytes(name.getBytes(UTF_8));
    }

    /** Whether other files may be waiting for its packages or services. */
    public boolean mayServeOthers() {
        return exportsPackages || module == null;
    }
}
