package org.simsa.deploy.editor;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.simsa.deploy.Deployments;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the home's project files in step with {@code deploy/}. It begins once the server has started. */
@Component(
        service = {},
        immediate = true,
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class EditorSupport {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final int USUAL_DEBUG_PORT = 5005;
    private static final long FIRST_LOOK_MILLIS = 500;
    private static final long LOOK_MILLIS = 2000;

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, work -> new Thread(work, "simsa-editor"), new ThreadPoolExecutor.DiscardPolicy());
    private final Path home;
    private final int debugPort;
    private boolean failing;

    @Activate
    public EditorSupport(BundleContext context, Map<String, Object> properties, @Reference Deployments deployments) {
        home = Path.of(context.getProperty(Settings.HOME_PROPERTY));
        debugPort = Integer.getInteger(
                Deadline.DEBUG_PROPERTY, USUAL_DEBUG_PORT + new Settings(properties).get(NetworkSettings.PORT_OFFSET));
        deployments.ready().thenRun(() -> {
            GeneratedFiles files = new GeneratedFiles(home);
            thread.scheduleWithFixedDelay(() -> update(files), FIRST_LOOK_MILLIS, LOOK_MILLIS, TimeUnit.MILLISECONDS);
        });
    }

    /** Without this method, each change of a setting would restart the component. */
    @Modified
    void settingsChanged() {}

    @Deactivate
    void deactivate() throws InterruptedException {
        thread.shutdown();
        thread.awaitTermination(2, TimeUnit.SECONDS);
    }

    private void update(GeneratedFiles files) {
        try {
            files.offerApi();
            for (Map.Entry<String, String> file :
                    ProjectFiles.of(home, debugPort).entrySet()) {
                files.offer(file.getKey(), file.getValue());
            }
            failing = false;
        } catch (IOException | UncheckedIOException e) {
            if (!failing) {
                LOG.info("The home's project files for editors are not up to date: {}", e.toString());
            }
            failing = true;
        }
    }
}
