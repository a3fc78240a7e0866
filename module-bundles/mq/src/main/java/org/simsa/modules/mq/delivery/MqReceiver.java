package org.simsa.modules.mq.delivery;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.modules.mq.wire.BinaryCoding;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;

/** One connection, as far as sending to it and its unacknowledged messages go. */
public final class MqReceiver {
    private static final int MAX_HELD = 10_000;
    private static final long MAX_HELD_BYTES = 4 << 20;

    public final Client client;

    final Map<Long, BoxReader> held = new HashMap<>();
    final List<BoxReader> readers = new ArrayList<>();
    long heldBytes;

    private boolean dismissed;

    public MqReceiver(Client client) {
        this.client = client;
    }

    /** How many more messages it may be sent before it acknowledges some. */
    int room() {
        return dismissed || heldBytes >= MAX_HELD_BYTES ? 0 : MAX_HELD - held.size();
    }

    public void send(Packet packet) {
        if (!dismissed) {
            client.send(Message.of(packet.toBytes()));
        }
    }

    public void acknowledge(long mid, String text) {
        send(Packet.of(mid, PacketType.ACK, text));
    }

    /** Sends a message. False if {@code limit.payload} forbids it. */
    public boolean sendPayload(long mid, PacketType type, int flags, String words, byte[] body) {
        byte[] encoded = BinaryCoding.encode(body);
        if (client.usesEnvelopes() && Message.of(encoded).holdsEnvelopeTag()) {
            encoded = BinaryCoding.hideTags(encoded);
        }
        try {
            send(Packet.carrying(mid, type, flags, words, encoded));
            return true;
        } catch (IllegalArgumentException tooLarge) {
            return false;
        }
    }

    /** Says why, and closes the connection. What it holds is released when it has gone. */
    public void dismiss(ErrorId error, String why) {
        send(error.packet(Packet.NO_MID, why));
        dismissed = true;
        client.disconnect();
    }

    public boolean isDismissed() {
        return dismissed;
    }
}
