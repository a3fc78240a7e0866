package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.simsa.core.checkfile.Check;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;
import org.simsa.spi.guard.ForeignFailure;

/** Takes one check through its lines. Used once. */
final class CheckRun {
    private static final int LONGEST_SHOWN = 2000;
    private static final int MOST_WARNINGS = 20;

    private final List<String> warnings = new CopyOnWriteArrayList<>();
    private final long began = System.nanoTime();
    private final Check check;
    private final List<CheckLine> lines;
    private final CheckState checkState;
    private final CheckTarget target;
    private final Expectations expectations;
    private final CheckRunner.Pause pause;
    private volatile int place;

    CheckRun(Check check, Function<CheckState, CheckTarget> targets, CheckRunner.Pause pause) {
        this.check = check;
        this.lines = check.lines();
        this.pause = pause;
        this.checkState = new CheckState(check.isReplay());
        this.target = targets.apply(checkState);
        this.expectations = new Expectations(checkState, target);
    }

    /** It changes with each line. Callable from any thread, as {@link #failed} is. */
    long progress() {
        return place + target.progress();
    }

    CheckResult run() {
        try {
            for (CheckLine line : lines) {
                if (line.verb() == Verb.WARNING) {
                    warnings.add(line.value(0));
                }
                target.problemWith(line).ifPresent(problem -> {
                    throw new CheckFailure(problem).at(line);
                });
            }
            return runLines();
        } catch (CheckFailure failure) {
            CheckResult result = failed(failure);
            return pause.stops() && checkState.action() != null && !checkState.hasFailed()
                    ? result(result.failure(), momentAfterFailure())
                    : result;
        }
    }

    private Optional<CheckResult.Moment> momentAfterFailure() {
        try {
            return Optional.of(moment());
        } catch (CheckFailure stuckOrEnded) {
            return Optional.empty();
        }
    }

    private CheckResult runLines() {
        for (int next = 0; next < lines.size(); next++) {
            CheckLine line = lines.get(next);
            Verb.Role role = line.verb().role();
            if (pause.stops() && line.number() > pause.line() && checkState.action() != null) {
                return result(Optional.empty(), Optional.of(moment()));
            }
            if (role == Verb.Role.ACTION || role == Verb.Role.SETUP) {
                expectations.endStep();
            }
            place = next;
            if (line.number() >= pause.line()
                    && (next == 0 || lines.get(next - 1).number() < pause.line())) {
                pause.before().run();
            }
            switch (role) {
                case ACTION -> act(line);
                case SETUP -> setUp(line);
                case EXPECTATION -> expectations.meet(line);
                case INPUT, NOTE -> {}
            }
            checkState.requireNoFailure();
        }
        if (pause.stops()) {
            return result(Optional.empty(), Optional.of(moment()));
        }
        finish();
        return result(Optional.empty(), Optional.empty());
    }

    private void setUp(CheckLine line) {
        if (line.verb() == Verb.EXPECT_EVERYTHING) {
            expectations.expectEverything();
        } else if (line.verb() != Verb.END) {
            target.perform(line, List.of());
        }
    }

    private void act(CheckLine line) {
        requireNoException();
        Verb verb = line.verb();
        if (verb.hasPlayer()) {
            CheckPlayer player = checkState.player(line.player());
            boolean comes = verb == Verb.JOINS || verb == Verb.WATCHES || verb == Verb.RETURNS;
            boolean sends = verb == Verb.SAYS || verb == Verb.SENDS;
            // After a restart, a module hears of the drops when the connections are long gone.
            boolean goes = verb == Verb.LEAVES || (verb == Verb.DROPS && check.isReplay());
            if (!comes && !goes && !player.isConnected()) {
                throw new CheckFailure(
                        player.name() + " is not connected: it has left, has dropped, or was refused or disconnected.");
            }
            if (comes || sends) {
                player.beginTurn(sends ? line.payload() : null);
            }
            if (verb == Verb.LEAVES || verb == Verb.DROPS) {
                player.goOfOwnAccord();
            }
        }
        checkState.begin(line);
        List<CheckLine> inputs = List.of();
        boolean expectsException = false;
        for (int i = place + 1; i < lines.size() && lines.get(i).verb().role() != Verb.Role.ACTION; i++) {
            expectsException |= lines.get(i).verb() == Verb.THROWS;
            if (lines.get(i).verb().role() == Verb.Role.INPUT) {
                inputs = inputs.isEmpty() ? new ArrayList<>() : inputs;
                inputs.add(lines.get(i));
            }
        }
        target.perform(line, inputs);
        checkState.requireNoFailure();
        afterAction(expectsException);
    }

