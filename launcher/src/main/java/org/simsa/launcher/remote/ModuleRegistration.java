package org.simsa.launcher.remote;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.simsa.spi.DisconnectReason;

/** Keeps one module registered with a server: anew if its session is lost or the server restarts. */
final class ModuleRegistration {
    private static final long RETRY_MILLIS = 1000;

    /** The endings that nobody meant for this module. */
    private static final Set<String> MISHAPS = Set.of(
            ResumingConnection.EXPIRED,
            DisconnectReason.SHUTDOWN.label(),
            DisconnectReason.CLUSTER_SPLIT.label(),
            DisconnectReason.OUT_OF_MEMORY.label(),
            DisconnectReason.SLOW_READER.label());

    private final Consumer<String> out;
    private final RemoteServer server;
    private final String name;
    private final String type;
    private final boolean hasRooms;
    private final String secret;
    private final IntConsumer onRegistered;
    private ResumingConnection wire;

    /** Registers for the first time, or throws {@link CommandFailure}. */
    ModuleRegistration(
            RemoteServer server, ModuleCode code, String secret, Consumer<String> out, IntConsumer onRegistered) {
        this.server = server;
        this.name = code.name();
        this.type = code.type();
        this.hasRooms = code.hasRooms();
        this.secret = secret;
        this.out = out;
        this.onRegistered = onRegistered;
        try {
            wire = register();
        } catch (IOException e) {
            throw server.failure(e);
        }
    }

    /** Returns when the server has ended the module on purpose, or the program is stopping. */
    void serve(Runner runner, BooleanSupplier stopping) throws InterruptedException {
        runner.serve(wire);
        while (MISHAPS.contains(wire.endReason()) && !stopping.getAsBoolean()) {
            out.accept("The session with the server is over (" + wire.endReason()
                    + "), and its clients have left. Connecting anew...");
            wire = registerWhenPossible();
            runner.serve(wire);
        }
    }

    private ResumingConnection registerWhenPossible() throws InterruptedException {
        String told = "";
        while (true) {
            Thread.sleep(RETRY_MILLIS);
            try {
                return register();
            } catch (IOException e) {
                String problem = requireNonNull(server.failure(e).getMessage());
                if (!problem.equals(told)) {
                    out.accept(problem + " Still trying.");
                }
                told = problem;
            }
        }
    }

    private ResumingConnection register() throws IOException {

        ResumingConnection session = server.connect(
                RemoteServer.MODULE_PORT,
                "<NAME>" + name + "</NAME><MTYPE>" + type + "</MTYPE><EVENTS>1</EVENTS><SECRET>" + secret + "</SECRET>"
                        + (hasRooms ? "<PLACES>1</PLACES>" : ""));
        session.onAway(away -> out.accept(away ? "Reconnecting..." : "Connected again; nothing was lost."));
        onRegistered.accept(session.conack().number("MID"));
        return session;
    }
}
