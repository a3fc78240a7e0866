package org.simsa.core.checks;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.JsonDifferences;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.StateCopy;
import org.simsa.core.checkfile.Verb;
import org.simsa.spi.guard.ForeignFailure;

/** Compares what has come with the lines that expect something. Each method throws a {@link CheckFailure} if that differs. */
final class Expectations {
    private static final String NOTHING = "nothing";

    private final CheckState checkState;
    private final CheckTarget target;
    private boolean everything;

    Expectations(CheckState checkState, CheckTarget target) {
        this.checkState = checkState;
        this.target = target;
    }

    /** From now on, whatever comes that no line expects is a failure. */
    void expectEverything() {
        everything = true;
    }

    void meet(CheckLine line) {
        switch (line.verb()) {
            case THROWS -> exception(line.value(0));
            case MODULE -> effect(line.value(0));
            case STORE_HAS -> stored(line.value(0), line.value(1));
            case SHARED -> shared(line.value(0));
            default -> playersOf(line).forEach(player -> meet(line, player));
        }
    }

    private List<CheckPlayer> playersOf(CheckLine line) {
        if (!line.everyone() && line.players().size() == 1) {
            return List.of(checkState.player(line.player()));
        }
        List<CheckPlayer> named =
                line.players().stream().map(checkState::player).toList();
        List<CheckPlayer> meant = !line.everyone()
                ? named
                : checkState.players().stream()
                        .filter(player -> player.isConnected() && !named.contains(player))
                        .toList();
        if (meant.isEmpty()) {
            throw new CheckFailure("Nobody is connected of whom this could be true.");
        }
        return meant;
    }

    private void meet(CheckLine line, CheckPlayer player) {
        switch (line.verb()) {
            case READS -> next(player, line.value(0), payload -> matches(line.value(0), payload));
            case HEARS ->
                next(
                        player,
                        CheckText.bytes(line.value(0)),
                        payload -> payload.message().equals(line.value(0)));
            case HEARS_NOTHING -> nothing(player);
            case GETS -> reply(player, line.values().get(0));
            case IS_REFUSED -> refusal(player, line.value(0));
            case IS_DISCONNECTED -> {
                if (player.wentItself()) {
                    throw new CheckFailure(
                            player.name() + " has left or dropped, and was not disconnected by the module.");
                }
                if (!target.await(() -> !player.isConnected())) {
                    throw new CheckFailure(player.name() + " is still connected.");
                }
            }
            default -> state(player, line);
        }
    }

    /** JSON may differ in its spaces, and in the order of its members. */
    private static boolean matches(String pattern, Payload payload) {
        if (pattern.equals(payload.text()) || matches(pattern, CheckText.strip(payload.text()), true)) {
            return true;
        }
        Map<?, ?> members = new Payload(Message.of(pattern)).members();
        return !members.isEmpty() && JsonDifferences.areEqual(members, payload.members());
    }

    /** @param whole false if the text may go on before and after the pattern */
    private static boolean matches(String pattern, String text, boolean whole) {
        String[] parts = pattern.split("\\.\\.\\.", -1);
        int place = 0;
        for (int i = 0; i < parts.length; i++) {
            boolean last = whole && i == parts.length - 1;
            int found = last ? text.length() - parts[i].length() : text.indexOf(parts[i], place);
            if (found < place || !text.startsWith(parts[i], found) || (whole && i == 0 && found != 0)) {
                return false;
            }
            place = found + parts[i].length();
        }
        return true;
    }

    private void next(CheckPlayer player, String expected, Predicate<Payload> wanted) {
        target.await(() -> player.inbox.stream().anyMatch(arrival -> fits(arrival, wanted) || !mayPassOver(arrival)));
        String came = NOTHING;
        for (Iterator<CheckPlayer.Arrival> unread = player.inbox.iterator(); unread.hasNext(); ) {
            CheckPlayer.Arrival arrival = unread.next();
            player.remove(unread, arrival);
            if (fits(arrival, wanted)) {
                return;
            }
            came = arrival.text().isEmpty() ? "an empty payload" : arrival.text();
            if (!mayPassOver(arrival)) {
                break;
            }
        }
        throw new CheckFailure(
                came.equals(NOTHING)
                        ? player.name() + " was sent nothing."
                        : player.name() + " was sent something else.",
                expected,
                came,
                List.of());
    }

