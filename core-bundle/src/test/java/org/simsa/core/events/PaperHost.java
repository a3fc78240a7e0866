package org.simsa.core.events;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Scheduled;
import org.simsa.api.SimsaModule;
import org.simsa.api.Store;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.storage.InstanceStore;
import org.simsa.core.storage.KeyClaims;
import org.simsa.core.storage.StoreHolder;
import org.simsa.spi.guard.ForeignFailure;

/** Hosts one object with no thread and no clock. It writes down the output, and what the object waits for. */
final class PaperHost implements ObjectHost, ObjectKeeper {
    static final Instant START = Instant.parse("2006-01-01T00:00:00Z");
    static final Duration PATCH_TIME = Duration.ofMillis(50);
    static final Duration SAVE_TIME = Duration.ofSeconds(1);

    record PlannedTimer(Duration delay, Duration period) {}

    final List<String> output = new ArrayList<>();
    /** In the order in which they were set. */
    final Map<Function<Instant, RoomEvent>, PlannedTimer> timers = new LinkedHashMap<>();

    final List<Long> work = new ArrayList<>();
    final List<Long> calls = new ArrayList<>();
    final ObjectContext context;
    final ModuleObject object;
    long nanos;
    Runnable onSave = () -> {};

    private final Map<Integer, Client> clients = new TreeMap<>();
    private long seed;

    /** Starts the module. */
    PaperHost(SimsaModule module, long seed) {
        this.seed = seed;
        context = new PaperContext();
        object = new ModuleObject(module, context, this);
        object.start(true);
        object.catchUp(List.of()).forEach(Runnable::run);
    }

    @Override
    public void save() {
        onSave.run();
    }

    @Override
    public void saveWith(StagedWrites writes) {
        output.add("stored " + writes.values().keySet());
    }

    static Instant at(long millis) {
        return START.plusMillis(millis);
    }

    void handle(RoomEvent event) {
        object.handle(event);
        object.afterTask();
    }

    Client join(Instant time, String name) {
        Client client = new PaperClient(clients.size() + 1, name, "", "tcp", true, output);
        clients.put(client.id(), client);
        handle(new RoomEvent.Joined(time, client));
        return client;
    }

    /** Rings the timer with the shortest delay. */
    void ring(Instant time) {
        Function<Instant, RoomEvent> event = Collections.min(
                timers.keySet(), Comparator.comparing(each -> timers.get(each).delay()));
        if (timers.get(event).period().isZero()) {
            timers.remove(event);
        }
        handle(event.apply(time));
    }

    @Override
    public Instant now() {
        return START.plusNanos(nanos);
    }

    @Override
    public long nanoTime() {
        return nanos;
    }

    @Override
    public long newSeed() {
        return seed++;
    }

    @Override
    public Duration saveTime() {
        return SAVE_TIME;
    }

    @Override
    public long patchNanos() {
        return PATCH_TIME.toNanos();
    }

    @Override
    public Optional<Client> client(int id) {
        return Optional.ofNullable(clients.get(id));
    }

    @Override
    public void reserveClientIds(int highest) {}

    @Override
    public Set<String> fieldChanges() {
        return new HashSet<>();
    }

    @Override
    public long payloadLimit() {
        return 1 << 20;
    }

    @Override
    public void failed(ForeignFailure failure) {
        output.add("failed: " + failure.kind());
    }

    @Override
    public void warnOnce(String subject, String sentence) {
        output.add("warning: " + sentence);
    }

    private record PaperClient(
            int id, String name, String address, String transport, boolean usesEnvelopes, List<String> output)
            implements Client {
        @Override
        public void send(Message message) {
            output.add(name + "< " + message);
        }

        @Override
        public String player() {
            return name;
        }

        @Override
        public void disconnect() {
            output.add(name + " is kicked");
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof PaperClient client && client.id == id;
        }

        @Override
        public int hashCode() {
            return id;
        }

        @Override
        public String toString() {
            return name;
        }
    }

    private final class PaperContext extends ObjectContext {
        private final Store store = new InstanceStore("Paper", new StoreHolder(), new KeyClaims(), false);

        PaperContext() {
            super(PaperHost.this);
        }

        @Override
        protected Scheduled schedule(Duration delay, Duration period, Function<Instant, RoomEvent> event) {
            timers.put(event, new PlannedTimer(delay, period));
            return () -> timers.remove(event);
        }

        @Override
        protected void awaitWork(long number, CompletionStage<?> stage) {
            work.add(number);
        }

        @Override
        protected ModuleConnection openCall(long call, Callee callee) {
            calls.add(call);
            return new ModuleConnection() {
                @Override
                public boolean send(Message message) {
                    return output.add(callee.module() + "< " + message);
                }

                @Override
                public void close() {
                    calls.remove(Long.valueOf(call));
                }
            };
        }

        @Override
        public String name() {
            return "Paper";
        }

        @Override
        public List<Client> clients() {
            return List.copyOf(clients.values());
        }

        @Override
        public Optional<Client> client(int id) {
            return PaperHost.this.client(id);
        }

        @Override
        public void broadcast(Message message) {
            send(clients(), message);
        }

        @Override
        public void broadcastExcept(Client skipped, Message message) {
            send(clients().stream().filter(client -> !client.equals(skipped)).toList(), message);
        }

        @Override
        public void send(Collection<? extends Client> receivers, Message message) {
            receivers.forEach(client -> client.send(message));
        }

        @Override
        public Optional<String> setting(String key) {
            return Optional.empty();
        }

        @Override
        public Store store() {
            return store;
        }

        @Override
        public Log log() {
            return (Log) Proxy.newProxyInstance(
                    Log.class.getClassLoader(), new Class<?>[] {Log.class}, (proxy, method, values) -> null);
        }
    }
}
