package org.simsa.deploy.runtime;

import java.io.IOException;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.SynchronousConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.deploy.Deployments;
import org.simsa.spi.Printable;
import org.slf4j.LoggerFactory;

/**
 * Config Admin binds a configuration to one bundle's location, but each version of a deployed bundle has a location of
 * its own, and two run during a swap. So such a binding is changed to {@code ?}, which lets any bundle receive it.
 */
@Component(immediate = true)
public final class ConfigurationBindings implements SynchronousConfigurationListener {
    private final ConfigurationAdmin admin;

    @Activate
    public ConfigurationBindings(@Reference ConfigurationAdmin admin) {
        this.admin = admin;
    }

    @Override
    public void configurationEvent(ConfigurationEvent event) {
        if (event.getType() == ConfigurationEvent.CM_DELETED) {
            return;
        }
        try {
            // Unlike getConfiguration, this cannot bring back one that was deleted meanwhile.
            Configuration[] found =
                    admin.listConfigurations("(service.pid=" + event.getPid().replaceAll("[\\\\*()]", "\\\\$0") + ")");
            if (found != null && String.valueOf(found[0].getBundleLocation()).startsWith(Deployments.LOCATION)) {
                found[0].setBundleLocation("?");
            }
        } catch (IllegalStateException deletedMeanwhile) {
            // Then there is nothing to bind.
        } catch (IOException | InvalidSyntaxException e) {
            String pid = Printable.of(event.getPid());
            LoggerFactory.getLogger("org.simsa.deploy")
                    .warn("The configuration {} will not reach its bundle's next version: {}", pid, e.toString());
        }
    }
}
