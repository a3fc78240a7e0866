package org.simsa.modules.mq.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** One copy of a message, in one box. A queue's messages have the application 0. */
public record StoredMessage(String box, long id, int app, String sender, byte[] body) {
    /** Covers all that a receiver is given. It is stored, so its form cannot change. */
    int checksum() {
        CRC32C sum = new CRC32C();
        sum.update(ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
                .putLong(id)
                .putInt(app)
                .array());
        sum.update(sender.getBytes(UTF_8));
        sum.update(body);
        return (int) sum.getValue();
    }
}
