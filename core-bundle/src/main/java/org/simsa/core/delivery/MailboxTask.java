package org.simsa.core.delivery;

/** One piece of work in a mailbox. It is run by whichever version is serving when its turn comes. */
public interface MailboxTask {
    /** Roughly what a queued task costs beyond its payload, so that empty messages count too. */
    int OVERHEAD = 64;

    void run(VersionLink version);

    default int cost() {
        return OVERHEAD;
    }

    /** Running it threw; tells whoever is waiting for its result. */
    default void failed(String reason) {}
}
