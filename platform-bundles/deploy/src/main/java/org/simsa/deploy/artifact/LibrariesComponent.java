package org.simsa.deploy.artifact;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.deploy.Libraries;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.Settings;

/** Offers the deployer's way of resolving {@code //DEPS} to other bundles. */
@Component
public final class LibrariesComponent implements Libraries {

    private final MavenLibraries maven;

    @Activate
    public LibrariesComponent(BundleContext context) {
        maven = new MavenLibraries(
                Path.of(context.getProperty("simsa.distribution")),
                Path.of(context.getProperty(Settings.HOME_PROPERTY), "data", "deploy", "pushed"));
    }

    @Override
    public List<Path> jarsOf(List<String> coordinates) throws IOException {
        try {
            return maven.resolve("a push", coordinates);
        } catch (DeployException e) {
            throw new AdminException(e.sentence().replace(MavenLibraries.WAY_OUT, ""), e);
        }
    }
}
