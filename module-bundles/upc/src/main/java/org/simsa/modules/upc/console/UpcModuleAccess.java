package org.simsa.modules.upc.console;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Modified;
import org.simsa.common.hosted.ModuleThreadAccess;
import org.simsa.modules.upc.accounts.UpcAccounts;
import org.simsa.modules.upc.sessions.UpcSessions;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.store.AccountListener;

/** The way from other threads to the running module. */
@Component(
        service = {UpcModuleAccess.class, AccountListener.class},
        configurationPid = Settings.PID)
public final class UpcModuleAccess extends ModuleThreadAccess<UpcSessions> implements AccountListener {
    private volatile long payloadLimit = new Settings(Map.of()).get(LimitSettings.PAYLOAD);

    public UpcModuleAccess() {
        super("The UPC module", Duration.ofSeconds(30));
    }

    @Activate
    @Modified
    void settingsChanged(Map<String, Object> settings) {
        payloadLimit = new Settings(settings).get(LimitSettings.PAYLOAD);
    }

    public long payloadLimit() {
        return payloadLimit;
    }

    @Override
    public CompletionStage<Boolean> accountRemoved(String realm, String name) {
        if (!realm.equals(UpcAccounts.REALM)) {
            return CompletableFuture.completedStage(false);
        }
        CompletableFuture<Boolean> discarded = new CompletableFuture<>();
        tell(sessions -> sessions.logins.accountRemoved(name).thenRun(() -> discarded.complete(true)));
        return discarded;
    }
}
