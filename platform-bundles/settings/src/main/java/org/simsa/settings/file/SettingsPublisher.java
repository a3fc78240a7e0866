package org.simsa.settings.file;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.simsa.settings.SettingsEditor;
import org.simsa.settings.catalogue.LogSettings;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands the settings to Config Admin, at the start and after each change, and offers the editor as a service. */
@Component(service = {})
public final class SettingsPublisher {
    static final String RECEIPT_PID = "org.simsa.receipt";
    static final String LOGGING_PID = "org.ops4j.pax.logging";

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.settings");
    private static final long POLL_MILLIS = 400;
    private static final String LEVEL_PROPERTY = "simsa.log.level";
    private static final long DELIVERY_PATIENCE_SECONDS = 2;

    private final BundleContext context;
    private final ConfigurationAdmin configurations;
    private final ServiceRegistration<SettingsEditor> editor;
    private final ServiceRegistration<ConfigurationListener> receiptListener;
    private final ServiceRegistration<Runnable> logReopener;
    private final Semaphore receipts = new Semaphore(0);
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(VitalThreads.named("simsa-settings"));

    private volatile boolean started;

    @Activate
    public SettingsPublisher(BundleContext context, @Reference ConfigurationAdmin configurations) {
        this.context = context;
        this.configurations = configurations;
        receiptListener = context.registerService(ConfigurationListener.class, this::noteReceipt, null);
        SettingsStore store = new SettingsStore(
                Path.of(context.getProperty(Settings.HOME_PROPERTY)),
                SettingAssignment.overrides(
                        System.getenv(), Objects.requireNonNullElse(context.getProperty("simsa.overrides"), "")),
                new DeclaredKeys(this::declarations),
                this::publish);
        started = true;
        logReopener = context.registerService(
                Runnable.class, this::reconfigureLog, FrameworkUtil.asDictionary(Map.of("simsa.role", "reopen-log")));
        editor = context.registerService(SettingsEditor.class, store, null);
        if (store.startProblem().isEmpty()) {
            watcher.scheduleWithFixedDelay(
                    VitalThreads.task(store::checkFile), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    @Deactivate
    void deactivate() {
        watcher.shutdown();
        editor.unregister();
        logReopener.unregister();
        receiptListener.unregister();
    }

    /** The {@link Setting} services of deployed bundles, the newest first. */
    @SuppressWarnings("rawtypes") // A class literal has no type arguments.
    private List<Setting<?>> declarations() {
        List<Setting<?>> found = new ArrayList<>();
        try {
            for (var reference : new TreeSet<>(context.getServiceReferences(Setting.class, null))) {
                Setting<?> setting = context.getService(reference);
                if (setting != null) {
                    found.add(setting);
                    context.ungetService(reference);
                }
            }
        } catch (InvalidSyntaxException thereIsNoFilter) {
            throw new IllegalStateException(thereIsNoFilter);
        }
        return found;
    }

    private void publish(Map<String, String> values) {
        applyLogLevel(new Settings(values).get(LogSettings.LEVEL));
        update(Settings.PID, values);
        if (started) {
            awaitDelivery();
        }
    }

    /** Config Admin delivers later, on one thread and in order: so once a second update has come, all have the first. */
    private void awaitDelivery() {
        receipts.drainPermits();
        update(RECEIPT_PID, Map.of());
        try {
            if (!receipts.tryAcquire(DELIVERY_PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                LOG.warn("A bundle is slow to take the new settings, and others may be waiting behind it");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void noteReceipt(ConfigurationEvent event) {
        if (event.getPid().equals(RECEIPT_PID)) {
            receipts.release();
        }
    }

    private void applyLogLevel(String level) {
        if (!level.equals(System.getProperty(LEVEL_PROPERTY, LogSettings.LEVEL.defaultText()))) {
            System.setProperty(LEVEL_PROPERTY, level);
            reconfigureLog();
        }
    }

    /** Pax Logging reads its file again whenever its configuration is updated, which also opens the log anew. */
    private void reconfigureLog() {
        String file = context.getProperty("org.ops4j.pax.logging.StaticLogbackFile");
        if (file != null) {
            // It ignores an update that names the file it started with, so the name is spelled another way.
            Path sameFile =
                    Path.of(file).resolveSibling(".").resolve(Path.of(file).getFileName());
            update(LOGGING_PID, Map.of("org.ops4j.pax.logging.logback.config.file", sameFile.toString()));
        }
    }

    private void update(String pid, Map<String, String> values) {
        try {
            // The location "?" lets every bundle receive it, not just the first to ask.
            configurations.getConfiguration(pid, "?").update(FrameworkUtil.asDictionary(values));
        } catch (IOException e) {
            LOG.error("Config Admin did not take the configuration {}", pid, e);
        }
    }
}
