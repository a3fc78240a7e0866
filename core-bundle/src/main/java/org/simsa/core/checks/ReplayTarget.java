package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.api.StoreException;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.ObservedObject;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.events.RoomRandom;
import org.simsa.core.recording.RecordedFields;
import org.simsa.core.recording.VersionRecorder;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.typed.SharedState;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.settings.Values;

/** Gives a module's object the events of a recording, on the check's own thread. */
final class ReplayTarget implements CheckTarget {
    private static final Duration WORK_PATIENCE = Duration.ofSeconds(3);
    private static final int LARGEST_SHOWN_STATE = 16 << 20;

    private final Deque<long[]> readings = new ArrayDeque<>();
    private final SimulatedClock clock = new SimulatedClock();
    private final RoomRandom chance = new RoomRandom(0);
    private final CheckState checkState;
    private final CheckedClasses code;
    private final Observer observer;
    private volatile @Nullable Replay replay;
    private Instant origin = HostTarget.START;
    private @Nullable SimsaModule created;
    private @Nullable ModuleObject object;
    private @Nullable ObservedObject observed;
    private Optional<Runnable> resend = Optional.empty();
    private boolean running;
    private boolean patchWaits;
    private volatile int ticks;

    /** What the {@code replay} line sets up. */
    private record Replay(Class<? extends SimsaModule> type, CodeOwner owner, Map<?, ?> facts, ReplayHost host) {}

    private @Nullable ReplayContext context;
    private @Nullable ReplayMembers members;

    ReplayTarget(CheckState checkState, CheckedClasses code) {
        this.checkState = checkState;
        this.code = code;
        this.observer = new Observer();
    }

    private ReplayHost host() {
        return requireNonNull(replay).host();
    }

    private ReplayContext context() {
        if (context == null) {
            Class<? extends SimsaModule> type = requireNonNull(replay).type();
            Rooms rooms = type.getAnnotation(Rooms.class);
            String room = Objects.toString(requireNonNull(replay).facts().get("room"), "#1");
            context = new ReplayContext(host(), rooms == null ? null : new ReplayRoom(room));
            context.setObserver(observer);
            Duration hold = rooms == null || rooms.hold().isEmpty()
                    ? Duration.ZERO
                    : Values.time("0").apply(rooms.hold());
            members = new ReplayMembers(checkState, context, hold);
        }
        return context;
    }

    private ReplayMembers members() {
        context();
        return requireNonNull(members);
    }

    private ModuleObject object() {
        if (object == null) {
            object = new ModuleObject(created == null ? create() : created, context(), host());
        }
        return object;
    }

    private ObservedObject observed() {
        object();
        return requireNonNull(observed);
    }

    private SimsaModule create() {
        created = observer.create(
                () -> CheckedVersion.construct(requireNonNull(replay).type()));
        return created;
    }

    @Override
    public void perform(CheckLine line, List<CheckLine> inputs) {
        if (line.verb().role() == Verb.Role.SETUP) {
            setUp(line);
            return;
        }
        inputs.forEach(this::take);
        attempt(() -> act(line));
        if (running && line.verb() != Verb.CHECKPOINT) {
            attempt(() -> observed().afterStep(patchWaits));
        }
        readings.clear();
        host().values.endStep(Names.fold(host().module));
    }

    private void attempt(Runnable step) {
        try {
            step.run();
        } catch (CheckFailure failure) {
            throw failure;
        } catch (AdminException | StateException unfit) {
            throw new CheckFailure("The recording does not fit the code: " + unfit.getMessage())
                    .with(unfit.getCause() instanceof ForeignFailure cause ? cause.describe() : "");
        } catch (Throwable thrown) {
            checkState.threw(thrown);
        }
    }

