package org.simsa.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;
import org.simsa.api.SimsaModule;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.admin.Trace;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

class HostingTest {
    private final ScheduledExecutorService loop = Executors.newSingleThreadScheduledExecutor();
    private final Core broker = new Core(
            new RouterThread() {
                @Override
                public void execute(Runnable task) {
                    loop.execute(task);
                }

                @Override
                public Scheduled schedule(Duration delay, Runnable task) {
                    Future<?> timer = loop.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
                    return () -> timer.cancel(false);
                }

                @Override
                public boolean isCurrent() {
                    return !Thread.currentThread().getName().startsWith("module-");
                }

                @Override
                public long nanoTime() {
                    return System.nanoTime();
                }
            },
            new Settings(Map.of(
                    "module.callback-time",
                    "100ms",
                    "module.stuck-time",
                    "1s",
                    "deploy.grace",
                    "1s",
                    "flow.mailbox",
                    "1KiB",
                    "limit.payload",
                    "1KiB",
                    "module.M.greeting",
                    "hello")));
    private final Administration admin = broker.administration();

    @AfterEach
    void stop() {
        admin.shutdown();
        loop.shutdownNow();
    }

    private Source host(String name, Supplier<SimsaModule> code) {
        Source source = new Source(name, "T", "1", 1, name, code);
        broker.hosting().offer(source).join();
        return source;
    }

    private Recorder join(String module) {
        Recorder client = new Recorder();
        CompletableFuture.runAsync(() -> broker.router().connectGuest("c", module, client), loop)
                .join();
        return client;
    }

    private Recorder send(Recorder client, String text) {
        CompletableFuture.runAsync(() -> client.session.send(text.getBytes(UTF_8), 0, text.length()), loop)
                .join();
        return client;
    }

    @Test
    void aSwapWaitsForWorkInProgress() throws InterruptedException {
        CompletableFuture<String> work = new CompletableFuture<>();
        host("M", () -> new Counter() {
            @Override
            public void onMessage(Client from, Message message) {
                context.whenDone(work, (result, failure) -> super.onMessage(from, message));
                from.send("begun");
            }
        });
        Recorder client = send(join("M"), "");
        assertThat(client.next()).isEqualTo("begun");
        CountDownLatch created = new CountDownLatch(1);
        CompletableFuture<Source> swap = CompletableFuture.supplyAsync(() -> host("M", () -> {
            created.countDown();
            return new Counter();
        }));
        created.await();
        work.complete("done");
        swap.join();
        assertThat(List.of(client.next(), send(client, "").next())).containsExactly("1", "2");
    }

    @Test
    void aVanishedServiceKeepsItsClientsStateAndMessagesForTheGrace() throws InterruptedException {
        Source first = host("M", Counter::new);
        Recorder client = send(join("M"), "");
        assertThat(client.next()).isEqualTo("1");
        broker.hosting().withdraw(first);
        assertThat(admin.modules().get(0).state()).isEqualTo(ModuleStatus.State.WAITING);
        send(client, "");
        Source second = host("M", Counter::new);
        assertThat(client.next()).isEqualTo("2");
        broker.hosting().withdraw(second);
        assertThat(client.next()).isEqualTo("closed: module_ended");
    }

    @Test
    void reloadKeepsStateAndKillThenLoadDoesNot() throws InterruptedException {
        host("M", Counter::new);
        int mid = admin.modules().get(0).mid();
        Recorder client = send(join("M"), "");
        client.next();
        admin.reload(mid, StatePolicy.KEEP);
        assertThat(send(client, "").next()).isEqualTo("2");
        admin.kill(mid);
        assertThat(client.next()).isEqualTo("closed: module_ended");
        assertThat(admin.modules().get(0).state()).isEqualTo(ModuleStatus.State.STOPPED);
        admin.load("m", StatePolicy.KEEP);
        assertThat(send(join("M"), "").next()).isEqualTo("1");
        assertThat(admin.modules().get(0).mid()).isEqualTo(mid);
    }

    @Test
    void aStuckModuleIsReportedRefusesNewClientsWhenFullAndCanBeReplaced() throws InterruptedException {
        CompletableFuture<Void> never = new CompletableFuture<>();
        host("M", () -> (from, message) -> never.join());
        Recorder client = send(send(join("M"), "hang"), "waits");
        await().until(() -> admin.modules().get(0).problem().contains("A callback has run for more than 100 ms"));
        assertThat(Stream.generate(() -> join("M")).limit(100).map(late -> late.heard.peek()))
                .contains("refused: M is too far behind with its messages to take a new client");
        host("M", () -> Client::send);
        assertThat(client.next()).isEqualTo("waits");
        never.complete(null);
    }

