package org.simsa.launcher.server;

import java.io.OutputStream;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.felix.framework.FrameworkFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.wiring.FrameworkWiring;
import org.simsa.launcher.cli.ChannelThreads;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.Home;

/**
 * Felix with the distribution's bundles. The launcher cannot see the bundles' classes, so it meets the console bundle
 * through services of JDK types that carry the property {@code simsa.role}.
 */
final class EmbeddedFelix {
    private static final String LOGGING_API = "org.ops4j.pax.logging.pax-logging-api";
    private static final String LOGGING_BACKEND = "org.ops4j.pax.logging.pax-logging-logback";
    private static final long LOGGING_PATIENCE_MILLIS = 1000;
    private static final String ROLE = "simsa.role";

    private final Distribution distribution;
    private final Framework felix;
    private volatile @Nullable Object moduleOutput;

    EmbeddedFelix(Distribution distribution, ServerOptions options) {
        this.distribution = distribution;
        Home home = options.home();
        // lib/logback.xml reads these two.
        System.setProperty("simsa.home", home.path().toString());
        System.setProperty("simsa.log.archive", home.log().toString().replace('\\', '/') + "/simsa.%i.log");

        // Netty's flight-recorder events would load that whole part of the JDK at every start.
        System.getProperties().putIfAbsent("io.netty.jfr.enabled", "false");

        // The tests look for leaked buffers; sampling for them here would slow every buffer down.
        System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");

        Map<String, String> properties = new HashMap<>();
        properties.put("simsa.home", home.path().toString());
        properties.put("simsa.distribution", distribution.path().toString());
        properties.put("simsa.version", Distribution.version());
        properties.put("simsa.overrides", String.join("\n", options.overrides()));
        properties.put(
                Constants.FRAMEWORK_STORAGE, home.data().resolve("bundle-cache").toString());
        properties.put(Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT);
        // ServiceLoader asks a loader's parents, and some of the JDK's providers belong to the application's loader.
        properties.put(Constants.FRAMEWORK_BUNDLE_PARENT, Constants.FRAMEWORK_BUNDLE_PARENT_APP);
        // Config Admin waits for the settings bundle's ConfigurationFiles.
        properties.put("felix.cm.pm", "simsa");
        // Gogo's own prompt would stop the framework when standard input ends.
        properties.put("gosh.args", "--nointeractive");
        properties.put("org.ops4j.pax.logging.DefaultServiceLog.level", "INFO");
        properties.put("org.ops4j.pax.logging.service.frameworkEventsLogLevel", "DISABLED");
        properties.put(
                "org.ops4j.pax.logging.StaticLogbackFile",
                distribution.path().resolve("lib/logback.xml").toString());
        properties.put("org.ops4j.pax.logging.useBufferingLogFallback", "true");
        properties.put("ds.log.enabled", "true");
        properties.put("ds.log.extension", "true");
        ChannelThreads.install();
        skipUnsafeWarning();
        felix = new FrameworkFactory().newFramework(properties);
    }

