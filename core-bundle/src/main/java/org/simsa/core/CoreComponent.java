package org.simsa.core;

import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.api.SimsaModule;
import org.simsa.core.directory.LocalDirectory;
import org.simsa.core.directory.MidFile;
import org.simsa.core.hosting.Supervisor;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.RunningModules;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.HostedBundles;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.replay.Recordings;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** Publishes the core's services, and hosts each {@link SimsaModule} service for as long as it is registered. */
@Component(
        service = {},
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class CoreComponent {
    private final Map<ServiceReference<SimsaModule>, ModuleSource> sources = new ConcurrentHashMap<>();
    private final BundleContext context;
    private final MidFile mids;
    private final Core core;
    private final Supervisor supervisor;
    private List<ServiceRegistration<?>> services = List.of();

    @Activate
    public CoreComponent(BundleContext context, @Reference RouterThread thread, Map<String, Object> settings) {
        this.context = context;
        Settings initial = new Settings(settings);
        this.mids = new MidFile(Path.of(context.getProperty(Settings.HOME_PROPERTY), "data", "mids.txt"), initial);
        this.core = !ClusterLoader.isWanted(settings)
                ? new Core(thread, initial, new LocalDirectory(mids.table()))
                : Core.joining(ClusterLoader.load(context), thread, initial, mids.table());
        this.supervisor = new Supervisor(core.hosting());
    }

    /** Runs after the reference below is bound, so a deployer that sees these services can count on its modules being seen. */
    @Activate
    void activate() {
        services = List.of(
                context.registerService(
                        BooleanSupplier.class,
                        supervisor::reportExitCall,
                        FrameworkUtil.asDictionary(Map.of("simsa.role", "exit-check"))),
                context.registerService(
                        Function.class,
                        (Function<Boolean, Optional<OutputStream>>)
                                errors -> CodeOwner.current().map(owner -> owner.output(errors)),
                        FrameworkUtil.asDictionary(Map.of("simsa.role", "module-output"))),
                context.registerService(Recordings.class, core.recordings(), null),
                context.registerService(Router.class, core.router(), null),
                context.registerService(Administration.class, core.administration(), null),
                context.registerService(RunningModules.class, new ListedModules(core.administration()), null),
                context.registerService(HostedBundles.class, core.hosting(), null));
    }

    @Modified
    void settingsChanged(Map<String, Object> settings) {
        core.update(new Settings(settings));
    }

    @Deactivate
    void deactivate() {
        try {
            core.administration().shutdown();
        } finally {
            services.forEach(ServiceRegistration::unregister);
            supervisor.close();
            mids.close();
        }
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void setKeyValues(KeyValues service) {
        core.storage().provide(service);
    }

    void unsetKeyValues(KeyValues service) {
        core.storage().withdraw(service);
    }

    /** Takes the reference and not the service, so that the module's constructor runs on the module's own thread. */
    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addModule(ServiceReference<SimsaModule> reference) {
        Bundle bundle = reference.getBundle();
        if (bundle != null) {
            ModuleSource source = ServiceSource.of(context, reference, bundle);
            sources.put(reference, source);
            core.hosting().offer(source);
        }
    }

    void removeModule(ServiceReference<SimsaModule> reference) {
        ModuleSource source = sources.remove(reference);
        if (source != null) {
            core.hosting().withdraw(source);
        }
    }
}
