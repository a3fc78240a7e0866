package org.simsa.core.hosting;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.simsa.core.state.StateException;

/** All of a module's rooms as one snapshot: after a marker, each room's name and state. */
final class RoomsSnapshot {
    private static final byte[] MARKER = "\0SIMSA-ROOMS\0\1".getBytes(US_ASCII);

    private RoomsSnapshot() {}

    static boolean isOne(byte[] bytes) {
        return bytes.length >= MARKER.length && Arrays.equals(bytes, 0, MARKER.length, MARKER, 0, MARKER.length);
    }

    static byte[] write(Map<String, byte[]> rooms) {
        if (rooms.isEmpty()) {
            return StateHandover.NO_STATE;
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.write(MARKER);
            for (Map.Entry<String, byte[]> room : rooms.entrySet()) {
                out.writeUTF(room.getKey());
                out.writeInt(room.getValue().length);
                out.write(room.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static Map<String, byte[]> read(byte[] bytes) {
        Map<String, byte[]> rooms = new LinkedHashMap<>();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            in.skipNBytes(MARKER.length);
            while (in.available() > 0) {
                String name = in.readUTF();
                int length = in.readInt();
                if (length < 0 || length > in.available()) {
                    throw new EOFException();
                }
                rooms.put(name, in.readNBytes(length));
            }
        } catch (IOException e) {
            throw new StateException("the rooms' state is damaged.");
        }
        return rooms;
    }
}
