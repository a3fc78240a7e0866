package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.core.Core;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.delivery.HostAdvice;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.storage.MemoryValues;
import org.simsa.spi.Names;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Stacks;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.settings.Settings;

/** The server's own core, with a clock that only the check moves. */
final class HostTarget implements CheckTarget {
    static final Instant START = Instant.parse("2026-01-01T12:00:00Z");
    static final int MOST_TICKS = 1_000_000;

    /** How long an expectation waits for a module that has a thread of its own. */
    private static final Duration REAL_PATIENCE = Duration.ofSeconds(2);

    private static final Duration QUIET = Duration.ofMillis(500);

    private final SteppedThread thread = new SteppedThread(START);
    private final MemoryValues values = new MemoryValues();
    private final Map<CheckPlayer, HostPlayer> players = new HashMap<>();
    private final List<Class<? extends SimsaModule>> loaded = new ArrayList<>();
    private final Map<String, String> texts = new HashMap<>();
    private final CheckState checkState;
    private final CheckedClasses code;
    private final CheckedRooms rooms;
    private @Nullable Core core;
    private @Nullable CheckedVersion next;
    private Settings settings;
    private String name = "";
    private int ticks;
    private boolean closed;

    HostTarget(CheckState checkState, CheckedClasses code, Map<String, String> given) {
        this.checkState = checkState;
        this.code = code;
        this.rooms = new CheckedRooms(checkState, thread);
        texts.putAll(given);
        texts.put(HostingSettings.PATCH_TIME.key(), "0");
        settings = new Settings(texts);
    }

    /** The version that is to start next. */
    private CheckedVersion next() {
        if (next == null) {
            loaded.add(code.load());
            next = new CheckedVersion(loaded.get(loaded.size() - 1), loaded.size(), rooms, checkState);
            name = next.name();
        }
        return next;
    }

    private String name() {
        return name.isEmpty() ? next().name() : name;
    }

    /** The module starts with the first line that needs it, so that a seed and settings can come before. */
    private Core core() {
        if (core == null) {
            core = new Core(thread, settings);
            core.storage().provide(values);
            startNext(core);
        }
        return core;
    }

    private void startNext(Core on) {
        CheckedVersion version = next();
        next = null;
        CompletableFuture<String> started = on.hosting().offer(version);
        settle(started::isDone, true);
        try {
            started.join();
        } catch (CompletionException e) {
            Throwable reason = requireNonNull(e.getCause());
            // What follows is advice for a server's console.
            String sentence = String.valueOf(reason.getMessage())
                    .replace(" " + HostAdvice.FOR_THE_SERVER.howToDropState(name), "");
            throw new CheckFailure(sentence)
                    .with(
                            reason.getCause() instanceof ForeignFailure cause
                                            && !Stacks.place(cause.getStackTrace())
                                                    .isEmpty()
                                    ? cause.describe()
                                    : "");
        }
    }

    @Override
    public void perform(CheckLine line, List<CheckLine> inputs) {
        switch (line.verb()) {
            case SEED -> rooms.reseed(line.value(0), line.value(1));
            case SETTING -> set("module." + name() + "." + line.value(0), line.value(1));
            case STORE_SET ->
                values.apply(
                        List.of(new KeyValues.Value(
                                Names.fold(name()),
                                line.value(0),
                                line.<Optional<Message>>value(1).map(Message::bytes))),
                        List.of());
            case WAIT -> advance(line.value(0));
            case SWAP -> startNext(core());
            case RESTART -> {
                settle(core().hosting().stopAll()::isDone, true);
                core = null;
                // A state from before is no proof of what has outlasted the restart.
                checkState.players().forEach(player -> player.hasState = false);
                core();
            }
            default -> {
                Core serving = core();
                CheckPlayer player = checkState.player(line.player());
                players.computeIfAbsent(player, HostPlayer::new)
                        .perform(line, serving.router(), mid(serving), settings);
                settle(() -> true, false);
            }
        }
    }

    private void set(String key, Optional<Message> value) {
        texts.keySet().removeIf(key::equalsIgnoreCase);
        value.ifPresent(text -> texts.put(key, text.text()));
        settings = new Settings(texts);
        Optional.ofNullable(core).ifPresent(serving -> serving.update(settings));
    }

    private int mid(Core serving) {
        return serving.router()
                .directory()
                .module(name)
                .orElseThrow(() -> new CheckFailure(name + " has stopped."))
                .mid();
    }

    private void advance(Duration time) {
        core();
        long limit = thread.nanoTime() + time.toNanos();
        while (thread.moveTowards(limit)) {
            settle(() -> true, false);
            if (++ticks > MOST_TICKS) {
                throw new CheckFailure(
                        "The module's timers have run " + MOST_TICKS + " times, which is the most in one check.");
            }
        }
    }

    /** @param changesVersion whether it waits for a start or a stop, which have time limits of their own */
    private void settle(BooleanSupplier condition, boolean changesVersion) {
        Hosting hosting = requireNonNull(core).hosting();
        Duration limit = settings.get(HostingSettings.CALLBACK_TIME);
        boolean settled = thread.runUntil(
                () -> checkState.hasFailed() || (condition.getAsBoolean() && hosting.isIdle()),
                changesVersion ? limit.plus(settings.get(HostingSettings.START_TIME)) : limit);
        checkState.requireNoFailure();
        if (!settled) {
            throw checkState.fail(CheckFailure.stuck(limit, rooms.busyStack(loaded)));
        }
    }

    @Override
    public boolean await(BooleanSupplier condition) {
        core();
        if (!condition.getAsBoolean() && (rooms.hasOwnThreads() || rooms.hasAwaitedWork())) {
            thread.runUntil(condition, REAL_PATIENCE);
            settle(() -> true, false);
        }
        return condition.getAsBoolean();
    }

    @Override
    public void awaitQuiet() {
        if (core != null && rooms.hasOwnThreads()) {
            thread.runUntil(() -> false, QUIET);
            settle(() -> true, false);
        }
    }

    @Override
    public Optional<Message> stored(String key) {
        return values.get(Names.fold(name()), key).map(Message::of);
    }

    @Override
    public List<String> showFields() {
        ModuleStates states = core().hosting().states();
        CompletableFuture<List<ModuleStates.KeptField>> fields = CompletableFuture.supplyAsync(
                () -> states.keptFields(name, ""),
                task -> Daemons.named("fields").newThread(task).start());
        settle(fields::isDone, false);
        return fields.join().stream()
                .map(field ->
                        (field.room().isEmpty() ? "" : field.room() + ": ") + field.name() + " = " + field.value())
                .toList();
    }

    @Override
    public void finish() {
        closed = true;
        settle(core().hosting().stopAll()::isDone, true);
    }

    /** The code is ended first, since a version that loops could not be stopped. */
    @Override
    public void close() {
        loaded.forEach(CheckedClasses::discard);
        if (core != null && !closed) {
            closed = true;
            rooms.interrupt(loaded);
            players.values().forEach(HostPlayer::mute);
            thread.runUntil(core.hosting().stopAll()::isDone, REAL_PATIENCE);
        }
    }
}
