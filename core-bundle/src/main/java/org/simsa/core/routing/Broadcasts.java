package org.simsa.core.routing;

import java.util.Arrays;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.routing.SharedMessages;

/**
 * Collects a module's broadcasts during one batch, so that each client is handed them all in one step.
 *
 * <p>Each client has a cursor into the collection. Before anything else happens to a client (a direct message, its
 * closing) it is caught up, which keeps the order in which the module sent.
 */
final class Broadcasts {
    /** Past this size the collection is handed out without waiting for the batch to end. */
    private static final int FULL_BYTES = 64 * 1024;

    private static final int FULL_COUNT = 4096;

    private final SharedMessages messages = new SharedMessages();
    private final ClientTable clientTable;
    private final RouterThread thread;
    private final Runnable endOfBatch = this::endOfBatch;
    private int[] skippedIds = new int[8];
    private boolean scheduled;
    private long delivered;

    Broadcasts(ClientTable clientTable, RouterThread thread) {
        this.clientTable = clientTable;
        this.thread = thread;
    }

    void add(int skippedId, byte[] bytes, int offset, int length) {
        int index = messages.count();
        if (index == skippedIds.length) {
            skippedIds = Arrays.copyOf(skippedIds, index * 2);
        }
        skippedIds[index] = skippedId;
        messages.add(bytes, offset, length);
        RoutedClient skipped = skippedId == ModuleSession.NOBODY ? null : clientTable.find(skippedId);
        if (skipped != null) {
            skipped.skipsABroadcast = true;
        }
        if (messages.offset(index + 1) >= FULL_BYTES || index + 1 == FULL_COUNT) {
            handOut();
        } else if (!scheduled) {
            scheduled = true;
            thread.execute(endOfBatch);
        }
    }

    /** Lets the client hear broadcasts from here on. */
    void admit(RoutedClient client) {
        if (!client.hearsBroadcasts) {
            client.hearsBroadcasts = true;
            client.broadcastCursor = messages.count();
        }
    }

    void catchUp(RoutedClient client) {
        int from = client.broadcastCursor;
        int to = messages.count();
        if (from == to || !client.hearsBroadcasts) {
            return;
        }
        client.broadcastCursor = to;
        if (client.skipsABroadcast) {
            for (int i = from; i < to; i++) {
                if (skippedIds[i] == client.id()) {
                    deliver(client, from, i);
                    from = i + 1;
                }
            }
        }
        deliver(client, from, to);
    }

    long delivered() {
        return delivered;
    }

    private void deliver(RoutedClient client, int from, int to) {
        if (from < to) {
            delivered += to - from;
            client.link().deliver(messages, from, to);
        }
    }

    private void endOfBatch() {
        scheduled = false;
        if (messages.count() > 0) {
            handOut();
        }
    }

    private void handOut() {
        for (int i = 0; i < clientTable.size(); i++) {
            RoutedClient client = clientTable.at(i);
            catchUp(client);
            client.broadcastCursor = 0;
            client.skipsABroadcast = false;
        }
        messages.clear();
    }
}
