package org.simsa.core.events;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.typed.Callbacks;
import org.simsa.core.typed.TypedMessages;
import org.simsa.spi.Names;

/**
 * The part of a {@link ModuleContext} that decides what an object's events mean. It keeps the object's callbacks under
 * numbers, so that a subclass only has to make the events that name them. Callable from any thread.
 */
public abstract class ObjectContext implements ModuleContext {
    private final ObjectHost host;
    private volatile Instant now;
    private volatile @Nullable Alarms alarms;
    private volatile @Nullable RoomObserver observer;

    // Guarded by this.
    private @Nullable Map<Long, AwaitedCallback> awaited;
    private @Nullable RoomRandom chance;
    private long lastNumber;

    /** The host's own timers count down from zero, so that the module's numbers do not depend on them. */
    private long lastHostNumber;

    private boolean ended;

    protected ObjectContext(ObjectHost host) {
        this.host = host;
        this.now = host.now();
    }

    /** Makes the event, of its time, after the delay, and then once a period unless that is zero. */
    protected abstract Scheduled schedule(Duration delay, Duration period, Function<Instant, RoomEvent> event);

    /** Makes a {@link RoomEvent.WorkDone} when the work is. */
    protected abstract void awaitWork(long work, CompletionStage<?> stage);

    /** Makes an event of all that comes over the connection. */
    protected abstract ModuleConnection openCall(long call, Callee callee);

    /** Those whom a broadcast reaches: the clients that have a connection, and the watchers. */
    protected List<Client> audience() {
        return clients();
    }

    /** As {@link Callbacks#connectionOf}. */
    protected Client connectionOf(Client client) {
        return client;
    }

    /** When the first held seat ends, unless its player returns. */
    protected Optional<Instant> firstEndOfHold() {
        return Optional.empty();
    }

    final void setAlarms(Alarms own) {
        alarms = own;
    }

    final Alarms alarms() {
        return requireNonNull(alarms);
    }

    @Override
    public final void alarm(String name, Duration delay) {
        alarms().set(name, delay);
    }

    @Override
    public final void cancelAlarm(String name) {
        alarms().cancel(name);
    }

    ObjectHost host() {
        return host;
    }

    @Override
    public final Instant now() {
        return now;
    }

    /** Senders take turns, so events can overtake one another. The object's time never goes back for that. */
    final void moveTo(Instant time) {
        if (time.isAfter(now)) {
            now = time;
        }
    }

    @Override
    public final synchronized RoomRandom random() {
        chance = chance == null ? new RoomRandom(host.newSeed()) : chance;
        return chance;
    }

    /** Empty for a module without rooms. */
    protected String roomName() {
        return "";
    }

    public final @Nullable RoomObserver observer() {
        return observer;
    }

    /** Takes the observer under which the module's constructor has run, with its random numbers. */
    public final synchronized void setObserver(@Nullable RoomObserver next) {
        observer = next;
        chance = next == null ? chance : next.random();
    }

    /** Runs a call into the object. If that has an observer, this is told first. */
    final void step(Consumer<RoomObserver> announce, Runnable work) {
        RoomObserver watching = observer;
        if (watching == null) {
            work.run();
        } else {
            announce.accept(watching);
            watching.run(work);
        }
    }

    @Override
    public final void broadcast(String type, @Nullable Object data) {
        broadcast(TypedMessages.of(type, data, host));
    }

    @Override
    public final void broadcastExcept(Client skipped, String type, @Nullable Object data) {
        broadcastExcept(skipped, TypedMessages.of(type, data, host));
    }

    @Override
    public final Scheduled after(Duration delay, Runnable task) {
        return timer(delay, Duration.ZERO, task);
    }

    @Override
    public final Scheduled every(Duration period, Runnable task) {
        if (period.toMillis() < 1) {
            throw new IllegalArgumentException("a timer's period must be at least 1 ms, not " + period);
        }
        return timer(period, period, task);
    }

