package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.simsa.core.checkfile.Check;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.settings.Settings;

/** Runs checks, one at a time. Whatever a module does fails at most the check that is running. */
public final class CheckRunner {
    /** The JDK has one default zone for a whole process. */
    private static final Object ZONE = new Object();

    /**
     * Where a check is to be held up.
     *
     * @param stops whether it ends after that line, with a {@link CheckResult.Moment}
     * @param before runs before that line
     */
    public record Pause(int line, boolean stops, Runnable before) {
        public static final Pause NONE = new Pause(Integer.MAX_VALUE, false, () -> {});

        public static Pause after(int line) {
            return new Pause(line, true, () -> {});
        }
    }

    private final CheckedClasses code;
    private final Map<String, String> settings;

    /** @param settings by their keys in the server's settings */
    public CheckRunner(CheckedClasses code, Map<String, String> settings) {
        this.code = code;
        this.settings = settings;
    }

    /** Runs the check on something other than a module's classes. */
    public static CheckResult runOn(Check check, Function<CheckState, CheckTarget> target) {
        if (check.flaw().isPresent()) {
            return flawed(check, check.flaw().get());
        }
        CheckRun run = new CheckRun(check, target, Pause.NONE);
        try {
            return run.run();
        } finally {
            run.close();
        }
    }

    private static CheckResult flawed(Check check, Check.Flaw flaw) {
        String text = flaw.text().substring(0, Math.min(flaw.text().length(), 200));
        return new CheckResult(
                check.file(),
                check.line(),
                check.title(),
                Optional.of(new CheckResult.Failure(flaw.line(), text, flaw.sentence(), "", "", List.of(), "")),
                List.of(),
                Duration.ZERO,
                Optional.empty());
    }

    public CheckResult run(Check check) {
        return run(check, Pause.NONE);
    }

    public CheckResult run(Check check, Pause pause) {
        if (check.flaw().isPresent()) {
            return flawed(check, check.flaw().get());
        }
        synchronized (ZONE) {
            TimeZone usual = TimeZone.getDefault();
            Object zone =
                    check.isReplay() ? check.lines().get(0).<Map<?, ?>>value(0).get("zone") : null;
            TimeZone.setDefault(TimeZone.getTimeZone(zone instanceof String name ? name : "UTC"));
            try {
                return runOnOwnThread(check, pause);
            } finally {
                TimeZone.setDefault(usual);
            }
        }
    }

    /** A replay runs the module on that thread, so it is watched from this one. */
    private CheckResult runOnOwnThread(Check check, Pause pause) {
        CheckRun run = new CheckRun(
                check,
                checkState -> check.isReplay()
                        ? new ReplayTarget(checkState, code)
                        : new HostTarget(checkState, code, settings),
                pause);
        CompletableFuture<CheckResult> result = new CompletableFuture<>();
        Thread thread = Daemons.named("check").newThread(() -> {
            try {
                result.complete(run.run());
            } catch (Throwable thrown) {
                result.completeExceptionally(thrown);
            }
        });
        thread.start();
        Duration limit = new Settings(settings).get(HostingSettings.CALLBACK_TIME);
        Duration patience = check.isReplay() ? Deadline.unlessDebugging(limit) : CheckFiles.MOST_WAITING;
        try {
            return new Deadline(patience, run::progress).await(result)
                    ? result.join()
                    : run.failed(CheckFailure.stuck(limit, thread.getStackTrace()));
        } catch (CompletionException broken) {
            run.close();
            ForeignFailure cause = ForeignFailure.of(requireNonNull(broken.getCause()));
            return run.failed(new CheckFailure("The check could not go on: " + cause + ".").with(cause.describe()));
        } finally {
            run.close();
            thread.interrupt();
        }
    }
}
