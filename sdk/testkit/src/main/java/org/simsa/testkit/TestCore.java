package org.simsa.testkit;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.Core;
import org.simsa.core.checks.SteppedThread;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.catalogue.EmbeddedSettings;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Router;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.testkit.clock.ModuleClock;

/** The core, driven by the test's thread. */
final class TestCore {
    private final SteppedThread thread = new SteppedThread(Instant.now());
    final ModuleClock clock = new ModuleClock(thread::nanoTime);
    private final Queue<ModuleFailure> failures = new ConcurrentLinkedQueue<>();
    /** Patches go out at once, so that a test need not move the clock to see them. */
    private final Map<String, String> texts = new HashMap<>(Map.of(HostingSettings.PATCH_TIME.key(), "0"));

    private Settings settings = new Settings(texts);
    private Core core = new Core(thread, settings);
    private final BreakableValues values = new BreakableValues();
    private long versions;
    private long secrets;

    TestCore() {
        core.storage().provide(values);
    }

    BreakableValues values() {
        return values;
    }

    Router router() {
        return core.router();
    }

    /** The same ones in every run. */
    String newSecret() {
        return "playerOfTheTestkit" + ++secrets;
    }

    long payloadLimit() {
        return settings.get(LimitSettings.PAYLOAD);
    }

    void set(String key, String value) {
        if (!EmbeddedSettings.check(key, value)) {
            throw new IllegalArgumentException(
                    "There is no setting " + key + ". A module's own are written module.NAME.KEY.");
        }
        texts.put(key, value);
        settings = new Settings(texts);
        core.update(settings);
    }

    /** Starts the module, in place of the one with the same identity if that runs. */
    ModuleSource start(SimsaModule module, Supplier<? extends SimsaModule> code, String identity) {
        ModuleInfo info = module.getClass().getAnnotation(ModuleInfo.class);
        if (info == null) {
            throw new ModuleFailure(module.getClass().getName() + " lacks @ModuleInfo(name = \"...\").", null);
        }
        clock.govern(module.getClass());
        ModuleSource source =
                new Instance(module, code, info.name(), info.type(), ++versions, identity, failures, clock);
        CompletableFuture<String> started = core.hosting().offer(source);
        settle(started::isDone);
        try {
            started.join();
        } catch (CompletionException e) {
            Throwable reason = requireNonNull(e.getCause());
            throw new ModuleFailure(
                    String.valueOf(reason.getMessage()),
                    reason.getCause() instanceof ForeignFailure copy
                            ? copy.thrown().orElse(copy)
                            : reason.getCause());
        }
        return source;
    }

    void stop(ModuleSource source) {
        settle(core.hosting().retire(source.bundleId()).toCompletableFuture()::isDone);
    }

    void stopAll() {
        settle(core.hosting().stopAll()::isDone);
    }

    /** Leaves nothing but the settings and the store. */
    void restart() {
        stopAll();
        core = new Core(thread, settings);
        core.storage().provide(values);
    }

    List<RoomStatus> roomsOf(String module) {
        settle();
        return core.hosting().states().rooms().getOrDefault(module, List.of());
    }

    void advance(Duration time) {
        long limit = thread.nanoTime() + time.toNanos();
        settle();
        while (thread.moveTowards(limit)) {
            settle();
        }
    }

    void settle() {
        settle(() -> true);
    }

    /** Runs until the condition holds and nothing is left to do, then throws what a module threw meanwhile. */
    void settle(BooleanSupplier condition) {
        clock.enter();
        Duration patience = settings.get(HostingSettings.START_TIME).plus(settings.get(HostingSettings.CALLBACK_TIME));
        boolean settled = thread.runUntil(
                () -> (condition.getAsBoolean() || !failures.isEmpty())
                        && core.hosting().isIdle(),
                patience);
        ModuleFailure first = failures.poll();
        if (first != null) {
            for (ModuleFailure more = failures.poll(); more != null; more = failures.poll()) {
                first.addSuppressed(more);
            }
            throw first;
        }
        if (!settled) {
            String what = core.hosting().isIdle() ? "Nothing came within " : "A module is still busy after ";
            throw new ModuleFailure(
                    what + patience.toMillis() + " ms.", busyModule().orElse(null));
        }
    }

    /** The stack of a module's thread that is in the module's own code. */
    private static Optional<Throwable> busyModule() {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(stack -> stack.getKey().getName().startsWith("module-"))
                .filter(stack -> Stream.of(stack.getValue())
                        .anyMatch(frame -> frame.getModuleName() == null
                                && !frame.getClassName().matches("org\\.simsa\\.(core|spi)\\..*")))
                .findFirst()
                .map(stack -> {
                    Throwable place = new Throwable("Thread " + stack.getKey().getName() + " is here");
                    place.setStackTrace(stack.getValue());
                    return place;
                });
    }

    private record Instance(
            SimsaModule module,
            Supplier<? extends SimsaModule> code,
            String name,
            String type,
            long bundleId,
            String identity,
            Queue<ModuleFailure> failures,
            ModuleClock clock)
            implements ModuleSource {
        @Override
        public String version() {
            return "test";
        }

        @Override
        public ClassLoader classLoader() {
            return module.getClass().getClassLoader();
        }

        @Override
        public SimsaModule create() {
            clock.enter();
            return module;
        }

        @Override
        public SimsaModule createLike(SimsaModule prototype) {
            return code.get();
        }

        @Override
        public void failed(Throwable thrown) {
            failures.add(new ModuleFailure(name + " threw " + ForeignFailure.of(thrown), thrown));
        }
    }
}
