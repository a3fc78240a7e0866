package org.simsa.core.state.bytes;

import org.simsa.spi.Printable;

/** State cannot be carried faithfully. The message is one or more sentences, of which the first starts in lower case. */
public final class StateException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean temporary;

    public StateException(String sentence) {
        this(sentence, false);
    }

    /** @param temporary whether trying again later may succeed */
    public StateException(String sentence, boolean temporary) {
        super(Printable.of(sentence), null, false, false);
        this.temporary = temporary;
    }

    public boolean isTemporary() {
        return temporary;
    }

    public static StateException damaged() {
        return new StateException("the kept state is damaged.");
    }

    /** @param purpose follows "no room" */
    public static StateException noRoom(String purpose) {
        return noRoom(purpose, false);
    }

    public static StateException noRoom(String purpose, boolean temporary) {
        return new StateException(
                "the heap of " + (Runtime.getRuntime().maxMemory() >> 20) + " MiB (-Xmx) has no room " + purpose + ".",
                temporary);
    }
}
