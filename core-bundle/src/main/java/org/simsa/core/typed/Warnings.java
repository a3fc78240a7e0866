package org.simsa.core.typed;

/** Tells a module's author of something that goes on, but perhaps not as meant. Callable from any thread. */
public interface Warnings {
    /** Logs the sentence, unless one with that subject has been logged for this version. */
    void warnOnce(String subject, String sentence);
}
