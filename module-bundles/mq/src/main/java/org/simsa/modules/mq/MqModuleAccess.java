package org.simsa.modules.mq;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Modified;
import org.simsa.common.hosted.ModuleThreadAccess;
import org.simsa.modules.mq.protocol.MqDispatcher;
import org.simsa.modules.mq.protocol.QueueInspector;
import org.simsa.modules.mq.wire.MqRejection;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.store.AccountListener;

/** The rest of the server's access to the running module. Each request runs on the module's thread. */
@Component(
        service = {MqModuleAccess.class, AccountListener.class},
        configurationPid = Settings.PID)
public final class MqModuleAccess extends ModuleThreadAccess<MqDispatcher> implements AccountListener {
    volatile long payloadLimit;

    public MqModuleAccess() {
        super(MqServer.NAME, Duration.ofMinutes(2));
    }

    @Activate
    @Modified
    void settingsChanged(Map<String, Object> settings) {
        payloadLimit = new Settings(settings).get(LimitSettings.PAYLOAD);
    }

    @Override
    public CompletionStage<Boolean> accountRemoved(String realm, String name) {
        if (!realm.equals(MqDispatcher.REALM)) {
            return CompletableFuture.completedStage(false);
        }
        CompletableFuture<Boolean> discarded = new CompletableFuture<>();
        tell(broker -> discarded.complete(broker.accountRemoved(name)));
        return discarded;
    }

    <T> T inspect(Function<QueueInspector, T> request) throws InterruptedException {
        return ask(broker -> broker.inspect(request));
    }

    @Override
    protected String explain(Throwable failure) {
        if (!(failure instanceof MqRejection rejection)) {
            return failure.toString();
        }
        return switch (rejection.id()) {
            case ENOQUEUE -> "There is no queue " + rejection.getMessage() + ".";
            case ENOUSER -> "There is no account " + rejection.getMessage() + ".";
            default -> String.valueOf(rejection.getMessage());
        };
    }
}