    private void setUp(CheckLine line) {
        switch (line.verb()) {
            case REPLAY -> load(line.value(0));
            case TIME -> {
                origin = line.value(0);
                moveTo(origin);
            }
            case AT -> moveTo(origin.plusNanos(line.<Long>value(0)));
            case SEED -> chance.moveTo(line.value(0), line.value(1));
            case SETTING -> take(line);
            case STORE_SET -> host().values.set(Names.fold(host().module), line);
            case ROOMS -> members().setRules(requireNonNull(replay).type().getAnnotation(Rooms.class), line.value(0));
            case LOCKED -> attempt(() -> ((ReplayRoom) context().room()).setLocked(true));
            default -> {
                members().describe(line.player(), line.value(0));
                if (object != null && !checkState.player(line.player()).isConnected()) {
                    members().clientOf(line.player()).ifPresent(object::forgetCopy);
                }
            }
        }
    }

    private void load(Map<?, ?> facts) {
        Class<? extends SimsaModule> type = code.load();
        String name = requireNonNull(type.getAnnotation(ModuleInfo.class)).name();
        CodeOwner owner = new CodeOwner(
                name, type.getClassLoader(), how -> checkState.fail(new CheckFailure("The module " + how + ".")));
        replay = new Replay(type, owner, facts, new ReplayHost(name, facts, checkState));
        Thread.currentThread().setContextClassLoader(owner);
    }

    private void moveTo(Instant time) {
        host().moveTo(time);
        if (observed != null) {
            observed.moveTo(time);
        }
    }

    private void take(CheckLine input) {
        switch (input.verb()) {
            case PATCH_WAITS -> patchWaits = true;
            case GIVES_WAY -> members().givingWay.add(checkState.player(input.player()));
            case READ_CLOCK -> {
                long[] pairs = input.value(0);
                for (int i = 0; i < pairs.length; i += 2) {
                    readings.add(new long[] {pairs[i], pairs[i + 1]});
                }
            }
            case READ_SETTING, SETTING ->
                context()
                        .settings
                        .compute(
                                input.value(0),
                                (key, old) -> input.<Optional<Message>>value(1)
                                        .map(Message::text)
                                        .orElse(null));
            default -> host().values.expect(input);
        }
    }

    private void act(CheckLine line) {
        Verb verb = line.verb();
        boolean begins = verb == Verb.CREATE || verb == Verb.RESTORE || verb == Verb.CHECKPOINT || verb == Verb.START;
        if (begins == running) {
            throw new CheckFailure(
                    running
                            ? "The module has started already."
                            : "The module is not running: a 'start' or 'checkpoint' line must come first.");
        }
        switch (verb) {
            case CREATE -> create();
            case RESTORE, CHECKPOINT -> restore(line.value(0), verb == Verb.CHECKPOINT);
            case START -> start();
            case RESEND -> resend.ifPresent(Runnable::run);
            case STOP -> {
                running = false;
                object().stop();
            }
            case PATCH -> patchWaits = false;
            case WAIT -> advance(line.value(0));
            case ALARM -> ring(line.value(0));
            default -> {
                if (verb.hasPlayer()) {
                    members().perform(line, object());
                } else {
                    callBack(line);
                }
            }
        }
    }

    private void start() {
        running = true;
        members().setKnown(object().knownClients());
        try {
            object().start(true);
        } finally {
            resend = observed().catchUp();
        }
    }

    /** What a checkpoint cannot hold, such as a listener, is there if {@code onStart} makes it. */
    private void restore(Message image, boolean wasRunning) {
        if (wasRunning) {
            context().setMuted(true);
            try {
                object().start(true);
            } catch (RuntimeException withoutItsInputs) {
                // The checkpoint brings what it would have read.
            }
            context().setMuted(false);
            while (checkState.takeEffect() != null) {
                // That start is no part of the recording.
            }
            running = true;
        }
        observed().restore(image.bytes(), wasRunning);
        members().sendCopies(client -> observed().copyOf(client, wasRunning));
    }

    private void advance(Duration time) {
        Instant limit = host().now().plus(time);
        patchWaits = false;
        for (Optional<RoomEvent> due = context().nextDue(limit);
                due.isPresent();
                due = context().nextDue(limit)) {
            moveTo(due.get().time());
            object().handle(due.get());
            observed().afterStep(false);
            ticks = ticks + 1;
            if (ticks > HostTarget.MOST_TICKS) {
                throw new CheckFailure("The module's timers have run " + HostTarget.MOST_TICKS
                        + " times, which is the most in one check.");
            }
        }
        moveTo(limit);
    }