    /** As {@link #after}, for the host's own work on the object. */
    public final Scheduled afterForHost(Duration delay, Runnable task) {
        long number = await(new AwaitedCallback(task, null), true);
        startTimer(number, delay, Duration.ZERO);
        return () -> cancel(number);
    }

    /** Whether the object waits for a timer, for work or on a connection. */
    final synchronized boolean awaitsEvents() {
        return awaited != null && awaited.keySet().stream().anyMatch(number -> number > 0);
    }

    private Scheduled timer(Duration delay, Duration period, Runnable task) {
        AwaitedCallback.Timing timing = new AwaitedCallback.Timing(now, delay, period);
        long number = await(new AwaitedCallback(task, timing), false);
        startTimer(number, delay, period);
        RoomObserver.tell(period.isZero() ? "sets timer %s for %s" : "sets timer %s for every %s", number, delay);
        return new CallbackHandle.OfTimer(this, number);
    }

    private void startTimer(long number, Duration delay, Duration period) {
        setSource(number, start(number, () -> schedule(delay, period, time -> new RoomEvent.TimerDue(time, number))));
    }

    @Override
    public final <T> void whenDone(CompletionStage<T> work, BiConsumer<@Nullable T, @Nullable Throwable> callback) {
        long number = await(new AwaitedCallback(callback, null), false);
        awaitWork(number, work);
        RoomObserver.tell("waits for work %s", number);
    }

    @Override
    public final ModuleConnection connect(String moduleName, String clientName, ModuleConnection.Listener listener) {
        return connect(new Callee(moduleName, clientName, Optional.empty()), listener);
    }

    @Override
    public final ModuleConnection connect(
            String moduleName, String clientName, String room, ModuleConnection.Listener listener) {
        Names.problemWithName(room).filter(problem -> !room.isEmpty()).ifPresent(problem -> {
            throw new IllegalArgumentException("the room's name " + problem);
        });
        return connect(new Callee(moduleName, clientName, Optional.of(room)), listener);
    }

    private ModuleConnection connect(Callee callee, ModuleConnection.Listener listener) {
        Names.problemWithName(callee.clientName()).ifPresent(problem -> {
            throw new IllegalArgumentException("the client name " + problem);
        });
        AwaitedCallback entry = new AwaitedCallback(listener, callee);
        long number = await(entry, false);
        startCall(number, entry, callee);
        RoomObserver.tell("opens call %s to %s as %s", number, callee.module(), callee.clientName());
        return new CallbackHandle.OfCall(this, number);
    }

    private void startCall(long number, AwaitedCallback entry, Callee callee) {
        ModuleConnection call = start(number, () -> openCall(number, callee));
        entry.connection = call;
        setSource(number, call::close);
    }

    /** Null once it has been closed. */
    final @Nullable ModuleConnection connection(long number) {
        AwaitedCallback entry = take(number, false);
        return entry == null ? null : entry.connection;
    }

    /** The callback is in place before its source starts, since the first event may come at once, on another thread. */
    private synchronized long await(AwaitedCallback entry, boolean forHost) {
        long number = forHost ? --lastHostNumber : ++lastNumber;
        if (!ended) {
            awaited = awaited == null ? new HashMap<>(2) : awaited;
            awaited.put(number, entry);
        }
        if (!forHost) {
            Transaction.ifUndone(() -> cancel(number));
        }
        return number;
    }

    /** @param what as for {@link RoomObserver#tell} */
    final void cancelForModule(long number, String what) {
        if (awaits(number)) {
            RoomObserver.tell(what, number);
        }
        Transaction.whenCommitted(() -> cancel(number));
    }

    /** Whether a callback of the module's own has this number. */
    final synchronized boolean awaits(long number) {
        return number > 0 && awaited != null && awaited.containsKey(number);
    }

    final synchronized long lastNumber() {
        return lastNumber;
    }

