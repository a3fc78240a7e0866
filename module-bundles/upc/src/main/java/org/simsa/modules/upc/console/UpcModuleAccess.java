package org.simsa.modules.upc.console;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.osgi.service.component.annotations.Component;
import org.simsa.common.hosted.ModuleThreadAccess;
import org.simsa.modules.upc.accounts.UpcAccounts;
import org.simsa.modules.upc.sessions.UpcSessions;
import org.simsa.store.AccountListener;

/** The way from other threads to the running module. */
@Component(service = {UpcModuleAccess.class, AccountListener.class})
public final class UpcModuleAccess extends ModuleThreadAccess<UpcSessions> implements AccountListener {
    public UpcModuleAccess() {
        super("The UPC module", Duration.ofSeconds(30));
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
