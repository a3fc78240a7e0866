package org.simsa.modules.mq.protocol;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.simsa.modules.mq.delivery.BoxReader;
import org.simsa.modules.mq.delivery.MessageBox;
import org.simsa.modules.mq.delivery.MessageBoxes;
import org.simsa.modules.mq.delivery.MessageDelivery;
import org.simsa.modules.mq.wire.BinaryCoding;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.Packet;

/** Handles SENDTOQUEUE, GETFROMQUEUE and SENDTOCLNT, after checking rights and limits. */
record MessageRequests(MessageDelivery delivery, Queues queues, MqLogins logins, MqModuleCalls calls, MqLimits limits) {
    private static final int MAX_REQUESTED = 10_000;

    /** A broadcast's copies are written in one transaction, which all other requests wait for. */
    private static final long MAX_COPIED = Runtime.getRuntime().maxMemory();

    void sendToQueue(MqSession session, Packet packet) {
        Packet.Content content = packet.content(1);
        String name = content.words().get(0);
        QueueOptions options = queues.joined(session, name).options();
        if (!options.allows(options.send(), session.user)) {
            throw ErrorId.EDENIED.because("You may not send to " + name + ".");
        }
        byte[] body = bodyOf(session, content);
        if (body.length > options.size()) {
            throw ErrorId.ETOOBIG.because(name + " takes messages of up to " + options.size() + " bytes.");
        }
        List<String> keys = options.work()
                ? List.of(MessageBoxes.queueKey(name))
                : queues.membersOf(name).stream()
                        .flatMap(member -> Queues.readerOf(member, name).stream())
                        .map(reader -> reader.box.key)
                        .toList();
        if ((long) keys.size() * body.length > MAX_COPIED) {
            throw ErrorId.ELIMIT.because("The copies of a broadcast may have " + MAX_COPIED
                    + " bytes together with this heap (-Xmx in JAVA_OPTS).");
        }
        requireRoom(name, keys, body, options.depth(), options.bytes());
        delivery.accept(session.peer, packet, keys, 0, session.user, body);
    }

    void getFromQueue(MqSession session, Packet packet) {
        List<String> words = new ArrayList<>(Queues.wordsOf(packet, 3, "QUEUE [COUNT] [NOWAIT]"));
        String name = words.remove(0);
        boolean waits = !words.remove("NOWAIT");
        long count = QueueOptions.number("COUNT", words.isEmpty() ? "1" : String.join(" ", words), 1, MAX_REQUESTED);
        if (!queues.joined(session, name).options().work()) {
            throw ErrorId.ENOTWORK.because(name + " is a broadcast queue, whose messages come unasked.");
        }
        BoxReader reader = Queues.readerOf(session, name)
                .orElseThrow(() -> ErrorId.EDENIED.because("You are deaf in " + name + "."));
        count = waits ? count : Math.min(count, reader.box.unclaimed());
        if (count <= 0) {
            throw ErrorId.EEMPTY.because(name);
        }
        if (reader.credit() + count > MAX_REQUESTED) {
            throw ErrorId.ELIMIT.because("A member may wait for " + MAX_REQUESTED + " messages.");
        }
        delivery.request(reader, (int) count, waits ? OptionalLong.empty() : OptionalLong.of(packet.mid()));
        session.acknowledgeIfAsked(packet, "" + count);
    }

    void sendToClient(MqSession session, Packet packet) {
        Packet.Content content = packet.content(2);
        String target = content.words().get(0);
        int app = MqPresence.appId(content.words().get(1));
        byte[] body = bodyOf(session, content);
        Optional<String> user = calls.isOpen(session, target) ? Optional.empty() : logins.user(target);
        if (user.isEmpty()) {
            calls.send(session, packet, target, app, body);
            return;
        }
        List<String> keys = List.of(MessageBoxes.inboxKey(user.get()));
        requireRoom("The inbox of " + user.get(), keys, body, limits.inboxDepth(), limits.inboxBytes());
        delivery.accept(session.peer, packet, keys, app, session.user, body);
    }

    private byte[] bodyOf(MqSession session, Packet.Content content) {
        if (content.encoded().length > limits.encodedBytes()) {
            throw ErrorId.ETOOBIG.because("A payload may have " + limits.encodedBytes() + " bytes once it is encoded.");
        }
        // A SIMSA client can send a NUL, which no encoding holds and which might grow when it is encoded again.
        for (byte b : content.encoded()) {
            if (b == 0) {
                throw ErrorId.EPAYLOAD.because("An encoded payload holds no NUL.");
            }
        }
        return BinaryCoding.decode(content.encoded(), session.peer.client.usesEnvelopes());
    }

    private void requireRoom(String what, List<String> keys, byte[] body, long depth, long bytes) {
        for (String key : keys) {
            Optional<MessageBox> box = delivery.boxes.find(key);
            if (box.map(MessageBox::depth).orElse(0L) >= depth
                    || box.map(MessageBox::bytes).orElse(0L) + body.length > bytes) {
                throw ErrorId.EFULL.because(
                        what + " is full: it may hold " + depth + " messages and " + bytes + " bytes.");
            }
        }
        if (!delivery.boxes.haveRoom(keys.size(), body.length, limits.totalBytes())) {
            throw ErrorId.EFULL.because("The server is full: it may hold " + limits.totalBytes() + " bytes.");
        }
    }
}