    final synchronized Map<Long, AwaitedCallback> awaitedByModule() {
        Map<Long, AwaitedCallback> own = new TreeMap<>(awaited == null ? Map.of() : awaited);
        own.keySet().removeIf(number -> number < 0);
        return own;
    }

    /** For a replay that goes on from the middle. Only timers and connections can be restored. */
    final synchronized void awaitInstead(Map<Long, AwaitedCallback> restored, long last) {
        awaitedByModule().keySet().forEach(this::cancel);
        awaited = new HashMap<>(restored);
        lastNumber = last;
        restored.forEach((number, entry) -> {
            if (entry.origin instanceof AwaitedCallback.Timing timing) {
                startTimer(number, timing.delay().minus(Duration.between(timing.set(), now)), timing.period());
            } else {
                startCall(number, entry, (Callee) requireNonNull(entry.origin));
            }
        });
    }

    private <T> T start(long number, Supplier<T> source) {
        try {
            return source.get();
        } catch (RuntimeException refused) {
            cancel(number);
            throw refused;
        }
    }

    private void setSource(long number, Scheduled source) {
        synchronized (this) {
            AwaitedCallback entry = awaited == null ? null : awaited.get(number);
            if (entry != null) {
                entry.source = source;
                return;
            }
            if (!ended) {
                return;
            }
        }
        source.cancel();
    }

    private void cancel(long number) {
        Optional.ofNullable(take(number, true)).ifPresent(entry -> entry.source.cancel());
    }

    private synchronized @Nullable AwaitedCallback take(long number, boolean forGood) {
        AwaitedCallback entry = awaited == null ? null : awaited.get(number);
        if (entry != null && (forGood || entry.runsOnce())) {
            requireNonNull(awaited).remove(number);
        }
        return entry;
    }

    /** Null if it has been called off meanwhile. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Each number is of one kind of callback.
    private <T> @Nullable T callback(long number, boolean forGood) {
        AwaitedCallback entry = take(number, forGood);
        return entry == null ? null : (T) entry.callback;
    }

    /** Runs the callback that the event names, if that still waits. */
    final void runCallback(RoomEvent event, Callbacks callbacks) {
        if (event instanceof RoomEvent.TimerDue due) {
            Optional.ofNullable(this.<Runnable>callback(due.number(), false))
                    .ifPresent(due.number() < 0 ? Runnable::run : callbacks::run);
        } else if (event instanceof RoomEvent.WorkDone done) {
            Optional.ofNullable(this.<BiConsumer<@Nullable Object, @Nullable Throwable>>callback(done.number(), true))
                    .ifPresent(callback -> callbacks.run(() -> callback.accept(done.result(), done.failure())));
        } else if (event instanceof RoomEvent.Answered answer) {
            tell(answer.number(), false, callbacks, listener -> listener.onMessage(answer.message()));
        } else if (event instanceof RoomEvent.CallFailed failed) {
            tell(failed.number(), false, callbacks, listener -> listener.onError(failed.reason()));
        } else if (event instanceof RoomEvent.CallClosed closed) {
            tell(
                    closed.number(),
                    true,
                    callbacks,
                    listener -> listener.onClose(closed.wasConnected(), closed.reason()));
        }
    }

    private void tell(long call, boolean forGood, Callbacks callbacks, Consumer<ModuleConnection.Listener> news) {
        Optional.ofNullable(this.<ModuleConnection.Listener>callback(call, forGood))
                .ifPresent(listener -> callbacks.run(() -> news.accept(listener)));
    }

    /** Calls off all that the object waits for, and whatever it asks for later. */
    public final void end() {
        List<AwaitedCallback> left;
        synchronized (this) {
            ended = true;
            left = awaited == null ? List.of() : List.copyOf(awaited.values());
            awaited = null;
        }
        left.forEach(entry -> entry.source.cancel());
        Optional.ofNullable(alarms).ifPresent(Alarms::end);
    }
}
