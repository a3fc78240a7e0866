package org.simsa.core.rooms;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.simsa.core.state.bytes.StateException;

/**
 * A room's members as they go into a swap or the database.
 *
 * @param time when the holds had so much left
 * @param idFloor as in {@link RoomMembers}
 */
record StoredMembers(Instant time, int idFloor, List<Stored> members) {
    /** The name of its entry in the room's state. */
    static final String ENTRY = "<members>";

    private static final int FORMAT = 1;

    /**
     * @param connection the id of its connection, or 0
     * @param holdLeft counts only while it is away
     */
    record Stored(
            int id,
            int connection,
            String name,
            String player,
            String address,
            String transport,
            boolean hasSecret,
            boolean watches,
            boolean away,
            Duration holdLeft) {}

    byte[] toBytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeByte(FORMAT);
            out.writeLong(time.toEpochMilli());
            out.writeInt(idFloor);
            out.writeInt(members.size());
            for (Stored member : members) {
                out.writeInt(member.id());
                out.writeInt(member.connection());
                for (String text : List.of(member.name(), member.player(), member.address(), member.transport())) {
                    out.writeUTF(text);
                }
                for (boolean flag : List.of(member.hasSecret(), member.watches(), member.away())) {
                    out.writeBoolean(flag);
                }
                out.writeLong(member.holdLeft().toMillis());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** @throws StateException if the bytes are damaged, or of a newer format */
    static StoredMembers of(byte[] bytes) {
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            if (in.readByte() != FORMAT) {
                throw new StateException("its seats were stored by a newer release of SIMSA.");
            }
            Instant time = Instant.ofEpochMilli(in.readLong());
            int idFloor = in.readInt();
            List<Stored> members = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                members.add(new Stored(
                        in.readInt(),
                        in.readInt(),
                        in.readUTF(),
                        in.readUTF(),
                        in.readUTF(),
                        in.readUTF(),
                        in.readBoolean(),
                        in.readBoolean(),
                        in.readBoolean(),
                        Duration.ofMillis(in.readLong())));
            }
            return new StoredMembers(time, idFloor, members);
        } catch (IOException e) {
            throw StateException.damaged();
        }
    }
}
