package org.simsa.core.checkfile;

import java.util.List;
import java.util.Optional;

/**
 * One conversation with a module.
 *
 * @param file as it is to be shown
 * @param line of its title
 * @param flaw why it cannot be run, if it cannot
 */
public record Check(String file, int line, String title, List<CheckLine> lines, Optional<Flaw> flaw) {
    /** @param text the line as it was typed */
    public record Flaw(int line, String text, String sentence) {}

    /** Whether it is a recording, in which nothing happens that no line says. */
    public boolean isReplay() {
        return !lines.isEmpty() && lines.get(0).verb() == Verb.REPLAY;
    }
}
