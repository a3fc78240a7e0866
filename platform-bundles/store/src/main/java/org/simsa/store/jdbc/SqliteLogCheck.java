package org.simsa.store.jdbc;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Looks for damage in the write-ahead log that a crash left. SQLite takes the first frame with a wrong checksum for the
 * log's end, and silently drops the rest. A crash can tear only the last commit, so two commits behind such a frame
 * prove damage. The layout is that of SQLite's file format.
 */
final class SqliteLogCheck {
    private static final int HEADER_BYTES = 32;
    private static final int FRAME_HEADER_BYTES = 24;

    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private int firstSum;
    private int secondSum;

    private SqliteLogCheck() {}

    static boolean isDamaged(Path log) throws IOException {
        if (!Files.isRegularFile(log)) {
            return false;
        }
        try (InputStream in = new BufferedInputStream(Files.newInputStream(log), 1 << 16)) {
            return new SqliteLogCheck().findsDamage(in);
        }
    }

    private boolean findsDamage(InputStream in) throws IOException {
        ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES));
        if (header.limit() < HEADER_BYTES) {
            return false;
        }
        order = (header.getInt(0) & 1) == 1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        add(header, 0, 24);
        int pageBytes = header.getInt(8);
        if (!matches(header, 24) || pageBytes < 512) {
            // The header is synced before any frame is written.
            return in.read() >= 0;
        }
        long salt = header.getLong(16);
        boolean intact = true;
        int droppedCommits = 0;
        ByteBuffer frame = ByteBuffer.allocate(FRAME_HEADER_BYTES + pageBytes);
        while (droppedCommits < 2 && in.readNBytes(frame.array(), 0, frame.limit()) == frame.limit()) {
            // Another salt marks what is left of an earlier pass over the file.
            boolean current = frame.getLong(8) == salt;
            add(frame, 0, 8);
            add(frame, FRAME_HEADER_BYTES, frame.limit());
            intact = intact && current && matches(frame, 16);
            if (!intact && current && frame.getInt(4) != 0) {
                droppedCommits++;
            }
        }
        return droppedCommits == 2;
    }

    private void add(ByteBuffer bytes, int from, int to) {
        ByteBuffer words = bytes.duplicate().order(order);
        for (int at = from; at < to; at += 8) {
            firstSum += words.getInt(at) + secondSum;
            secondSum += words.getInt(at + 4) + firstSum;
        }
    }

    private boolean matches(ByteBuffer bytes, int at) {
        return bytes.getInt(at) == firstSum && bytes.getInt(at + 4) == secondSum;
    }
}