    private void afterAction(boolean expectsException) {
        ForeignFailure thrown = checkState.exceptions.peek();
        boolean isRefusal = thrown != null
                && !expectsException
                && !checkState.refusals.isEmpty()
                && !checkState.isReplay()
                && !(thrown.thrown().orElse(null) instanceof OutOfMemoryError);
        if (isRefusal) { // The refusal is how the sender hears of it, and a line must expect that.
            checkState.exceptions.remove();
        }
        if (!expectsException) {
            requireNoException();
        }
        checkState.refusals.forEach((player, refusal) -> {
            if (player.inbox.contains(refusal) && !mayBeExpected(player)) {
                throw unexpected(player, refusal);
            }
        });
        checkState.refusals.clear();
        if (isRefusal && !requireNonNull(thrown).isDeliberate() && warnings.size() < MOST_WARNINGS) {
            warnings.add("At line " + lines.get(place).number() + ", the refusal is a crash: the module "
                    + thrown.predicate() + ".");
        }
    }

    private void requireNoException() {
        ForeignFailure thrown = checkState.exceptions.peek();
        if (thrown != null) {
            throw new CheckFailure("The module " + thrown.predicate() + ".")
                    .with(thrown.describe())
                    .at(checkState.action());
        }
    }

    private boolean mayBeExpected(CheckPlayer player) {
        boolean isLastTurn = true;
        for (CheckLine line : lines.subList(place + 1, lines.size())) {
            if (line.everyone()
                    != line.players().stream().map(checkState::player).anyMatch(player::equals)) {
                Verb verb = line.verb();
                if (verb == Verb.READS || verb == Verb.HEARS || (verb == Verb.IS_REFUSED && isLastTurn)) {
                    return true;
                }
                isLastTurn &= verb.role() != Verb.Role.ACTION || verb == Verb.LEAVES || verb == Verb.DROPS;
            }
        }
        return false;
    }

    private static CheckFailure unexpected(CheckPlayer player, CheckPlayer.Arrival refusal) {
        return new CheckFailure(
                        player.name() + " was refused, and no line expects that.",
                        "no refusal",
                        "a refusal: " + refusal.refusal(),
                        List.of())
                .at(refusal.cause());
    }

    private void finish() {
        target.awaitQuiet();
        for (CheckPlayer player : checkState.players()) {
            player.inbox.stream()
                    .filter(arrival -> arrival.refusal() != null)
                    .findFirst()
                    .ifPresent(refusal -> {
                        throw unexpected(player, refusal);
                    });
        }
        requireNoException();
        target.finish();
        checkState.requireNoFailure();
        requireNoException();
    }

    private CheckResult.Moment moment() {
        List<String> fields = target.showFields();
        Map<String, String> views = new LinkedHashMap<>();
        for (CheckPlayer player : checkState.players()) {
            while (player.applyNextUpdate()) {
                // The state is wanted, not the steps to it.
            }
            if (player.isConnected() && player.hasState) {
                views.put(player.name(), CheckText.json(player.state.tree()));
            }
        }
        return new CheckResult.Moment(
                Optional.ofNullable(checkState.action()).map(CheckLine::number).orElse(check.line()), fields, views);
    }

    CheckResult failed(CheckFailure failure) {
        CheckLine line = Objects.requireNonNullElse(failure.line, lines.get(place));
        return result(
                Optional.of(new CheckResult.Failure(
                        line.number(),
                        shortened(line.text()),
                        shortened(String.valueOf(failure.getMessage())),
                        shortened(failure.expected),
                        shortened(failure.came),
                        failure.differences,
                        failure.exception.isEmpty() ? checkState.explanation() : failure.exception)),
                Optional.empty());
    }

    private static String shortened(String text) {
        return text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text;
    }

    private CheckResult result(Optional<CheckResult.Failure> failure, Optional<CheckResult.Moment> moment) {
        return new CheckResult(
                check.file(),
                check.line(),
                check.title(),
                failure,
                List.copyOf(warnings),
                Duration.ofNanos(System.nanoTime() - began),
                moment);
    }

    void close() {
        target.close();
    }
}