    private static boolean fits(CheckPlayer.Arrival arrival, Predicate<Payload> wanted) {
        return arrival.payload() != null && wanted.test(arrival.payload());
    }

    /** Nobody has to look at a reply. In a recording that was cut down, earlier steps' lines may be gone too. */
    @SuppressWarnings("ReferenceEquality")
    private boolean mayPassOver(CheckPlayer.Arrival arrival) {
        return !everything
                && arrival.refusal() == null
                && (requireNonNull(arrival.payload()).kind() == Payload.Kind.REPLY
                        || (checkState.isReplay() && arrival.cause() != checkState.action()));
    }

    private void nothing(CheckPlayer player) {
        target.awaitQuiet();
        player.inbox.stream()
                .filter(arrival -> !mayPassOver(arrival))
                .findFirst()
                .ifPresent(arrival -> {
                    throw new CheckFailure(player.name() + " was sent something.", NOTHING, arrival.text(), List.of());
                });
    }

    private void reply(CheckPlayer player, @Nullable Object expected) {
        if (!player.hasSent()) {
            throw new CheckFailure(player.name() + " has sent no message that could get a reply.");
        }
        target.await(player::hasAnswer);
        CheckPlayer.Arrival answer = player.takeAnswer()
                .orElseThrow(() -> new CheckFailure(
                        player.name() + " got no reply. A method may return nothing, or work that has not ended.",
                        CheckText.json(expected),
                        player.inbox.isEmpty()
                                ? NOTHING
                                : player.inbox.getLast().text(),
                        List.of()));
        if (answer.refusal() != null) {
            throw new CheckFailure(
                    player.name() + " was refused.",
                    CheckText.json(expected),
                    "a refusal: " + answer.refusal(),
                    List.of());
        }
        Object data = requireNonNull(answer.payload()).data();
        requireSame(player.name() + " got another reply.", expected, data, everything);
    }

    private static void requireSame(String sentence, @Nullable Object expected, @Nullable Object came, boolean exact) {
        List<String> differences = JsonDifferences.between(expected, came, exact);
        if (!differences.isEmpty()) {
            boolean hasParts = came instanceof Map<?, ?> || came instanceof List<?>;
            throw new CheckFailure(
                    sentence, CheckText.json(expected), CheckText.json(came), hasParts ? differences : List.of());
        }
    }

    private void refusal(CheckPlayer player, String text) {
        String expected = text.isEmpty() ? "a refusal" : "a refusal with: " + text;
        target.await(player::hasAnswer);
        Optional<CheckPlayer.Arrival> answer = player.takeAnswer();
        String reason = answer.map(CheckPlayer.Arrival::refusal).orElse(null);
        if (reason == null) {
            throw new CheckFailure(
                    player.name() + " was not refused.",
                    expected,
                    answer.map(CheckPlayer.Arrival::text).orElse(player.hasSent() ? "no refusal" : "a place"),
                    List.of());
        }
        boolean isQuoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
        if (!matches(text, reason, false)
                && !(isQuoted && matches(text.substring(1, text.length() - 1), reason, false))) {
            throw new CheckFailure(
                    player.name() + " was refused for another reason.", expected, "a refusal: " + reason, List.of());
        }
    }

