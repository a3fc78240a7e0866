package org.simsa.runner.student;

import static java.nio.channels.Channels.newInputStream;
import static java.nio.channels.Channels.newOutputStream;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.Pipes;
import org.simsa.carrier.PlainRouterThread;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.carrier.orders.HostReports;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.replay.RecordingSink;

/**
 * Plays the server to a {@link StudentHost} in the same JVM, with a module of our own. That loads the classes which a
 * student's JVM needs up to its first answer, so that the JVM can write them to an archive.
 */
public final class Rehearsal implements Carrier.Listener {
    private static final String NAME = "Rehearsal";
    private static final long LIMIT_SECONDS = 20;
    private static final int CLIENT = 1;

    private final Executor threads = Executors.newCachedThreadPool();
    private final Carrier carrier;
    private final CompletableFuture<Long> registered = new CompletableFuture<>();
    private final CompletableFuture<Boolean> answered = new CompletableFuture<>();

    private Rehearsal(Path distribution) throws IOException {
        Pipe toHost = Pipe.open();
        Pipe fromHost = Pipe.open();
        PlainRouterThread thread = new PlainRouterThread("rehearsal");
        carrier = new Carrier(
                thread, new Pipes(newOutputStream(toHost.sink()), threads, thread, fault -> {}), () -> 1 << 20);
        Object deaf = Proxy.newProxyInstance(
                HostReports.class.getClassLoader(),
                new Class<?>[] {HostReports.class},
                (proxy, method, values) -> null);
        carrier.orders().serve(HostReports.class, (HostReports) deaf, threads);
        threads.execute(() -> Pipes.pump(newInputStream(fromHost.source()), carrier));
        threads.execute(() ->
                StudentHost.serve(distribution, newInputStream(toHost.source()), newOutputStream(fromHost.sink())));
    }

    /** Throws if the module does not answer. It leaves threads behind, so the JVM must be halted. */
    public static void play(Path distribution) throws IOException {
        Rehearsal rehearsal = new Rehearsal(distribution);
        rehearsal.carrier.listen(rehearsal);
        rehearsal.run(distribution.resolve("lib/simsa-runner.jar"));
    }

    private void run(Path jar) {
        HostOrders host = carrier.orders().of(HostOrders.class, Rehearsal::await);
        HostOrders.Code code = new HostOrders.Code(RehearsalModule.class.getName(), List.of(jar.toString()), false);
        carrier.thread()
                .execute(() -> carrier.say(RelayOperation.RECORD_MODULES, 0)
                        .add(1)
                        .add(RecordingSink.EVERY_MODULE)
                        .add(1L << 20));
        host.configure(Map.of(), 1 << 20, 0);
        host.open(NAME, new HostOrders.StoreNames(NAME, NAME, NAME));
        host.start(NAME, code, StatePolicy.KEEP_UNLESS_STUCK);
        long module = await(registered);
        carrier.thread().execute(() -> joinAndSend(module));
        await(answered);
        // A swap stores the kept fields and reads them, as a start after a stop does.
        host.start(NAME, code, StatePolicy.KEEP_UNLESS_STUCK);
        host.stopAll();
    }

    private void joinAndSend(long module) {
        // In the order of RemoteClient: its id, name, address and transport, that it uses envelopes, and no room.
        BinaryFields client = carrier.say(RelayOperation.JOIN, module);
        client.add(CLIENT).add("player").add("").add("tcp").add(true);
        client.add("").add(false).add("");
        carrier.say(RelayOperation.MESSAGE, module).add(CLIENT).add("hello");
    }

    @Override
    public void hear(RelayOperation op, long module, ByteBuffer in) {
        if (op == RelayOperation.REGISTER) {
            carrier.say(RelayOperation.ACCEPTED, module).add(1).add(NAME);
            registered.complete(module);
        } else if (op == RelayOperation.SEND) {
            answered.complete(true);
        }
    }

    private static <T> T await(CompletableFuture<T> answer) {
        return answer.orTimeout(LIMIT_SECONDS, TimeUnit.SECONDS).join();
    }
}
