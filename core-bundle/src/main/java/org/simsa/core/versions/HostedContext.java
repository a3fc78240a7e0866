package org.simsa.core.versions;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Scheduled;
import org.simsa.api.Store;
import org.simsa.core.events.Callee;
import org.simsa.core.events.ObjectContext;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.state.GoneClient;
import org.simsa.spi.routing.ModuleSession;

/** The context of a module without rooms. It makes events of the version's timers, work and connections. */
public class HostedContext extends ObjectContext {
    private final ModuleVersion version;
    private final Consumer<RoomEvent> events;

    /** @param events is called on the version's thread */
    public HostedContext(ModuleVersion version, Consumer<RoomEvent> events) {
        super(version);
        this.version = version;
        this.events = events;
    }

    protected final ModuleVersion version() {
        return version;
    }

    @Override
    public final String name() {
        return version.source().name();
    }

    @Override
    public List<Client> clients() {
        return version.link().clients();
    }

    @Override
    public Optional<Client> client(int id) {
        return version.client(id);
    }

    @Override
    public void broadcast(Message message) {
        version.link().broadcast(ModuleSession.NOBODY, message);
    }

    @Override
    public void broadcastExcept(Client skipped, Message message) {
        version.link().broadcast(skipped instanceof GoneClient ? ModuleSession.NOBODY : skipped.id(), message);
    }

    @Override
    public final void send(Collection<? extends Client> clients, Message message) {
        version.link().send(clients, message);
    }

    @Override
    protected Scheduled schedule(Duration delay, Duration period, Function<Instant, RoomEvent> event) {
        return version.link().startTimer(delay, period, () -> events.accept(event.apply(version.now())));
    }

    @Override
    protected final void awaitWork(long work, CompletionStage<?> stage) {
        version.link()
                .runWhenDone(stage.<Runnable>handle((result, failure) -> {
                            Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
                            RoomEvent done = new RoomEvent.WorkDone(version.now(), work, result, cause);
                            return () -> events.accept(done);
                        })
                        .toCompletableFuture());
    }

    @Override
    protected ModuleConnection openCall(long call, Callee callee) {
        return version.link().connect(callee, "", asEvents(call, events));
    }

    protected final ModuleConnection.Listener asEvents(long call, Consumer<RoomEvent> news) {
        return new ModuleConnection.Listener() {
            @Override
            public void onMessage(Message message) {
                news.accept(new RoomEvent.Answered(version.now(), call, message));
            }

            @Override
            public void onError(String reason) {
                news.accept(new RoomEvent.CallFailed(version.now(), call, reason));
            }

            @Override
            public void onClose(boolean wasConnected, String reason) {
                news.accept(new RoomEvent.CallClosed(version.now(), call, wasConnected, reason));
            }
        };
    }

    @Override
    public final Optional<String> setting(String key) {
        Optional<String> value = version.settings().ofModule(name(), key);
        Optional.ofNullable(RoomObserver.ofStep()).ifPresent(observer -> observer.readSetting(key, value));
        return value;
    }

    @Override
    public final Store store() {
        return version.store();
    }

    @Override
    public final Log log() {
        return version.log();
    }
}