    private void state(CheckPlayer player, CheckLine line) {
        Object expected = line.value(0);
        boolean exact = line.verb() == Verb.SEES_EXACTLY;
        if (everything || line.verb() == Verb.SEES_PATCH) {
            expected = expectedState(player, line);
            exact = everything;
        }
        if (everything) {
            player.applyNextUpdate();
        } else {
            Object wanted = expected;
            boolean whole = exact;
            target.await(() -> hasReached(player, wanted, whole));
        }
        if (!player.hasState) {
            throw new CheckFailure(
                    player.name() + " has no state: "
                            + (player.isConnected() ? "it has been sent none." : "it is not connected."),
                    CheckText.json(expected),
                    NOTHING,
                    List.of());
        }
        requireSame(player.name() + " sees something else.", expected, player.state.tree(), exact);
    }

    private Object expectedState(CheckPlayer player, CheckLine line) {
        StateCopy expected = player.expectedState;
        if (!everything) {
            expected.replace(player.state.tree());
        }
        try {
            switch (line.verb()) {
                case SEES_EXACTLY -> expected.replace(line.value(0));
                case SEES_PATCH -> expected.patch(line.value(0));
                default -> expected.merge(line.value(0));
            }
        } catch (IllegalArgumentException misfit) {
            throw new CheckFailure("For " + player.name() + ", " + misfit.getMessage() + ".");
        }
        return expected.tree();
    }

    private static boolean hasReached(CheckPlayer player, Object expected, boolean exact) {
        // One at a time, since a recording has a line for each. But the state before them counts only if there is none.
        player.applyNextUpdate();
        while (!player.hasState
                || !JsonDifferences.between(expected, player.state.tree(), exact)
                        .isEmpty()) {
            if (!player.applyNextUpdate()) {
                return false;
            }
        }
        return true;
    }

    private void exception(String text) {
        ForeignFailure thrown = checkState.exceptions.poll();
        if (thrown == null || !matches(text, thrown.toString(), false)) {
            throw new CheckFailure(
                    thrown == null ? "The module threw nothing." : "The module threw something else.",
                    text.isEmpty() ? "an exception" : text,
                    thrown == null ? NOTHING : thrown.toString(),
                    List.of());
        }
    }

    private void effect(String expected) {
        String came = checkState.takeEffect();
        while (!everything && !checkState.effects.isEmpty() && !expected.equals(came)) {
            came = checkState.takeEffect();
        }
        if (!expected.equals(came)) {
            throw new CheckFailure(
                    came == null ? "The module did not do that." : "The module did something else.",
                    expected,
                    Objects.requireNonNullElse(came, NOTHING),
                    List.of());
        }
    }

    private void stored(String key, Optional<Message> expected) {
        if (!target.await(() -> target.stored(key).equals(expected))) {
            throw new CheckFailure(
                    "The store has something else under " + CheckText.quoted(key) + ".",
                    CheckText.value(expected),
                    CheckText.value(target.stored(key)),
                    List.of());
        }
    }

    private void shared(Map<?, ?> expected) {
        Map<?, ?> named = new LinkedHashMap<>(target.sharedFields());
        named.keySet().retainAll(expected.keySet());
        requireSame("The shared fields are different.", expected, named, true);
    }

    /** No more lines follow that belong to the last action. */
    void endStep() {
        for (CheckPlayer player : checkState.addressed) {
            if (everything && !player.inbox.isEmpty()) {
                throw unexpected(
                        player.name() + " was sent something",
                        player.inbox.getFirst().text(),
                        List.of());
            }
            boolean updated = false;
            while (player.applyNextUpdate()) {
                updated = true;
            }
            List<String> changes = everything && updated
                    ? JsonDifferences.between(player.expectedState.tree(), player.state.tree(), true)
                    : List.of();
            if (!changes.isEmpty()) {
                throw unexpected(player.name() + " sees a change", CheckText.json(player.state.tree()), changes);
            }
        }
        checkState.addressed.clear();
        for (String effect = checkState.takeEffect(); effect != null; effect = checkState.takeEffect()) {
            if (everything) {
                throw unexpected("The module did something", effect, List.of());
            }
        }
    }

    private CheckFailure unexpected(String what, String came, List<String> differences) {
        return new CheckFailure(what + " that no line expects.", "nothing more", came, differences)
                .at(checkState.action());
    }
}
