package org.simsa.core.checkfile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;

/**
 * One line that says something.
 *
 * @param text as it was typed, without the spaces at its ends
 * @param players whom it is about; with {@code everyone}, whom it leaves out
 * @param values one for each of the verb's {@link Argument}s
 */
public record CheckLine(
        int number, String text, Verb verb, boolean everyone, List<String> players, List<@Nullable Object> values) {
    private static final List<Verb> OF_PLAYERS =
            Stream.of(Verb.values()).filter(Verb::hasPlayer).toList();
    private static final List<Verb> OTHERS =
            Stream.of(Verb.values()).filter(verb -> !verb.hasPlayer()).toList();
    private static final String NAME_ENDERS = ",<>";

    /** The value at this place, whose type the verb says. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <T> T value(int place) {
        return (T) requireNonNull(values.get(place));
    }

    public String player() {
        return players.get(0);
    }

    /** What a line with {@code >} or {@code sends} sends. */
    public Message payload() {
        return values.get(0) instanceof String payload ? Message.of(payload) : value(0);
    }

    /** @throws LineError if it is none */
    public static CheckLine parse(int number, String typed) {
        String text = CheckText.strip(typed);
        LineCursor line = new LineCursor(text);
        boolean everyone = line.take(CheckText.EVERYONE + " but") || takeEveryone(line);
        boolean hasNames = !everyone || verbAt(line, OF_PLAYERS, false) == null;
        List<String> players = hasNames ? namesAt(line) : List.of();
        int afterNames = line.place();
        Verb verb = verbAt(line, OF_PLAYERS, true);
        if (verb == null) {
            line.moveTo(0);
            verb = verbAt(line, OTHERS, true);
            players = List.of();
        }
        if (verb == null) {
            throw new LineError(NearestWords.forLine(text, text.substring(afterNames)));
        }
        if ((everyone || players.size() > 1) && verb.role() != Verb.Role.EXPECTATION) {
            throw new LineError("Only a line that expects something can be about several players.");
        }
        if (players.contains("")) {
            throw new LineError("A player's name is missing.");
        }
        return new CheckLine(number, text, verb, everyone, players, valuesAt(line, verb));
    }

    private static boolean takeEveryone(LineCursor line) {
        if (line.isAt("\"") || !line.word(NAME_ENDERS).equalsIgnoreCase(CheckText.EVERYONE)) {
            line.moveTo(0);
            return false;
        }
        return true;
    }

    private static List<String> namesAt(LineCursor line) {
        String first = line.word(NAME_ENDERS);
        if (!line.isAt(",")) {
            return List.of(first);
        }
        List<String> names = new ArrayList<>(List.of(first));
        while (line.take(",")) {
            names.add(line.word(NAME_ENDERS));
        }
        return names;
    }

    private static @Nullable Verb verbAt(LineCursor line, List<Verb> verbs, boolean take) {
        for (Verb verb : verbs) {
            if (take ? line.take(verb.words()) : line.isAt(verb.words())) {
                return verb;
            }
        }
        return null;
    }

    private static List<@Nullable Object> valuesAt(LineCursor line, Verb verb) {
        List<Argument> arguments = verb.arguments();
        // A long recording has a million of these lists.
        List<@Nullable Object> values = arguments.size() == 1
                ? Collections.singletonList(arguments.get(0).read(line))
                : arguments.stream()
                        .<@Nullable Object>map(argument -> argument.read(line))
                        .toList();
        if (!line.atEnd()) {
            throw new LineError(CheckText.quoted(line.rest()) + " is too much for '" + verb.words() + "'."
                    + (verb.arguments().contains(Argument.OPTIONS)
                            ? " Options follow the word 'with', and a room's name with a space needs quotes."
                            : ""));
        }
        return values;
    }
}
