package org.simsa.shell.gogo;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.GuardedCall;
import org.simsa.spi.guard.Stacks;

/** A deployed bundle's command. It runs on a thread of its own, so that the console goes on if it hangs. */
final class GuardedCommand implements Command {
    /** For {@code help} and {@code complete}, and for returning once it is cancelled. */
    private static final Duration ANSWER_TIME = Duration.ofSeconds(2);

    private final Command command;
    private final Help help;
    private final Supplier<Duration> silence;

    /** @param silence how long a run may go without printing */
    GuardedCommand(Command command, Supplier<Duration> silence) throws ForeignFailure {
        this.command = command;
        this.silence = silence;
        this.help = Guard.onOwnThread("the help of " + command.getClass().getName(), ANSWER_TIME, () -> {
            Help given = command.help();
            return new Help(
                    requireNonNull(given.name()), requireNonNull(given.arguments()), given.summary(), given.details());
        });
    }

    @Override
    public Help help() {
        return help;
    }

    @Override
    public void run(List<String> arguments, Console console) {
        WatchedConsole watched = new WatchedConsole(console);
        GuardedCall<Boolean> call = Guard.start("the command " + help.name(), () -> {
            command.run(arguments, watched);
            return true;
        });
        try {
            Deadline deadline = new Deadline(silence.get());
            while (!call.endsWithin(Deadline.STEP) && !deadline.hasPassed() && !isCancelled(console)) {
                deadline = watched.takeActivity() ? new Deadline(silence.get()) : deadline;
            }
            call.await(isCancelled(console) ? ANSWER_TIME : Duration.ZERO);
        } catch (ForeignFailure failure) {
            throw explain(failure, console);
        } finally {
            watched.close();
            call.giveUp();
        }
    }

    private static boolean isCancelled(Console console) {
        return console.isCancelled() || Thread.currentThread().isInterrupted();
    }

    private AdminException explain(ForeignFailure failure, Console console) {
        if (failure.thrown().orElse(failure) instanceof AdminException explained) {
            return explained;
        }
        if (isCancelled(console)) {
            return new AdminException("Cancelled.");
        }
        return new AdminException(
                failure.isLate()
                        ? help.name() + " has printed nothing for "
                                + silence.get().toMillis() + " ms (console.command-time); it is stuck"
                                + Stacks.place(failure.getStackTrace()) + "."
                        : failure + Stacks.place(failure.getStackTrace()));
    }

    @Override
    public List<String> complete(List<String> arguments) {
        try {
            return Guard.onOwnThread(
                    "the command " + help.name(), ANSWER_TIME, () -> List.copyOf(command.complete(arguments)));
        } catch (ForeignFailure failure) {
            return List.of();
        }
    }
}
