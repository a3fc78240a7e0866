package org.simsa.core.hosting;

/** One piece of work in a mailbox. It is opened by whichever version is serving when its turn comes. */
interface MailboxTask {
    /** Roughly what a queued letter costs beyond its payload, so that empty messages count too. */
    int OVERHEAD = 64;

    void open(ModuleInstance version);

    default int cost() {
        return OVERHEAD;
    }

    /** Opening it threw; tells whoever is waiting for its result. */
    default void failed(String reason) {}
}
