package org.simsa.core.checkfile;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.spi.Names;

/** Finds what a misspelt word was meant to be. */
final class NearestWords {
    private static final int LONGEST_COMPARED = 40;

    private NearestWords() {}

    /** A sentence about a line that has no verb. */
    static String forLine(String line, String afterName) {
        Verb nearest = Verb.JOINS;
        String typed = "";
        double best = Double.MAX_VALUE;
        for (Verb verb : Verb.values()) {
            String words =
                    firstWords(verb.hasPlayer() ? afterName : line, verb.words().split(" ", -1).length);
            double share = (double) distance(words, verb.words())
                    / Math.max(words.length(), verb.words().length());
            // People seldom type a recording's own lines.
            double score = share + (verb.scope() == Verb.Scope.REPLAY ? 0.2 : 0);
            if (score < best && !words.isEmpty()) {
                best = score;
                nearest = verb;
                typed = words;
            }
        }
        String name = firstWords(line, 1);
        if (name.endsWith(":")) {
            return "A message follows a name and '>', as in 'ann> hello'.";
        }
        return CheckText.quoted(typed) + " is no verb. The nearest is '" + nearest.words() + "'.";
    }

    private static String firstWords(String text, int count) {
        return Stream.of(text.substring(0, Math.min(text.length(), LONGEST_COMPARED))
                        .split("[\\s\\p{Z}]+", -1))
                .limit(count)
                .collect(Collectors.joining(" "));
    }

    static Optional<String> among(Collection<String> candidates, String word) {
        return candidates.stream().min(Comparator.comparingInt(candidate -> distance(firstWords(word, 1), candidate)));
    }

    /** How many letters must be added, removed, changed or swapped with their neighbour. */
    private static int distance(String typed, String meant) {
        String a = Names.fold(typed);
        String b = Names.fold(meant);
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int changed = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(changed, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }
}
