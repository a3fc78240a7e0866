package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;
import org.simsa.api.Store;
import org.simsa.core.state.GoneClient;
import org.simsa.core.typed.TypedMessages;
import org.simsa.core.typed.Warnings;
import org.simsa.spi.Names;
import org.simsa.spi.routing.ModuleSession;

/** The {@link ModuleContext} of one version. */
final class InstanceContext implements ModuleContext {
    private final ModuleInstance version;
    private final HostedLink link;
    private final HostServices services;
    private final Timers timers;
    private final Log log;
    private final InstanceStore store;
    private final SendGate gate = new SendGate();
    private final Map<HostedClient, ClientHandle> handles = new ConcurrentHashMap<>();

    InstanceContext(ModuleInstance version, HostedLink link, HostServices services) {
        this.version = version;
        this.link = link;
        this.services = services;
        this.timers = new Timers(version, services.thread());
        this.log = new ModuleLog(version.source().name());
        this.store = new InstanceStore(version.source().name(), services.storage());
    }

    /** The start has succeeded, so what it sent and stored counts. */
    void commit() {
        store.commit();
        gate.open();
    }

    /** The same object for as long as the client stays, since modules compare clients with {@code ==}. */
    Client handleOf(HostedClient client) {
        ClientHandle handle = client.lastHandle;
        if (handle == null || !handle.belongsTo(gate)) {
            handle = handles.computeIfAbsent(client, first -> new ClientHandle(client, gate));
            client.lastHandle = handle;
        }
        return handle;
    }

    Warnings warnings() {
        return link.errors();
    }

    long payloadLimit() {
        return link.payloadLimit();
    }

    void forget(HostedClient client) {
        handles.remove(client);
    }

    /** Mutes the version, and takes back what it stored unless it was committed. Blocks for that. */
    void release() {
        gate.close();
        store.release();
        timers.cancelAll();
        link.calls().release(version);
    }

    @Override
    public String name() {
        return version.source().name();
    }

    @Override
    public List<Client> clients() {
        return link.clients().values().stream().map(this::handleOf).toList();
    }

    @Override
    public Optional<Client> client(int id) {
        return Optional.ofNullable(link.clients().get(id)).map(this::handleOf);
    }

    @Override
    public void broadcast(Message message) {
        broadcast(ModuleSession.NOBODY, message);
    }

    @Override
    public void broadcastExcept(Client skipped, Message message) {
        broadcast(skipped instanceof GoneClient ? ModuleSession.NOBODY : skipped.id(), message);
    }

    @Override
    public void broadcast(String type, @Nullable Object data) {
        broadcast(TypedMessages.of(type, data, warnings()));
    }

    @Override
    public void broadcastExcept(Client skipped, String type, @Nullable Object data) {
        broadcastExcept(skipped, TypedMessages.of(type, data, warnings()));
    }

    private void broadcast(int exceptId, Message message) {
        link.check(message, true);
        if (gate.isOpen()) {
            link.outbox().broadcast(exceptId, message);
        } else {
            gate.pass(message.length(), () -> link.outbox().broadcast(exceptId, message));
        }
    }

    @Override
    public void send(Collection<? extends Client> clients, Message message) {
        Client[] receivers = clients.toArray(new Client[0]);
        int[] all = new int[receivers.length];
        int count = 0;
        boolean anyEnvelope = false;
        for (Client receiver : receivers) {
            // The id of one from before a restart may be another's now.
            if (!(receiver instanceof GoneClient)) {
                all[count++] = receiver.id();
            }
            anyEnvelope |= receiver.usesEnvelopes();
        }
        int[] ids = count == all.length ? all : Arrays.copyOf(all, count);
        link.check(message, anyEnvelope);
        if (ids.length > 0) {
            gate.pass(message.length(), () -> link.outbox().send(ids, message));
        }
    }

    @Override
    public Scheduled after(Duration delay, Runnable task) {
        return timers.start(delay, Duration.ZERO, task);
    }

    @Override
    public Scheduled every(Duration period, Runnable task) {
        if (period.toMillis() < 1) {
            throw new IllegalArgumentException("a timer's period must be at least 1 ms, not " + period);
        }
        return timers.start(period, period, task);
    }

    @Override
    public <T> void whenDone(CompletionStage<T> work, BiConsumer<@Nullable T, @Nullable Throwable> callback) {
        CompletableFuture<Runnable> outcome = work.<Runnable>handle((result, failure) -> () ->
                        callback.accept(result, failure instanceof CompletionException ? failure.getCause() : failure))
                .toCompletableFuture();
        MailboxTask task = version.outstanding(() -> outcome.join().run());
        outcome.thenRun(() -> {
            if (!gate.isClosed()) {
                version.post(task);
            }
        });
    }

    @Override
    public ModuleConnection connect(String moduleName, String clientName, ModuleConnection.Listener listener) {
        return connect(moduleName, clientName, "", listener);
    }

    /** @param room keeps apart the connections that rooms make under the same names */
    ModuleConnection connect(String moduleName, String clientName, String room, ModuleConnection.Listener listener) {
        Optional<String> problem = Names.problemWithName(clientName);
        if (problem.isPresent()) {
            throw new IllegalArgumentException("the client name " + problem.get());
        }
        if (gate.isClosed()) {
            throw new IllegalStateException("this version of the module has been stopped");
        }
        OutgoingConnection call = link.calls().open(version, moduleName, clientName, room, listener);
        return new ModuleConnection() {
            @Override
            public boolean send(Message message) {
                link.check(message, true);
                return call.send(version, gate, message);
            }

            @Override
            public void close() {
                link.calls().close(call, version);
            }
        };
    }

    @Override
    public Optional<String> setting(String key) {
        return services.settings().ofModule(name(), key);
    }

    @Override
    public Store store() {
        return store;
    }

    @Override
    public Log log() {
        return log;
    }
}
