package org.simsa.launcher.remote;

import java.io.IOException;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.simsa.client.ResumingConnection;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;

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
    private final ServerAddress server;
    private final String name;
    private final String type;
    private final boolean hasRooms;
    private final String secret;
    private final IntConsumer onRegistered;
    private ResumingConnection wire;

    /** Registers for the first time, or throws {@link CommandFailure}. */
    ModuleRegistration(
            ServerAddress server, ModuleCode code, String secret, Consumer<String> out, IntConsumer onRegistered) {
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
            throw new CommandFailure(Printable.of(server.explain(e)));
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
                String problem = Printable.of(server.explain(e));
                if (!problem.equals(told)) {
                    out.accept(problem + " Still trying.");
                }
                told = problem;
            }
        }
    }

    private ResumingConnection register() throws IOException {

        ResumingConnection session = server.endpoint()
                .connect(
                        name,
                        "<MTYPE>" + type + "</MTYPE><EVENTS>1</EVENTS><SECRET>" + secret + "</SECRET>"
                                + (hasRooms ? "<PLACES>1</PLACES>" : ""),
                        "<ABSENCES>1</ABSENCES>");
        session.onAway(away -> out.accept(away ? "Reconnecting..." : "Connected again; nothing was lost."));
        onRegistered.accept(session.conack().number("MID"));
        return session;
    }
}
