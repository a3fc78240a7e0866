package org.simsa.classroom;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.classroom.process.ClassThreads;
import org.simsa.classroom.process.CompilerPool;
import org.simsa.classroom.process.JvmStarter;
import org.simsa.classroom.students.AwakeStudents;
import org.simsa.classroom.students.ClassHealth;
import org.simsa.classroom.students.ClassOpening;
import org.simsa.classroom.students.ClassPages;
import org.simsa.classroom.students.ClassServices;
import org.simsa.classroom.students.Classroom;
import org.simsa.classroom.web.ClassApi;
import org.simsa.console.Command;
import org.simsa.deploy.Libraries;
import org.simsa.net.admin.ApiHandler;
import org.simsa.net.admin.Listeners;
import org.simsa.net.admin.NameOwners;
import org.simsa.net.admin.UntrustedPages;
import org.simsa.settings.catalogue.ClusterSettings;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.settings.Settings;
import org.simsa.store.Database;

/** Connects the class to OSGi. */
@Component(
        service = {},
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class ClassroomComponent {

    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(ClassThreads.named("timer"));
    private final Classroom classroom;
    private final List<ServiceRegistration<?>> registrations;
    private volatile Map<String, Object> properties;
    private volatile Settings settings;
    private volatile int mostAwake;

    @Activate
    public ClassroomComponent(
            BundleContext context,
            @Reference RemoteHosts hosts,
            @Reference Listeners listeners,
            @Reference Administration administration,
            @Reference Libraries libraries,
            @Reference Database database,
            Map<String, Object> initial) {
        properties = initial;
        settings = new Settings(initial);
        mostAwake = AwakeStudents.limitOf(settings);
        String node = settings.get(ClusterSettings.MEMBERS).isEmpty()
                ? ""
                : settings.get(ClusterSettings.BIND) + ":" + ClusterSettings.port(settings);
        ClassOpening opening =
                new ClassOpening(database, Path.of(context.getProperty(Settings.HOME_PROPERTY), "data"), node);
        JvmStarter starter =
                new JvmStarter(Path.of(context.getProperty("simsa.distribution")), opening.scratch(), () -> settings);
        CompilerPool compilers = new CompilerPool(starter, libraries, () -> settings);
        Semaphore starts = new Semaphore(Runtime.getRuntime().availableProcessors(), true);
        classroom = new Classroom(
                opening,
                new ClassServices(
                        starter,
                        compilers,
                        hosts,
                        administration,
                        () -> properties,
                        () -> settings,
                        timer,
                        starts,
                        new AwakeStudents(() -> mostAwake)));
        String[] roles = Stream.of(NameOwners.class, ChildModules.class)
                .map(Class::getName)
                .toArray(String[]::new);
        registrations = List.of(
                context.registerService(roles, classroom, null),
                context.registerService(UntrustedPages.class, new ClassPages(classroom), null),
                context.registerService(HealthCheck.class, new ClassHealth(classroom), null),
                context.registerService(ApiHandler.class, new ClassApi(classroom, listeners), null),
                context.registerService(Command.class, new ClassCommand(classroom, listeners), null));

        classroom.open();
    }

    /** What could not start may be able to now. */
    @Modified
    void settingsChanged(Map<String, Object> changed) {
        properties = changed;
        settings = new Settings(changed);
        mostAwake = AwakeStudents.limitOf(settings);
        classroom.revive();
    }

    @Deactivate
    void deactivate() {
        try {
            classroom.stopAll();
        } finally {
            registrations.forEach(ServiceRegistration::unregister);
            timer.shutdownNow();
        }
    }
}
