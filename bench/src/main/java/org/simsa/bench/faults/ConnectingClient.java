package org.simsa.bench.faults;

import java.util.concurrent.locks.LockSupport;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Connects under a new name and leaves, again and again. That writes to the cluster's directory. */
final class ConnectingClient extends SteadyWriter {
    ConnectingClient(String name, ServerProcess node) {
        super(name, node);
    }

    @Override
    void converse() {
        String name = nextToken();
        long sentAt = System.nanoTime();
        try (WirePeer peer = node.openClientPort()) {
            peer.connect(name, node.mid("Ledger"));
            acknowledged(name, sentAt, "");
        }
        LockSupport.parkNanos(4 * PACE.toNanos());
    }
}
