package org.simsa.store.service;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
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
import org.simsa.console.Command;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.settings.Settings;
import org.simsa.store.AccountListener;
import org.simsa.store.Accounts;
import org.simsa.store.Database;
import org.simsa.store.accounts.AccountListeners;
import org.simsa.store.accounts.StoredAccounts;
import org.simsa.store.jdbc.JdbcDatabase;
import org.simsa.store.jdbc.JdbcFencing;
import org.simsa.store.jdbc.JdbcValues;
import org.simsa.store.jdbc.StoreMonitor;

/** Publishes the store's services. It waits for nothing, so a database that is down cannot hold up the server's start. */
@Component(
        service = {},
        configurationPid = Settings.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class StoreComponent {
    private final AccountListeners listeners = new AccountListeners();
    private final List<ServiceRegistration<?>> services;
    private final JdbcDatabase database;
    private final StoredAccounts accounts;
    private final StoreMonitor monitor;
    private final JdbcFencing fencing;
    private volatile Settings settings;

    @Activate
    public StoreComponent(BundleContext context, Map<String, Object> properties) {
        settings = new Settings(properties);
        database = new JdbcDatabase(Path.of(context.getProperty(Settings.HOME_PROPERTY), "data"), settings);
        accounts = new StoredAccounts(database, () -> settings, listeners, System::nanoTime);
        monitor = new StoreMonitor(database, Duration.ofSeconds(1));
        fencing = new JdbcFencing(database);
        services = List.of(
                context.registerService(Fencing.class, fencing, null),
                context.registerService(HealthCheck.class, monitor, null),
                context.registerService(KeyValues.class, new JdbcValues(database), null),
                context.registerService(Database.class, database, null),
                context.registerService(Accounts.class, accounts, null),
                context.registerService(Command.class, new AccountCommand(accounts), null),
                context.registerService(Command.class, new BackupCommand(database), null));
    }

    @Modified
    void settingsChanged(Map<String, Object> properties) {
        settings = new Settings(properties);
    }

    @Deactivate
    void deactivate() {
        services.forEach(ServiceRegistration::unregister);
        monitor.close();
        accounts.close();
        fencing.close();
        database.close();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addListener(AccountListener listener) {
        listeners.add(listener);
    }

    void removeListener(AccountListener listener) {
        listeners.remove(listener);
    }
}
