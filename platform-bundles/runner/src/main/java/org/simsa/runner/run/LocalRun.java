package org.simsa.runner.run;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.Carrier;
import org.simsa.client.ConnectRefused;
import org.simsa.client.Endpoint;
import org.simsa.client.Frame;
import org.simsa.client.ResumingConnection;
import org.simsa.core.storage.MemoryValues;
import org.simsa.runner.code.ModuleCode;
import org.simsa.runner.host.CarriedHost;
import org.simsa.runner.host.ServerEnd;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.settings.Settings;

/** Runs one module on its author's machine, for the clients of a server that may be elsewhere. */
public final class LocalRun implements ServerEnd.News {
    private static final long RETRY_MILLIS = 1000;
    private static final int GOODBYE_SECONDS = 10;

    /** As much as the server takes in one frame. */
    private static final int CHUNK_BYTES = 768;

    /** The endings that nobody meant for this module. */
    private static final Set<String> MISHAPS = Set.of(
            ResumingConnection.EXPIRED,
            DisconnectReason.SHUTDOWN.label(),
            DisconnectReason.CLUSTER_SPLIT.label(),
            DisconnectReason.OUT_OF_MEMORY.label(),
            DisconnectReason.SLOW_READER.label());

    /** Tells the author what happens. Its methods are called from any thread. */
    public interface Screen {
        void say(String sentence);

        void listed(String listedName, int mid);

        /** A sentence about why the server cannot be reached. */
        String explain(IOException failure);
    }

    private final CarriedHost host;
    private final Endpoint server;
    private final String secret;
    private final Screen screen;
    private volatile @Nullable ResumingConnection wire;
    private volatile boolean leaving;
    private @Nullable Carrier carrier;
    private @Nullable ModuleCode running;

    public LocalRun(Endpoint server, String secret, Settings settings, Screen screen) {
        this.server = server;
        this.secret = secret;
        this.screen = screen;
        host = new CarriedHost(
                settings, new MemoryValues(), module -> "To go on without that state, restart 'simsa run'.", this);
    }

    /** Begins a session with the server. Call {@link #serve} next, on a thread of its own. */
    public void connect() throws IOException {
        ResumingConnection session;
        try {
            session = server.connect("simsa run", "<HOST>1</HOST><SECRET>" + secret + "</SECRET>", "");
        } catch (ConnectRefused refusal) {
            throw String.valueOf(refusal.getMessage()).contains("&lt;HOST&gt;")
                    ? new IOException("the server is of an earlier release; use that release's 'simsa run'")
                    : refusal;
        }
        session.onAway(away -> screen.say(away ? "Reconnecting..." : "Connected again; nothing was lost."));
        wire = session;
        carrier = host.attach(new Carrier.Transport() {
            @Override
            public void write(byte[] batch, Runnable written) {
                // While the server does not read, this holds the module back.
                for (int from = 0; from < batch.length; from += CHUNK_BYTES) {
                    byte[] chunk = Arrays.copyOfRange(batch, from, Math.min(batch.length, from + CHUNK_BYTES));
                    session.send("<_MSG>", Base64.getEncoder().encode(chunk), "</_MSG>");
                }
                session.flush();
                host.thread().execute(written);
            }

            @Override
            public void fail(String reason) {
                screen.say(Printable.of("The server " + reason + "."));
                session.quit();
            }
        });
    }

    /** Returns when the server has ended the module on purpose, or after {@link #stop}. */
    public void serve() throws InterruptedException {
        while (true) {
            ResumingConnection session = requireNonNull(wire);
            read(session, requireNonNull(carrier));
            host.detach();
            if (leaving || !MISHAPS.contains(session.endReason())) {
                return;
            }
            screen.say("The session with the server is over (" + session.endReason()
                    + "), and its clients have left. Connecting anew...");
            connectWhenPossible();
        }
    }

    private void read(ResumingConnection session, Carrier to) {
        for (Optional<Frame> frame = session.read(); frame.isPresent(); frame = session.read()) {
            if (frame.get().tag().equals("_MSG")) {
                byte[] bytes = Base64.getDecoder().decode(frame.get().payload());
                CompletableFuture.runAsync(() -> to.receive(bytes, 0, bytes.length), host.thread())
                        .join();
            } else {
                screen.say(Printable.of("The server says: " + frame.get().reason() + "."));
            }
        }
    }

    private void connectWhenPossible() throws InterruptedException {
        for (String told = ""; ; ) {
            Thread.sleep(RETRY_MILLIS);
            try {
                connect();
                return;
            } catch (IOException e) {
                String problem = screen.explain(e);
                if (!problem.equals(told)) {
                    screen.say(problem + " Still trying.");
                }
                told = problem;
            }
        }
    }

    /** Starts the module, or swaps it for a new version. If that fails, the log says why. */
    public synchronized boolean start(ModuleCode code) {
        try {
            host.start(
                    code, Stream.ofNullable(running).map(ModuleCode::bundleId).toList(), StatePolicy.KEEP_UNLESS_STUCK);
        } catch (AdminException logged) {
            return false;
        }
        Optional.ofNullable(running).ifPresent(host::remove);
        running = code;
        return true;
    }

    @Override
    public void listed(String listedName, int mid) {
        screen.listed(listedName, mid);
    }

    @Override
    public void killed() {
        leaving = true;
        requireNonNull(wire).quit();
    }

    /** Stops the module, and passes its last words on. */
    public void stop() {
        leaving = true;
        host.hosting()
                .stopAll()
                .thenRunAsync(() -> Optional.ofNullable(wire).ifPresent(ResumingConnection::quit), host.thread())
                .orTimeout(GOODBYE_SECONDS, TimeUnit.SECONDS)
                .exceptionally(late -> null)
                .join();
    }
}
