package org.simsa.launcher.remote;

import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.simsa.common.client.FrameConnection;
import org.simsa.spi.routing.RouterThread;

/** Writes the module's output to the server. One message for many clients becomes one packet. Router thread only. */
final class ServerWriter {
    private static final int MOST_IDS = 1000;

    private final FrameConnection wire;
    private final RouterThread thread;
    private final Set<Integer> receivers = new LinkedHashSet<>();
    private byte[] payload = new byte[0];
    private boolean flushPlanned;

    ServerWriter(FrameConnection wire, RouterThread thread) {
        this.wire = wire;
        this.thread = thread;
    }

    void send(int id, byte[] bytes, int offset, int length) {
        boolean same = Arrays.equals(payload, 0, payload.length, bytes, offset, offset + length);
        if (!same || receivers.contains(id) || receivers.size() == MOST_IDS) {
            write("", false);
            payload = Arrays.copyOfRange(bytes, offset, offset + length);
        }
        receivers.add(id);
        if (!flushPlanned) {
            flushPlanned = true;
            thread.execute(() -> {
                flushPlanned = false;
                write("", true);
            });
        }
    }

    void kick(int id) {
        write("<_KICK><ID>" + id + "</ID></_KICK>", true);
    }

    void quit() {
        write("<COMMAND>QUIT</COMMAND>", true);
    }

    /** Writes the gathered packet, and then the frame. While the server does not read, this holds the module back. */
    private void write(String frame, boolean flush) {
        try {
            if (!receivers.isEmpty()) {
                wire.write(receivers.stream()
                        .map(String::valueOf)
                        .collect(Collectors.joining(",", "<_PKT><TO>", "</TO>")));
                wire.writeMessage(payload);
                wire.write("</_PKT>");
            }
            wire.write(frame);
            if (flush) {
                wire.flush();
            }
        } catch (IOException e) {
            // The reading side reports the end.
            wire.close();
        }
        receivers.clear();
    }
}
