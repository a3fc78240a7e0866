package org.simsa.launcher.cli;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The words of a command line, taken from the front. */
public final class Arguments {
    private final Deque<String> words;

    public Arguments(List<String> words) {
        this.words = new ArrayDeque<>(words);
    }

    public boolean isEmpty() {
        return words.isEmpty();
    }

    /** Whether the next word starts with a dash. */
    public boolean atOption() {
        return !words.isEmpty() && words.getFirst().startsWith("-");
    }

    /** Takes the next word if it is this flag. */
    public boolean flag(String name) {
        return name.equals(words.peekFirst()) && words.remove(name);
    }

    public boolean helpFlag() {
        return flag("--help") || flag("-h");
    }

    /** Takes {@code NAME VALUE} or {@code NAME=VALUE} if that comes next. */
    public Optional<String> option(String name) {
        String next = words.isEmpty() ? "" : words.getFirst();
        if (!next.equals(name) && !next.startsWith(name + "=")) {
            return Optional.empty();
        }
        words.removeFirst();
        String value = next.equals(name) ? words.pollFirst() : next.substring(name.length() + 1);
        if (value == null || value.isEmpty() || value.startsWith("--")) {
            throw CommandFailure.usage(name + " needs a value.");
        }
        return Optional.of(value);
    }

    /** Hands the option's value over, and says whether it came next. */
    public boolean option(String name, Consumer<String> use) {
        Optional<String> value = option(name);
        value.ifPresent(use);
        return value.isPresent();
    }

    /** Notes the value of whichever of these options comes next, and says whether one did. */
    public boolean anyOption(List<String> names, Map<String, String> values) {
        return names.stream().anyMatch(name -> option(name, value -> values.put(name, value)));
    }

    /** Takes the next word, whatever it is. */
    public String next() {
        return words.removeFirst();
    }

    /** Takes all the words that are left. */
    public List<String> rest() {
        List<String> rest = List.copyOf(words);
        words.clear();
        return rest;
    }

    /** The failure for a next word that nothing wanted. */
    public CommandFailure unexpected(String command) {
        return CommandFailure.usage("'" + words.getFirst() + "' is not " + (atOption() ? "an option" : "a command")
                + " of " + command + ". Try '" + command + " --help'.");
    }
}
