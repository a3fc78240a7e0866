package org.simsa.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.simsa.api.ModuleInfo;
import org.simsa.api.Scheduled;
import org.simsa.api.SimsaModule;
import org.simsa.core.Core;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.core.checks.CheckRunner;
import org.simsa.core.storage.MemoryValues;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;
import org.simsa.testkit.clock.CheckedCode;

/** The core on real threads and in real time, as on a server, with every module recorded. */
final class RecordingServer implements RouterThread, AutoCloseable {
    final MemoryValues values = new MemoryValues();
    Core core;

    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, new ThreadPoolExecutor.DiscardPolicy());
    private final Thread own =
            CompletableFuture.supplyAsync(Thread::currentThread, thread).join();
    private final Map<String, String> settings = new HashMap<>(Map.of("record.modules", "*"));
    private final Map<String, Source> running = new HashMap<>();
    private long versions;

    RecordingServer(Map<String, String> given) {
        settings.putAll(given);
        start();
    }

    void start() {
        core = new Core(this, new Settings(settings));
        core.storage().provide(values);
    }

    void set(String key, String value) {
        settings.put(key, value);
        core.update(new Settings(settings));
    }

    void stop() {
        core.hosting().stopAll().join();
    }

    private record Source(Class<? extends SimsaModule> code, long bundleId, String codeDigest) implements ModuleSource {
        @Override
        public String name() {
            return code.getAnnotation(ModuleInfo.class).name();
        }

        @Override
        public String type() {
            return "GAME";
        }

        @Override
        public String version() {
            return "";
        }

        @Override
        public String identity() {
            return name();
        }

        @Override
        public ClassLoader classLoader() {
            return code.getClassLoader();
        }

        @Override
        public SimsaModule create() {
            return ModuleSource.construct(code, "it has no constructor");
        }
    }

    /** Starts the module, or swaps it. */
    Class<?> deploy(Class<? extends SimsaModule> module) {
        Source next = new Source(CheckedCode.load(module), ++versions, module.getName());
        core.hosting().offer(next).join();
        Optional.ofNullable(running.put(next.name(), next)).ifPresent(core.hosting()::withdraw);
        return next.code();
    }

    String recording(String module, String room) {
        return String.join("\n", core.recordings().read(module, room, false).orElseThrow());
    }

    /** A client that does not wait for anything, unless it is asked to. */
    final class Guest implements ClientLink {
        final String name;
        final String room;
        final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        private final JoinRequest request;
        private final CompletableFuture<Boolean> answered = new CompletableFuture<>();
        private ClientSession session;

        Guest(String module, String name, String room, String options, boolean watches) {
            this.name = name;
            this.room = room;
            this.request = new JoinRequest(options, watches, 0);
            execute(() -> core.router()
                    .connectClient(
                            name,
                            OptionalInt.empty(),
                            core.router()
                                    .directory()
                                    .module(module)
                                    .orElseThrow()
                                    .mid(),
                            this));
            answered.orTimeout(20, TimeUnit.SECONDS).join();
        }

        void with(Consumer<ClientSession> step) {
            execute(() -> Optional.ofNullable(session).ifPresent(step));
        }

        void send(String text) {
            byte[] bytes = text.getBytes(UTF_8);
            with(open -> open.send(bytes, 0, bytes.length));
        }

        /** Returns the next payload that has this text. */
        String await(String text) throws InterruptedException {
            while (true) {
                String next = heard.poll(20, TimeUnit.SECONDS);
                assertThat(next).as("a payload with %s", text).isNotNull();
                if (next.contains(text)) {
                    return next;
                }
            }
        }

        @Override
        public String address() {
            return "10.0.0." + (hashCode() & 1);
        }

        @Override
        public String transport() {
            return "tcp";
        }

        @Override
        public Optional<String> wantedRoom() {
            return Optional.of(room);
        }

        @Override
        public Optional<String> secret() {
            return Optional.of("theSecretOfPlayer" + Math.abs(name.hashCode()));
        }

        @Override
        public JoinRequest request() {
            return request;
        }

        @Override
        public void accepted(ClientSession granted) {
            session = granted;
            answered.complete(true);
        }

        @Override
        public void refused(Refusal refusal) {
            answered.complete(false);
        }

        @Override
        public void deliver(byte[] bytes, int offset, int length) {
            heard.add(new String(bytes, offset, length, UTF_8));
        }

        @Override
        public void moduleFailed(String reason) {
            heard.add(reason);
        }

        @Override
        public void setPaused(boolean paused) {}

        @Override
        public void closed(DisconnectReason reason) {
            session = null;
        }
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Future<?> planned = thread.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> planned.cancel(false);
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread().equals(own);
    }

    @Override
    public void close() {
        stop();
        thread.shutdownNow();
    }

    /** What {@code simsa test} would print of those checks that fail. */
    static List<String> failuresOf(Class<? extends SimsaModule> module, String checks) {
        CheckRunner runner = new CheckRunner(() -> CheckedCode.load(module), Map.of("module.callback-time", "20s"));
        return CheckFiles.parse("c", checks).stream()
                .map(runner::run)
                .filter(result -> !result.passed())
                .map(result -> String.join("\n", result.describe()))
                .toList();
    }
}
