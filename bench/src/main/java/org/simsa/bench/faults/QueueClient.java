package org.simsa.bench.faults;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;

/** Sends to a work queue of MQServer, one message at a time. */
final class QueueClient extends SteadyWriter {
    static final String USER = "checker";

    private static final String QUEUE = "faults";
    private static final int BATCH = 100;

    QueueClient(String name, ServerProcess node) {
        super(name, node);
    }

    @Override
    void converse() throws IOException {
        try (MqPeer peer = MqPeer.loggedIn(node, USER)) {
            ask(peer, "CREATEQUEUE", 0, QUEUE + " TYPE=WORK DEPTH=1000000");
            ask(peer, "JOINQUEUE", 0, QUEUE + " DEAF");
            while (!isClosed()) {
                String token = nextToken();
                long sentAt = System.nanoTime();
                store(peer, token);
                acknowledged(token, sentAt, "");
                LockSupport.parkNanos(PACE.toNanos());
            }
        }
    }

    private static void store(MqPeer peer, String token) throws IOException {
        String answer = ask(peer, "SENDTOQUEUE", 1, QUEUE + " " + MqPeer.encode(token));
        if (!answer.startsWith("ACK STORED")) {
            throw new IOException(answer);
        }
    }

    /** Passes over what the server says unasked. */
    private static String ask(MqPeer peer, String type, int flags, String data) throws IOException {
        long mid = peer.send(type, flags, data);
        MqPeer.Reply reply = peer.read();
        while (reply.mid() != mid || reply.type().equals("MSGFROMQUEUE")) {
            reply = peer.read();
        }
        return reply.toString();
    }

    /** Takes all that is in the queue now, in order. Nothing is acknowledged before all has come. */
    static List<String> consume(ServerProcess node) throws IOException {
        try (MqPeer peer = MqPeer.loggedIn(node, USER)) {
            String end = "end" + System.nanoTime() + ".1";
            ask(peer, "JOINQUEUE", 0, QUEUE);
            store(peer, end);
            List<MqPeer.Reply> messages = new ArrayList<>();
            while (messages.isEmpty()
                    || !messages.get(messages.size() - 1).payload().equals(end)) {
                if (messages.size() % BATCH == 0) {
                    peer.send("GETFROMQUEUE", 0, QUEUE + " " + BATCH);
                }
                MqPeer.Reply reply = peer.read();
                if (!reply.type().equals("MSGFROMQUEUE")) {
                    throw new IOException("The consumer got " + reply);
                }
                messages.add(reply);
            }
            for (MqPeer.Reply message : messages) {
                peer.acknowledge(message);
            }
            // Once this is stored, so are the acknowledgements, and any of those messages that comes again is a double.
            store(peer, "after" + end);
            return messages.stream().map(MqPeer.Reply::payload).toList();
        }
    }
}
