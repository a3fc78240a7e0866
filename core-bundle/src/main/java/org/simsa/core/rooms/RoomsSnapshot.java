package org.simsa.core.rooms;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.simsa.core.state.bytes.StateBuffer;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;

/** All of a module's rooms as one snapshot: after a marker, each room's name and state. */
public final class RoomsSnapshot implements AutoCloseable {
    private static final byte[] MARKER = "\0SIMSA-ROOMS\0\1".getBytes(US_ASCII);

    private final StateBuffer bytes = new StateBuffer(0, StateBuffer.LARGEST);
    private final Set<String> names = new HashSet<>();

    /** @param state empty for a room that has not started from its stored state */
    void add(String room, StateBytes state) {
        // A closed room may have the name of an open one. The later name gets a space, which restoring trims.
        if (!names.add(room)) {
            add(room + " ", state);
            return;
        }
        ByteArrayOutputStream head = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(head)) {
            out.write(MARKER, 0, names.size() == 1 ? MARKER.length : 0);
            out.writeUTF(room);
            out.writeInt(state.size());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        bytes.put(head.toByteArray());
        bytes.put(state);
    }

    /** Empty if there are no rooms. The result is the caller's to close. */
    StateBytes finish() {
        return bytes.finish();
    }

    @Override
    public void close() {
        bytes.close();
    }

    public static boolean isOne(StateBytes snapshot) {
        return snapshot.startsWith(MARKER);
    }

    /** The states are views of the snapshot. */
    public static Map<String, StateBytes> read(StateBytes snapshot) {
        Map<String, StateBytes> rooms = new LinkedHashMap<>();
        ByteBuffer all = snapshot.buffer();
        try {
            for (int next = MARKER.length; next < snapshot.size(); ) {
                int nameBytes = Short.BYTES + all.getChar(next);
                String name = new DataInputStream(new ByteArrayInputStream(snapshot.copy(next, nameBytes))).readUTF();
                int length = all.getInt(next + nameBytes);
                next += nameBytes + Integer.BYTES;
                rooms.put(name, snapshot.slice(next, length));
                next += length;
            }
        } catch (IOException | IndexOutOfBoundsException e) {
            throw new StateException("the rooms' state is damaged.");
        }
        return rooms;
    }
}
