package org.simsa.core.recording;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.LineError;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.checkfile.StateCopy;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.typed.JsonText;

/**
 * Rewrites the lines of one recorded check for people. A recorder has no time to look into payloads, so replies and patches
 * become {@code gets}, {@code is refused} and {@code sees} here.
 */
final class ReadableLines {
    private static final String INDENT = "  ";
    private static final int MOST_SEPARATE_LINES = 8;

    /** A patch is shown as the members that it changes, unless those are much larger than itself and than this. */
    private static final int ALWAYS_SHOWN_BYTES = 400;

    private final List<String> lines = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Map<String, StateCopy> copies = new HashMap<>();
    private @Nullable CheckLine request;
    private String beginning = "";
    private Instant origin = Instant.EPOCH;
    private Instant time = Instant.EPOCH;
    private String how = "";

    void add(String text) {
        CheckLine line;
        try {
            line = CheckLine.parse(0, text.startsWith(CheckFiles.COMMENT) ? Verb.END.words() : text);
        } catch (LineError forged) {
            // Whoever runs the check is told of it.
            lines.add(text);
            return;
        }
        Verb verb = line.verb();
        noteBeginning(line);
        if (verb == Verb.WARNING) {
            warnings.add(text);
        } else if (verb == Verb.READS || verb == Verb.HEARS) {
            addPayload(line);
        } else if (verb.role() == Verb.Role.INPUT || verb.role() == Verb.Role.EXPECTATION) {
            lines.add(INDENT + text);
        } else {
            request = verb == Verb.SAYS || verb == Verb.SENDS ? line : null;
            lines.add(text);
        }
    }

    private void noteBeginning(CheckLine line) {
        switch (line.verb()) {
            case TIME -> {
                origin = line.value(0);
                time = origin;
            }
            case AT -> time = origin.plusNanos(line.<Long>value(0));
            case RESTORE -> how = ", after a swap or a restart";
            case CHECKPOINT -> how = ", from a checkpoint";
            default -> {}
        }
        if (beginning.isEmpty() && (line.verb() == Verb.START || line.verb() == Verb.CHECKPOINT)) {
            beginning = how + ", at " + time.truncatedTo(ChronoUnit.SECONDS);
        }
    }

    /** For the title. */
    String beginning() {
        return beginning;
    }

    /** The warnings follow the first line, where they are seen. */
    List<String> lines() {
        List<String> all = new ArrayList<>(lines);
        all.addAll(Math.min(1, all.size()), warnings);
        return all;
    }

    private void addPayload(CheckLine line) {
        Payload payload = new Payload(line.payload());
        if (line.everyone() || line.players().size() > MOST_SEPARATE_LINES) {
            String names = line.players().stream().map(CheckText::name).collect(Collectors.joining(", "));
            String subject = !line.everyone() ? names : CheckText.EVERYONE + (names.isEmpty() ? "" : " but " + names);
            if (payload.isUpdate()) {
                copies.clear();
            }
            lines.add(INDENT + subject + (payload.isUpdate() ? update(payload) : plain(payload)));
            return;
        }
        for (String player : line.players()) {
            lines.add(INDENT
                    + CheckText.name(player)
                    + (payload.isUpdate() ? update(player, payload) : answer(player, payload)));
        }
    }

    private static String plain(Payload payload) {
        return CheckText.payload(false, payload.message());
    }

    private String answer(String player, Payload payload) {
        CheckLine asked = request;
        if (asked == null
                || !asked.player().equals(player)
                || payload.kind() == Payload.Kind.OTHER
                || !payload.answers(new Payload(asked.payload()))) {
            return plain(payload);
        }
        request = null;
        if (payload.kind() == Payload.Kind.ERROR) {
            return " " + Verb.IS_REFUSED.words()
                    + CheckText.reason(String.valueOf(payload.members().get("message")));
        }
        return payload.members().containsKey("data")
                ? " " + Verb.GETS.words() + " " + CheckText.json(payload.data())
                : plain(payload);
    }

    private static String update(Payload update) {
        return " " + (update.kind() == Payload.Kind.STATE ? Verb.SEES_EXACTLY : Verb.SEES_PATCH).words() + " "
                + CheckText.json(update.data());
    }

    private String update(String player, Payload update) {
        StateCopy copy = update.kind() == Payload.Kind.STATE ? new StateCopy() : copies.get(player);
        try {
            if (copy != null) {
                copy.apply(update);
                copies.put(player, copy);
            }
        } catch (IllegalArgumentException misfit) {
            copies.remove(player);
            return update(update);
        }
        return Optional.ofNullable(copy)
                .filter(known -> update.kind() == Payload.Kind.PATCH)
                .flatMap(known -> changedMembers((List<?>) requireNonNull(update.data()), known.tree()))
                .filter(changed -> JsonText.roughBytesOf(changed)
                        < Math.max(ALWAYS_SHOWN_BYTES, 2L * update.text().length()))
                .map(changed -> " " + Verb.SEES.words() + " " + CheckText.json(changed))
                .orElseGet(() -> update(update));
    }

    /** Empty if the patch takes a member away, which {@code sees} cannot say. */
    private static Optional<Map<Object, @Nullable Object>> changedMembers(List<?> patch, Map<?, ?> after) {
        Map<Object, @Nullable Object> changed = new LinkedHashMap<>();
        for (Object operation : patch) {
            if (!copyChange((Map<?, ?>) requireNonNull(operation), after, changed)) {
                return Optional.empty();
            }
        }
        return Optional.of(changed);
    }

    @SuppressWarnings({"unchecked", "ReferenceEquality"})
    private static boolean copyChange(Map<?, ?> operation, Map<?, ?> after, Map<Object, @Nullable Object> changed) {
        List<String> steps = StateCopy.stepsOf(operation);
        Map<?, ?> from = after;
        Map<Object, @Nullable Object> to = changed;
        for (int i = 0; i < steps.size() && from.containsKey(steps.get(i)) && to != from; i++) {
            String name = steps.get(i);
            if (i == steps.size() - 1 || !(from.get(name) instanceof Map<?, ?> inner)) {
                to.put(name, from.get(name));
                return true;
            }
            from = inner;
            to = (Map<Object, @Nullable Object>)
                    requireNonNull(to.computeIfAbsent(name, first -> new LinkedHashMap<>()));
        }
        return to == from;
    }
}
