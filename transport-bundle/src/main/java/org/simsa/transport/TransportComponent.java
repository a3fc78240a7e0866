package org.simsa.transport;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.net.Gateway;
import org.simsa.net.WebHandler;
import org.simsa.net.admin.ApiHandler;
import org.simsa.net.admin.Listeners;
import org.simsa.net.admin.NameOwners;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.Settings;

/** Connects the ports to OSGi: the settings, and the services that other bundles add. */
@Component(
        service = {},
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class TransportComponent {
    private final Ports ports;
    private final ServiceRegistration<?> registration;

    @Activate
    public TransportComponent(
            BundleContext context,
            @Reference NetworkThread thread,
            @Reference Router router,
            @Reference RemoteHosts hosts,
            Map<String, Object> settings) {
        ports = new Ports(
                thread,
                router,
                hosts,
                Path.of(Objects.toString(context.getProperty(Settings.HOME_PROPERTY), "")),
                new Settings(settings));
        ports.open();
        registration = context.registerService(
                new String[] {Listeners.class.getName(), HealthCheck.class.getName()}, ports, null);
    }

    @Modified
    void settingsChanged(Map<String, Object> settings) {
        ports.update(new Settings(settings));
    }

    @Deactivate
    void deactivate() {
        registration.unregister();
        ports.close();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addHandler(WebHandler handler) {
        ports.addHandler(handler);
    }

    void removeHandler(WebHandler handler) {
        ports.removeHandler(handler);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addGateway(Gateway gateway) {
        ports.addGateway(gateway);
    }

    void removeGateway(Gateway gateway) {
        ports.removeGateway(gateway);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addApi(ApiHandler handler) {
        ports.apiHandlers().add(handler);
    }

    void removeApi(ApiHandler handler) {
        ports.apiHandlers().remove(handler);
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void setOwners(NameOwners owners) {
        ports.setOwners(owners);
    }

    void unsetOwners(NameOwners owners) {
        ports.setOwners(null);
    }
}
