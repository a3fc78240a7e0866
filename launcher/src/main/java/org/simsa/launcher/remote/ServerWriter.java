package org.simsa.launcher.remote;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.simsa.client.ResumingConnection;
import org.simsa.spi.routing.RoomStatus;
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

    void place(int id, String room) {
        endPacket();
        wire.sendCommand("<_PLACE><ID>" + id + "</ID><ROOM>" + room + "</ROOM></_PLACE>");
    }

    void refuse(int id, String reason) {
        endPacket();
        wire.sendCommand("<_PLACE><ID>" + id + "</ID><REASON>" + reason.replace("<", "&lt;") + "</REASON></_PLACE>");
    }

    void list(List<RoomStatus> rooms) {
        rooms.stream()
                .filter(RoomStatus::isOpen)
                .limit(RoomStatus.MOST_LISTED)
                .forEach(room -> wire.sendCommand("<_ROOM><NAME>" + room.name() + "</NAME><CLIENTS>" + room.clients()
                        + "</CLIENTS><SIZE>" + room.size() + "</SIZE></_ROOM>"));
        wire.sendCommand("<_LISTED></_LISTED>");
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
