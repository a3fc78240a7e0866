package org.simsa.core.checks;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.spi.Printable;

/**
 * What came of one check, as plain data.
 *
 * @param line of its title
 * @param warnings such as what a recording cannot replay
 * @param moment present if the check was run only up to a line
 */
public record CheckResult(
        String file,
        int line,
        String title,
        Optional<Failure> failure,
        List<String> warnings,
        Duration took,
        Optional<Moment> moment) {
    /**
     * Each text is empty where it has nothing to say.
     *
     * @param text the line as it was typed
     * @param differences where a state or a reply differs, one place each
     * @param exception the module's, with its frames
     */
    public record Failure(
            int line,
            String text,
            String sentence,
            String expected,
            String came,
            List<String> differences,
            String exception) {}

    /**
     * A room after one event.
     *
     * @param fields such as {@code count = 3}
     * @param views by player, the state that each holds, as JSON
     */
    public record Moment(int line, List<String> fields, Map<String, String> views) {}

    public boolean passed() {
        return failure.isEmpty();
    }

    /** For people. */
    public List<String> describe() {
        List<String> lines = new ArrayList<>();

        lines.add((passed() ? "pass  " : "FAIL  ") + (title.isEmpty() ? file : title));
        failure.ifPresent(why -> {
            lines.add("  " + file + ":" + why.line() + ": " + why.sentence());
            addUnlessEmpty(lines, "line:     ", why.text());
            addUnlessEmpty(lines, "expected: ", why.expected());
            addUnlessEmpty(lines, "came:     ", why.came());
            why.differences().forEach(difference -> lines.add("    differs:  " + difference));
            why.exception().lines().forEach(line -> lines.add("    " + line.replace("\t", "  ")));
        });
        warnings.forEach(warning -> lines.add("  warning: " + warning));
        moment.ifPresent(shown -> {
            lines.add("  After " + file + ":" + shown.line());
            shown.fields().forEach(field -> lines.add("    " + field));
            shown.views().forEach((player, state) -> lines.add("    " + player + " sees " + state));
        });
        return lines.stream().map(Printable::of).toList();
    }

    private static void addUnlessEmpty(List<String> lines, String label, String text) {
        if (!text.isEmpty()) {
            lines.add("    " + label + text);
        }
    }
}
