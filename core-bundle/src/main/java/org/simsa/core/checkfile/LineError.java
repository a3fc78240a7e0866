package org.simsa.core.checkfile;

/** A line cannot be read. The message is a sentence. */
public final class LineError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    LineError(String sentence) {
        super(sentence, null, false, false);
    }
}
