package org.simsa.carrier.link;

import java.nio.ByteBuffer;
import org.simsa.carrier.BinaryFields;
import org.simsa.spi.routing.RoomStatus;

/** A {@link RoomStatus} as it travels between nodes. */
final class RoomStatusFormat {
    private RoomStatusFormat() {}

    static void write(RoomStatus room, BinaryFields out) {
        out.add(room.name())
                .add(room.clients())
                .add(room.size())
                .add(room.locked())
                .add(room.stuck());
    }

    static RoomStatus read(ByteBuffer in) {
        return new RoomStatus(
                BinaryFields.text(in), in.getInt(), in.getInt(), BinaryFields.flag(in), BinaryFields.flag(in));
    }
}
