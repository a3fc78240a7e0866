package org.simsa.launcher.server;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.simsa.launcher.admin.ConsoleConnection;
import org.simsa.launcher.admin.TerminalPrompt;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DebuggedJvm;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.Home;
import org.simsa.launcher.cli.HomeLock;
import org.simsa.launcher.cli.Terminals;

/** One run of the server, from the command line to the exit code. */
public final class Server {
    private static final Duration START_LIMIT = Duration.ofSeconds(90);
    private static final Duration STOP_LIMIT = Duration.ofSeconds(20);

    /** Storing a large state may take most of this. With the rest it stays under the 90 s that systemd allows. */
    private static final Duration SERVING_STOP_LIMIT = Duration.ofSeconds(60);

    private final Home home;
    private final EmbeddedFelix platform;
    private final PrintStream output = Terminals.output();
    private final ScreenLog screenLog = new ScreenLog();
    private final CompletableFuture<Boolean> stopRequested = new CompletableFuture<>();
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    private volatile @Nullable TerminalPrompt prompt;
    private volatile boolean exitCalled;

    private Server(Distribution distribution, ServerOptions options) {
        home = options.home();
        platform = new EmbeddedFelix(distribution, options);
    }

    public static int run(Arguments arguments) throws IOException, InterruptedException {
        ServerOptions options = ServerOptions.parse(arguments);
        Distribution distribution = Distribution.locate();
        options.home().create();
        HomeRights.check(options.home());
        HomeLock lock = new HomeLock(options.home());
        try (lock) {
            ShippedModules.install(distribution.jarsIn("modules"), options.home());
            return new Server(distribution, options).serve();
        }
    }

    private int serve() throws InterruptedException {
        // Before Gogo starts, since it wraps these three and puts its wrappers back if they are replaced.
        System.setOut(new RoutedOutput(() -> platform.moduleOutput(false), screenLog).printer());
        System.setErr(new RoutedOutput(() -> platform.moduleOutput(true), Terminals.errors()).printer());
        System.setIn(new ByteArrayInputStream(new byte[0]));
        Runtime.getRuntime().addShutdownHook(new Thread(this::onExit, "simsa-exit"));
        int status = 1;
        try {
            boolean asWanted = start() && stopRequested.join();
            status = stop() && asWanted && !exitCalled ? 0 : 1;
        } finally {
            exitCode.complete(status);
        }
        return status;
    }

    /** Runs on SIGTERM and Ctrl-C too. Halting makes an orderly stop exit with 0, as service managers expect. */
    private void onExit() {
        exitCalled = !exitCode.isDone() && platform.reportExitCall();
        if (exitCalled) {
            Terminals.complain("Code in the server called System.exit; the log names it.");
        }
        requestStop();
        long limit = SERVING_STOP_LIMIT.plus(STOP_LIMIT).plusSeconds(5).toSeconds();
        Runtime.getRuntime()
                .halt(exitCode.completeOnTimeout(1, limit, TimeUnit.SECONDS).join());
    }

    private void requestStop() {
        stopRequested.complete(true);
    }

    /** Returns false if the server cannot start, which has then been said. */
    private boolean start() throws InterruptedException {
        String message;
        try {
            Future<String> starting = inBackground("simsa-start", () -> platform.start(this::requestStop));
            // A signal ends the wait, though not the work, which an interrupt could leave half done.
            stopRequested.thenRun(() -> starting.cancel(false));
            // A breakpoint may hold a module's start.
            message = DebuggedJvm.address().isPresent()
                    ? starting.get()
                    : starting.get(START_LIMIT.toSeconds(), TimeUnit.SECONDS);
        } catch (CancellationException e) {
            return true;
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            Terminals.complain(Objects.requireNonNullElse(cause.getMessage(), cause));
            return false;
        } catch (TimeoutException e) {
            Terminals.complain("The server did not start within " + START_LIMIT.toSeconds() + " s; the log in "
                    + home.log() + " shows how far it came.");
            return false;
        }
        message += DebuggedJvm.address()
                .map(address ->
                        System.lineSeparator() + "  Debugger: attach to " + address + "; modules have no deadlines")
                .orElse("");
        boolean interactive = Terminals.isInteractive();
        // On a terminal the signal means that its window was closed, and stops the server.
        if (!interactive) {
            HangUpSignal.handle(platform::reopenLog);
        }
        screenLog.showOn(output::println);
        output.println(message + System.lineSeparator() + "  Console:  "
                + (interactive ? "type 'help' here; Ctrl-C stops the server" : "simsa admin" + home.asOption()));
        inBackground("simsa-framework-watch", () -> {
            platform.awaitStop();
            requestStop();
            return true;
        });
        if (interactive) {
            inBackground("simsa-prompt", this::prompt);
        }
        return true;
    }

    private boolean prompt() {
        try (ConsoleConnection connection = ConsoleConnection.open(home);
                TerminalPrompt terminal = new TerminalPrompt(home, connection)) {
            prompt = terminal;
            screenLog.showOn(terminal::print);
            switch (terminal.run(true)) {
                case INTERRUPTED -> requestStop();
                case LEFT -> terminal.print("The server goes on. Ctrl-C stops it; 'simsa admin' opens a console.");
                case SERVER_GONE -> {}
            }
        } catch (IOException | CommandFailure e) {
            output.println("There is no prompt here: " + e.getMessage());
        } finally {
            screenLog.showOn(output::println);
        }
        return true;
    }

    /** Returns whether the stop was orderly. */
    private boolean stop() throws InterruptedException {
        boolean orderly = stopStep(SERVING_STOP_LIMIT, platform::stopServing);
        orderly &= stopStep(STOP_LIMIT, platform::stop);

        TerminalPrompt terminal = prompt;
        if (terminal != null) {
            terminal.close();
        }
        return orderly;
    }

    private static boolean stopStep(Duration limit, AutoCloseable step) throws InterruptedException {
        Callable<Boolean> work = () -> {
            step.close();
            return true;
        };
        try {
            return inBackground("simsa-stop", work).get(limit.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            Terminals.complain("Stopping failed: " + Objects.requireNonNullElse(cause.getMessage(), cause));
        } catch (TimeoutException e) {
            Terminals.complain("A bundle did not stop within " + limit.toSeconds() + " s; exiting anyway.");
        }
        return false;
    }

    private static <T> Future<T> inBackground(String name, Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(task, name).start();
        return task;
    }
}
