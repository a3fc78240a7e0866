package org.simsa.core.delivery;

import java.util.ArrayDeque;
import java.util.Queue;

/** One sender's queue within a mailbox. */
final class SenderQueue {
    /** Guarded by the mailbox. */
    final Queue<Mailbox.Posted> tasks = new ArrayDeque<>(1);

    /** Written by the router thread alone. */
    long posted;

    /** Written under the mailbox's lock. */
    volatile long taken;

    /** For the router thread. */
    long queuedBytes() {
        return posted - taken;
    }
}
