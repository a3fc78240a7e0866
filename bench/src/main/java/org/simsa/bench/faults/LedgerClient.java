package org.simsa.bench.faults;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Writes to the store through the module Ledger. It does not wait for answers, since a crash may swallow a request. */
final class LedgerClient extends SteadyWriter {
    private static final int MOST_UNANSWERED = 10_000;

    private final Queue<History.Answer> seen = new ConcurrentLinkedQueue<>();
    private volatile String instance = "";

    LedgerClient(String name, ServerProcess node) {
        super(name, node);
    }

    @Override
    void converse() {
        Map<String, Long> sentAt = new HashMap<>();
        try (WirePeer peer = node.openClientPort()) {
            peer.connect(nextToken(), node.mid("Ledger"));
            while (!isClosed() && sentAt.size() < MOST_UNANSWERED) {
                String token = nextToken();
                sentAt.put(token, System.nanoTime());
                peer.sendMessage("add " + token);
                for (Optional<String> frame = peer.poll(PACE); frame.isPresent(); frame = peer.poll(PACE)) {
                    hear(WirePeer.field(frame.get(), "_MSG").split(" "), sentAt);
                }
            }
        }
    }

    private void hear(String[] words, Map<String, Long> sentAt) {
        long sent = requireNonNull(sentAt.get(words[1]));
        if (words[0].equals("seen")) {
            instance = words[2];
            seen.add(new History.Answer(words[1], sent, System.nanoTime(), words[2]));
        } else if (words[0].equals("stored")) {
            acknowledged(words[1], sent, words[2]);
        }
    }

    List<History.Answer> takeSeen() {
        return take(seen);
    }

    /** The number of the node whose instance answered last. */
    int host() {
        return Integer.parseInt(instance.substring(0, instance.indexOf('/')));
    }

    /** What the store holds under these keys. */
    static Map<String, String> read(ServerProcess node, List<String> keys) {
        try (WirePeer peer = node.openClientPort()) {
            peer.connect("reader" + System.nanoTime(), node.mid("Ledger"));
            Map<String, String> values = new HashMap<>();
            keys.forEach(key -> peer.sendMessage("get " + key));
            keys.forEach(key -> values.put(key, peer.readMessage()));
            return values;
        }
    }
}
