package org.simsa.core.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigDecimal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Consumer;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;

/**
 * A recording's lines as bytes. Most are UTF-8 with a line feed. But every move has a time and payloads, and spelling those would
 * cost more than the move, so they are held as they are until the recording is read.
 *
 * <p>One thread writes. Another may read what that has told it of.
 */
final class LineBuffer {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final byte[] NONE = {};
    private static final int KEPT_CAPACITY = 8 * 1024;

    /** Is followed by nanoseconds, in 8 bytes. */
    private static final byte AT = 1;

    /** Each is followed by names and a line feed, a length in 4 bytes, and a payload. */
    private static final byte SENDS = 2;

    private static final byte HEARS = 3;

    private volatile byte[] bytes = NONE;
    private int size;

    int size() {
        return size;
    }

    byte[] array() {
        return bytes;
    }

    void add(byte[] lines) {
        System.arraycopy(lines, 0, withRoomFor(lines.length), size, lines.length);
        size += lines.length;
    }

    static byte[] line(String text) {
        return (text + "\n").getBytes(UTF_8);
    }

    void at(long nanos) {
        byte[] to = withRoomFor(1 + Long.BYTES);
        to[size] = AT;
        LONGS.set(to, size + 1, nanos);
        size += 1 + Long.BYTES;
    }

    void payload(byte[] names, boolean sends, Message message) {
        int head = 2 + names.length + Integer.BYTES;
        byte[] to = withRoomFor(head + message.length());
        to[size] = sends ? SENDS : HEARS;
        System.arraycopy(names, 0, to, size + 1, names.length);
        to[size + 1 + names.length] = '\n';
        INTS.set(to, size + 2 + names.length, message.length());
        message.copyTo(to, size + head);
        size += head + message.length();
    }

    /** @param keepRoom false if no more may come for long */
    void clear(boolean keepRoom) {
        size = 0;
        if (!keepRoom || bytes.length > KEPT_CAPACITY) {
            bytes = NONE;
        }
    }

    private byte[] withRoomFor(int more) {
        byte[] known = bytes;
        if (size + more > known.length) {
            known = Arrays.copyOf(known, Math.max(size + more, Math.max(256, 2 * known.length)));
            bytes = known;
        }
        return known;
    }

    /** Spells the lines out. The bytes may be anything, and a last line that is cut off is left out. */
    static void read(byte[] held, int from, Consumer<String> lines) {
        ByteBuffer in = ByteBuffer.wrap(held).position(Math.max(0, Math.min(from, held.length)));
        try {
            while (in.hasRemaining()) {
                byte kind = in.get(in.position());
                in.position(in.position() + (kind >= AT && kind <= HEARS ? 1 : 0));
                if (kind == AT) {
                    lines.accept(Verb.AT.words() + " "
                            + BigDecimal.valueOf(in.getLong(), 9)
                                    .stripTrailingZeros()
                                    .toPlainString() + "s");
                } else if (kind == SENDS || kind == HEARS) {
                    lines.accept(textAt(in) + CheckText.payload(kind == SENDS, payloadAt(in)));
                } else {
                    lines.accept(textAt(in));
                }
            }
        } catch (BufferUnderflowException cutOff) {
            // As a crash leaves it.
        }
    }

    private static String textAt(ByteBuffer in) {
        int start = in.position();
        while (in.get() != '\n') {
            // To the end of the line.
        }
        return new String(in.array(), start, in.position() - 1 - start, UTF_8);
    }

    private static Message payloadAt(ByteBuffer in) {
        int length = in.getInt();
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        in.position(in.position() + length);
        return Message.of(in.array(), in.position() - length, length);
    }
}
