package org.simsa.deploy.artifact;

import org.osgi.service.component.annotations.Activate;
import org.simsa.spi.AdminException;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Component;
import java.io.IOException;
import org.simsa.deploy.Libraries;
import java.util.List;
import java.nio.file.Path;
import org.simsa.spi.settings.Settings;

/** Offers the deployer's way of resolving {@code //DEPS} to other bundles. */
@Component
public final class LibrariesComponent implements Libraries {

    private final MavenLibraries maven;

    @Activate
    public LibrariesComponent(BundleContext context) {
        maven = new MavenLibraries(Path.of(context.getProperty("simsa.distribution")),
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
