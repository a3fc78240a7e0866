package org.simsa.launcher.remote;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.simsa.spi.routing.RouterThread;

/** Writes the module's output to the server. One message for many clients becomes one packet. Router thread only. */
final class ServerWriter {
    private static final int MOST_IDS = 1000;

    private final ResumingConnection wire;
    private final RouterThread thread;
    private final Set<Integer> receivers = new LinkedHashSet<>();
    private byte[] payload = new byte[0];
    private boolean flushPlanned;

    ServerWriter(ResumingConnection wire, RouterThread thread) {
        this.wire = wire;
        this.thread = thread;
    }

    void send(int id, byte[] bytes, int offset, int length) {
        boolean same = Arrays.equals(payload, 0, payload.length, bytes, offset, offset + length);
        if (!same || receivers.contains(id) || receivers.size() == MOST_IDS) {
            endPacket();
            payload = Arrays.copyOfRange(bytes, offset, offset + length);
        }
        receivers.add(id);
        if (!flushPlanned) {
            flushPlanned = true;
            thread.execute(() -> {
                flushPlanned = false;
                endPacket();
                wire.flush();
            });
        }
    }

    void kick(int id) {
        endPacket();
        wire.sendCommand("<_KICK><ID>" + id + "</ID></_KICK>");
    }

    void quit() {
        endPacket();
        wire.quit();
    }

    /** Sends the gathered packet. While the server does not read, this holds the module back. */
    private void endPacket() {
        if (!receivers.isEmpty()) {
            String opening = receivers.stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(",", "<_PKT><TO>", "</TO><_MSG>"));
            wire.send(opening, payload, "</_MSG></_PKT>");
            receivers.clear();
        }
    }
}