    private void ring(String name) {
        Instant now = context().now();
        Instant due = observed()
                .alarm(name)
                .orElseThrow(() -> new CheckFailure("The alarm " + CheckText.quoted(name) + " is not set."));
        if (due.isAfter(now)) {
            throw new CheckFailure(
                    "That alarm is set for " + CheckText.duration(Duration.between(now, due)) + " later.");
        }
        object().handle(new RoomEvent.AlarmDue(now, name, due));
    }

    private void callBack(CheckLine line) {
        long number = line.value(0);
        Instant now = context().now();
        Verb verb = line.verb();
        if (!observed().awaits(new RoomEvent.TimerDue(now, number))) {
            throw new CheckFailure("The module is not waiting for that: it has no timer, work or call with the number "
                    + number + ".");
        }
        if (verb == Verb.CLOSED_CALL || verb == Verb.REFUSED_CALL) {
            context().callEnded(number);
        }
        object().handle(
                        switch (verb) {
                            case TIMER -> new RoomEvent.TimerDue(now, number);
                            case ANSWER -> new RoomEvent.Answered(now, number, line.value(1));
                            case FAILED_CALL -> new RoomEvent.CallFailed(now, number, line.value(1));
                            case CLOSED_CALL, REFUSED_CALL ->
                                new RoomEvent.CallClosed(now, number, verb == Verb.CLOSED_CALL, line.value(1));
                            default -> workDone(line, number, now);
                        });
    }

    /** A result can be any object, so it is not recorded: the work is done again. */
    private RoomEvent workDone(CheckLine line, long number, Instant now) {
        CompletableFuture<?> work = Optional.ofNullable(context().work.remove(number))
                .map(CompletionStage::toCompletableFuture)
                .orElseThrow(() -> new CheckFailure("The number " + number + " is a timer's or a call's."));
        if (!Deadline.await(work, WORK_PATIENCE)) {
            throw new CheckFailure("The work that the module waits for has not ended.");
        }
        try {
            Object result = work.join();
            return line.verb() == Verb.WORK
                    ? new RoomEvent.WorkDone(now, number, result, null)
                    : new RoomEvent.WorkDone(now, number, null, new StoreException(line.value(1)));
        } catch (CompletionException | CancellationException failed) {
            return new RoomEvent.WorkDone(
                    now, number, null, failed instanceof CompletionException ? failed.getCause() : failed);
        }
    }

    @Override
    public long progress() {
        return ticks;
    }

    @Override
    public Optional<Message> stored(String key) {
        return host().values.get(Names.fold(host().module), key).map(Message::of);
    }

    @Override
    public Map<?, ?> sharedFields() {
        return Optional.ofNullable(observed().shared())
                .flatMap(SharedState::presentFields)
                .orElse(Map.of());
    }

    @Override
    public List<String> showFields() {
        if (running) {
            attempt(object()::publish);
        }
        byte[] image = observed().image(true, LARGEST_SHOWN_STATE, gap -> {});
        return RecordedFields.describe(image);
    }

    /** Callable from any thread. */
    @Override
    public void close() {
        Optional.ofNullable(replay).ifPresent(loaded -> {
            loaded.owner().retire();
            CheckedClasses.discard(loaded.type());
        });
    }

    private final class Observer extends SimulatedObserver {
        Observer() {
            super(chance, checkState);
        }

        @Override
        protected void attach(ObservedObject made) {
            observed = made;
        }

        @Override
        long readClock() {
            long now = VersionRecorder.nanosOf(
                    observed == null ? host().now() : context().now());
            long[] next = readings.peek();
            if (next == null) {
                return clock.read(now);
            }
            if (--next[1] <= 0) {
                readings.remove();
            }
            return now + next[0];
        }

        @Override
        public long nanoTime() {
            return readClock() + (requireNonNull(replay).facts().get("nanoTime") instanceof Long ahead ? ahead : 0);
        }

        @Override
        protected void did(String what, Object[] values) {
            checkState.did(CheckText.effect(what, values));
        }
    }
}