    /**
     * Starts every bundle and waits until the server serves.
     *
     * @param requestStop what the console's {@code shutdown} calls
     * @return the ready message
     * @throws Exception with a sentence that says why the server cannot start
     */
    String start(Runnable requestStop) throws Exception {
        felix.start();
        BundleContext context = felix.getBundleContext();
        context.registerService(Runnable.class, requestStop, FrameworkUtil.asDictionary(Map.of(ROLE, "stop")));
        context.addServiceListener(
                event -> {
                    if (event.getType() == ServiceEvent.REGISTERED) {
                        moduleOutput = context.getService(event.getServiceReference());
                    }
                },
                "(" + ROLE + "=module-output)");
        List<Bundle> bundles = new ArrayList<>();
        for (Path jar : distribution.jarsIn("bundles")) {
            try {
                bundles.add(context.installBundle(
                        "reference:" + jar.toFile().toURI().toASCIIString()));
            } catch (BundleException e) {
                throw new CommandFailure(jar + " cannot be installed: " + e.getMessage());
            }
        }
        felix.adapt(FrameworkWiring.class).resolveBundles(bundles);
        bundles.sort(Comparator.comparingInt(EmbeddedFelix::startRank));
        // The log's back end reads XML and looks up the host's name, which some networks take seconds to answer.
        // So it starts beside the others, whose lines wait for it in a buffer.
        Thread logging = new Thread(() -> {});
        for (Bundle bundle : bundles) {
            if (LOGGING_BACKEND.equals(bundle.getSymbolicName())) {
                logging = new Thread(() -> start(bundle), "simsa-start-logging");
                logging.start();
            } else if (bundle.getHeaders().get(Constants.FRAGMENT_HOST) == null) {
                start(bundle);
            }
        }
        if (!(service("lifecycle") instanceof Callable<?> readiness)) {
            throw new CommandFailure("The console bundle did not start; the log in the home says why.");
        }
        try {
            return String.valueOf(readiness.call());
        } finally {
            logging.join(LOGGING_PATIENCE_MILLIS);
        }
    }

    private static void start(Bundle bundle) {
        try {
            bundle.start();
        } catch (BundleException e) {
            String cause = e.getCause() == null ? "" : " " + e.getCause();
            throw new CommandFailure(
                    "The bundle " + bundle.getSymbolicName() + " cannot start: " + e.getMessage() + cause);
        }
    }

    /** Logging is first so that nothing is logged past it, and SIMSA last so that it finds all that it needs. */
    private static int startRank(Bundle bundle) {
        String name = String.valueOf(bundle.getSymbolicName());
        return switch (name) {
            case LOGGING_API -> 0;
            case LOGGING_BACKEND -> 1;
            default -> name.startsWith("org.simsa.") ? 3 : 2;
        };
    }

    /**
     * Felix calls {@code sun.misc.Unsafe} as it loads, which Java 24 and later warn about. bin/simsa allows that with a
     * flag, but {@code java -jar} has no place for one.
     */
    private static void skipUnsafeWarning() {
        try {
            Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
            warned.setAccessible(true);
            warned.setBoolean(null, true);
        } catch (ReflectiveOperationException | RuntimeException e) {
            // This JVM has no such warning, or prints it after all.
        }
    }

    /** Returns when the framework has stopped, which Gogo's {@code stop 0} can also cause. */
    void awaitStop() throws InterruptedException {
        felix.waitForStop(0);
    }

    /** Stops the modules, the ports and the consoles, and then the framework. */
    void stopServing() throws Exception {
        if (felix.getState() == Bundle.ACTIVE && service("lifecycle") instanceof AutoCloseable server) {
            server.close();
        }
    }

    void stop() throws Exception {
        felix.stop();
        awaitStop();
    }

    /** Whether code in the server has called {@code System.exit}. If so, the log now says whose. */
    boolean reportExitCall() {
        try {
            return service("exit-check") instanceof BooleanSupplier check && check.getAsBoolean();
        } catch (InvalidSyntaxException | IllegalStateException stopped) {
            return false;
        }
    }

    /** Where this thread's prints go, if it is a module's. */
    @SuppressWarnings("unchecked")
    Optional<OutputStream> moduleOutput(boolean errors) {
        return moduleOutput instanceof Function<?, ?> lookup
                ? ((Function<Boolean, Optional<OutputStream>>) lookup).apply(errors)
                : Optional.empty();
    }

    /** Makes the log write to its file's name again, after the file has been moved. */
    void reopenLog() {
        try {
            if (service("reopen-log") instanceof Runnable reopen) {
                reopen.run();
            }
        } catch (InvalidSyntaxException | IllegalStateException stopped) {
            // There is no log any more.
        }
    }

    private @Nullable Object service(String role) throws InvalidSyntaxException {
        BundleContext context = felix.getBundleContext();
        ServiceReference<?>[] found =
                context == null ? null : context.getServiceReferences((String) null, "(" + ROLE + "=" + role + ")");
        return found == null ? null : context.getService(found[0]);
    }
}
