package org.simsa.launcher.remote;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.spi.Names;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One project in a student's JVM: a {@link Runner} and its registration, as under {@code simsa run}. */
final class PushedModule {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.run");
    private static final long GOODBYE_MILLIS = 5000;

    private final ServerAddress server;
    private final Runner runner;
    private ModuleCode code;
    private volatile @Nullable Thread session;
    private volatile boolean leaving;

    /** @throws CommandFailure if it does not start, or the server refuses it */
    PushedModule(ServerAddress server, Settings settings, String student, ModuleCode code, ParentValues values) {
        this.server = server;
        this.code = code;
        runner = new Runner(server, settings, code.name(), values);
        runner.setPrefix(student + ":");
        try {
            start(code);
            register();
        } catch (CommandFailure failure) {
            runner.stop();
            runner.close();
            throw failure;
        }
    }

    boolean hasNameOf(ModuleCode next) {
        return Names.fold(code.name()).equals(Names.fold(next.name()));
    }

    /** Its clients stay, unless the server must be told of another type or of rooms. */
    void swap(ModuleCode next) throws InterruptedException {
        boolean sameToServer = next.type().equals(code.type()) && next.hasRooms() == code.hasRooms();
        start(next);
        code = next;
        if (!sameToServer || !isConnected()) {
            leaving = true;
            runner.disconnect();
            requireNonNull(session).join(GOODBYE_MILLIS);
            register();
        }
    }

    private void start(ModuleCode version) {
        runner.start(version).ifPresent(problem -> {
            throw new CommandFailure(problem);
        });
    }

    private void register() {
        ModuleRegistration registration = new ModuleRegistration(server, code, "", LOG::warn, mid -> {});
        leaving = false;
        Thread serving = DaemonThreads.named("session").newThread(() -> {
            try {
                registration.serve(runner, () -> leaving);
            } catch (InterruptedException e) {
                LOG.debug("The session was given up", e);
            }
        });
        serving.start();
        session = serving;
    }

    private boolean isConnected() {
        Thread current = session;
        return current != null && current.isAlive();
    }

    /** A word, a line feed and a sentence; empty while all is well. */
    String trouble() {
        if (!leaving && !isConnected()) {
            return "disconnected\n";
        }
        return runner.status()
                .filter(status -> !status.problem().isEmpty())
                .map(status ->
                        (status.state() == ModuleStatus.State.STUCK ? "stuck\n" : "problem\n") + status.problem())
                .orElse("");
    }

    void stop() {
        leaving = true;
        runner.stop();
        try {
            requireNonNull(session).join(GOODBYE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        runner.close();
    }
}