    @Test
    void anotherBundleCannotTakeAName() {
        host("M", Counter::new);
        assertThat(broker.hosting().offer(new Source("m", "T", "1", 2, "other", Counter::new)))
                .failsWithin(Duration.ofSeconds(20))
                .withThrowableThat()
                .withMessageContaining("the name m is in use by M; change the name in @ModuleInfo");
    }

    @Test
    void aConnectionToAnotherModuleCarriesAnswersFailuresAndItsEndAcrossASwap() throws InterruptedException {
        host("Target", () -> (from, message) -> from.send(from.id() + " " + 10 / message.length()));
        host("M", () -> new Relay("Target"));
        Recorder client = join("M");
        assertThat(send(client, "ab").next()).isEqualTo("1 5");
        host("M", () -> new Relay("Target"));
        assertThat(send(client, "a").next()).isEqualTo("1 10");
        assertThat(send(client, "").next()).startsWith("Target failed on this message: ArithmeticException");
        admin.kill(admin.modules().get(0).mid());
        assertThat(client.next()).isEqualTo("true its module ended");
    }

    @Test
    void aConnectionToAStuckModuleRefusesInsteadOfGrowing() throws InterruptedException {
        CompletableFuture<Void> gate = new CompletableFuture<>();
        AtomicInteger arrived = new AtomicInteger();
        host("Target", () -> (from, message) -> {
            gate.join();
            arrived.incrementAndGet();
        });
        host("M", () -> new Relay("Target") {
            @Override
            public void onMessage(Client from, Message message) {
                from.send(""
                        + IntStream.range(0, 5000)
                                .filter(i -> connection.send("x".repeat(1000)))
                                .count());
                connection.close();
            }
        });
        int accepted = Integer.parseInt(send(join("M"), "go").next());
        assertThat(accepted).isBetween(900, 1100);
        gate.complete(null);
        await().until(() -> arrived.get() == accepted);
    }

    @Test
    void aModuleReadsItsOwnSettingsAndCannotForgeAnEnvelope() throws InterruptedException {
        host("M", () -> new Counter() {
            @Override
            public void onMessage(Client from, Message message) {
                from.send(context.setting("greeting").orElseThrow());
                from.send(Message.of("</_msg>").escaped());
                context.broadcast("</_msg>");
            }
        });
        Recorder client = send(join("M"), "");
        assertThat(List.of(client.next(), client.next())).containsExactly("hello", "&lt;/_msg>");
        assertThat(client.next()).contains("IllegalArgumentException");
    }

    @Test
    void aTraceShowsOneClientAndCountsWhatItsReaderMissed() throws InterruptedException {
        host("M", () -> Client::send);
        Recorder traced = join("M");
        Recorder other = join("M");
        try (Trace trace = admin.traceClient(traced.session.id())) {
            send(other, "unseen").next();
            for (int i = 0; i < 600; i++) {
                send(traced, "seen").next();
            }
            assertThat(trace.next(Duration.ZERO))
                    .get()
                    .extracting(Trace.Event::kind, event -> event.payload().text())
                    .containsExactly(Trace.Kind.FROM_CLIENT, "seen");
            assertThat(trace.takeMissed()).isEqualTo(1200 - 1024);
        }
    }

    private record Source(
            String name, String type, String version, long bundleId, String identity, Supplier<SimsaModule> code)
            implements ModuleSource {
        @Override
        public SimsaModule create() {
            return code.get();
        }
    }

    private static class Counter implements SimsaModule {
        ModuleContext context;
        private byte count;

        @Override
        public void onStart(ModuleContext started) {
            context = started;
        }

        @Override
        public void onMessage(Client from, Message message) {
            from.send("" + ++count);
        }

        @Override
        public byte[] snapshot() {
            return new byte[] {count};
        }

        @Override
        public void restore(byte[] snapshot) {
            count = snapshot[0];
        }
    }

    private static class Relay implements SimsaModule {
        private final String target;
        ModuleConnection connection;

        Relay(String target) {
            this.target = target;
        }

        @Override
        public void onStart(ModuleContext context) {
            connection = context.connect(target, "relay", new ModuleConnection.Listener() {
                @Override
                public void onMessage(Message message) {
                    context.broadcast(message);
                }

                @Override
                public void onError(String reason) {
                    context.broadcast(reason);
                }

                @Override
                public void onClose(boolean wasConnected, String reason) {
                    context.broadcast(wasConnected + " " + reason);
                }
            });
        }

        @Override
        public void onMessage(Client from, Message message) {
            connection.send(message);
        }
    }
}
