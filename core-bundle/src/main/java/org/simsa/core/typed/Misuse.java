package org.simsa.core.typed;

/** A module has called the API against one of its rules. The message names the rule, and no user's text. */
public final class Misuse extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public Misuse(String rule) {
        super(rule);
    }
}
