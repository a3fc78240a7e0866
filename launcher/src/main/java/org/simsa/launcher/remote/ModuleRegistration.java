package org.simsa.launcher.remote;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintStream;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.simsa.launcher.cli.DebuggedJvm;
import org.simsa.launcher.cli.Terminals;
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

    private final PrintStream out = Terminals.output();
    private final RemoteServer server;
    private final String name;
    private final String type;
    private final boolean hasRooms;
    private ResumingConnection wire;

    /** Registers for the first time, or throws {@link CommandFailure}. */
    ModuleRegistration(RemoteServer server, String name, String type, boolean hasRooms) {
        this.hasRooms = hasRooms;
        this.server = server;
        this.name = name;
        this.type = type;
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
            out.println("The session with the server is over (" + wire.endReason()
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
                    out.println(problem + " Still trying.");
                }
                told = problem;
            }
        }
    }

    private ResumingConnection register() throws IOException {
        String secret = System.getenv().getOrDefault("SIMSA_MODULE_SECRET", "");
        ResumingConnection session = server.connect(
                RemoteServer.MODULE_PORT,
                "<NAME>" + name + "</NAME><MTYPE>" + type + "</MTYPE><EVENTS>1</EVENTS><SECRET>" + secret + "</SECRET>"
                        + (hasRooms ? "<PLACES>1</PLACES>" : ""));
        session.onAway(away -> out.println(away ? "Reconnecting..." : "Connected again; nothing was lost."));
        out.println(Printable.of(
                name + " is module " + session.conack().field("MID") + " at " + server + ". Ctrl-C stops it."));
        DebuggedJvm.address().ifPresent(address -> Terminals.output().println("Debugger: attach to " + address));
        return session;
    }
}
