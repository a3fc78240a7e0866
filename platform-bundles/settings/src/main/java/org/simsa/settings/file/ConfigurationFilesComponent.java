package org.simsa.settings.file;

import java.nio.file.Path;
import java.util.Map;
import org.apache.felix.cm.PersistenceManager;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.simsa.spi.settings.Settings;

/** Gives Config Admin its storage, under the name that the launcher has told it to wait for. */
@Component(service = {})
public final class ConfigurationFilesComponent {
    private final ServiceRegistration<PersistenceManager> registration;

    @Activate
    public ConfigurationFilesComponent(BundleContext context) {
        Path folder = Path.of(context.getProperty(Settings.HOME_PROPERTY), "data", "configurations");
        registration = context.registerService(
                PersistenceManager.class,
                new ConfigurationFiles(folder),
                FrameworkUtil.asDictionary(Map.of(PersistenceManager.PROPERTY_NAME, "simsa")));
    }

    @Deactivate
    void deactivate() {
        registration.unregister();
    }
}
