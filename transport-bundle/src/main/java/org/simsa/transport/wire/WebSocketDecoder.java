package org.simsa.transport.wire;

import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Reads the frames that a client sends on a WebSocket (RFC 6455, section 5). It unmasks a message where it lies and
 * passes it on as it arrives, so it allocates and holds nothing. Netty's decoder makes several objects for each frame,
 * which halves the rate of small messages.
 */
public final class WebSocketDecoder {
    /** Hears what the frames hold. After a close or a violation it hears nothing more. */
    public interface Receiver {
        /** A piece of a message. The bytes are valid only during the call. */
        void onData(byte[] bytes, int from, int to);

        void onEndOfMessage();

        void onPing(byte[] payload);

        void onPong();

        /** The status is -1 if the peer gave none. */
        void onClose(int status);

        void onViolation(WebSocketCloseStatus status);
    }

    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle FOUR_BYTES =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private static final int CONTINUATION = 0;
    private static final int TEXT = 1;
    private static final int BINARY = 2;
    private static final int CLOSE = 8;
    private static final int PING = 9;
    private static final int PONG = 10;
    private static final int LONGEST_CONTROL = 125;
    private static final int LONGEST_HEADER = 14;

    private final Receiver receiver;
    private final long longestFrame;
    private final Utf8Check text = new Utf8Check();

    /** The start of a header that a read has split. */
    private final byte[] header = new byte[LONGEST_HEADER];

    private int headerSize;

    // The current frame. Between frames, nothing remains.
    private long remaining;
    private int mask;
    private int opcode;
    private boolean lastFragment;
    private byte @Nullable [] control;

    /** TEXT or BINARY within a message, and CONTINUATION between two. */
    private int messageKind;

    private boolean ended;

    public WebSocketDecoder(Receiver receiver, long longestFrame) {
        this.receiver = receiver;
        this.longestFrame = longestFrame;
    }

    /** Overwrites the bytes. */
    public void read(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to && !ended) {
            at = remaining == 0 ? readHeader(bytes, at, to) : readPayload(bytes, at, to);
        }
    }

    private int readHeader(byte[] bytes, int at, int to) {
        if (headerSize == 0 && to - at >= LONGEST_HEADER) {
            beginFrame(bytes, at);
            return at + sizeOfHeader(bytes[at + 1]);
        }
        header[headerSize++] = bytes[at];
        if (headerSize >= 2 && headerSize == sizeOfHeader(header[1])) {
            headerSize = 0;
            beginFrame(header, 0);
        }
        return at + 1;
    }

    private static int sizeOfHeader(byte second) {
        int length = second & 0x7f;
        // An unmasked frame is refused at once.
        return second >= 0 ? 2 : length < 126 ? 6 : length == 126 ? 8 : LONGEST_HEADER;
    }

    private void beginFrame(byte[] bytes, int at) {
        int length = bytes[at + 1] & 0x7f;
        lastFragment = bytes[at] < 0;
        // With the three reserved bits, which makes any frame that sets one an unknown kind.
        opcode = bytes[at] & 0x7f;
        remaining = length < 126 ? length : longLength(bytes, at + 2, length == 126 ? Short.BYTES : Long.BYTES);
        boolean shortestForm = length < 126 || remaining >= (length == 126 ? 126 : 0x10000);
        if (bytes[at + 1] >= 0 || !shortestForm || !mayComeNow()) {
            refuse(WebSocketCloseStatus.PROTOCOL_ERROR);
        } else if (remaining > longestFrame) {
            refuse(WebSocketCloseStatus.MESSAGE_TOO_BIG);
        } else {
            mask = (int) FOUR_BYTES.get(bytes, at + sizeOfHeader(bytes[at + 1]) - Integer.BYTES);
            if (opcode >= CLOSE) {
                control = new byte[(int) remaining];
            } else if (opcode != CONTINUATION) {
                messageKind = opcode;
            }
            if (remaining == 0) {
                endFrame();
            }
        }
    }

    private static long longLength(byte[] bytes, int from, int count) {
        long length = 0;
        for (int at = from; at < from + count; at++) {
            length = length << Byte.SIZE | (bytes[at] & 0xff);
        }
        return length;
    }

    private boolean mayComeNow() {
        return switch (opcode) {
            case CONTINUATION -> messageKind != CONTINUATION;
            case TEXT, BINARY -> messageKind == CONTINUATION;
            case CLOSE, PING, PONG -> lastFragment && remaining <= LONGEST_CONTROL;
            default -> false;
        };
    }

    private int readPayload(byte[] bytes, int from, int to) {
        int end = (int) Math.min(to, from + remaining);
        boolean ascii = unmask(bytes, from, end);
        if (control != null) {
            System.arraycopy(bytes, from, control, control.length - (int) remaining, end - from);
        } else if (messageKind == TEXT && !(ascii && text.isComplete()) && !text.accepts(bytes, from, end)) {
            refuse(WebSocketCloseStatus.INVALID_PAYLOAD_DATA);
            return end;
        } else {
            receiver.onData(bytes, from, end);
        }
        remaining -= end - from;
        if (remaining == 0) {
            endFrame();
        }
        return end;
    }

    /** Returns whether all of it is ASCII, which spares most text a second look. */
    private boolean unmask(byte[] bytes, int from, int to) {
        long twice = (long) mask << Integer.SIZE | Integer.toUnsignedLong(mask);
        long seen = 0;
        int at = from;
        for (int words = (to - from) / Long.BYTES; words > 0; words--, at += Long.BYTES) {
            long word = (long) EIGHT_BYTES.get(bytes, at) ^ twice;
            EIGHT_BYTES.set(bytes, at, word);
            seen |= word;
        }
        for (; at < to; at++, twice >>>= Byte.SIZE) {
            bytes[at] ^= (byte) twice;
            seen |= bytes[at];
        }
        mask = Integer.rotateRight(mask, (to - from) % Integer.BYTES * Byte.SIZE);
        return (seen & Utf8Check.HIGH_BITS) == 0;
    }

    private void endFrame() {
        byte[] payload = control;
        control = null;
        if (payload == null) {
            endFragment();
        } else if (opcode == PING) {
            receiver.onPing(payload);
        } else if (opcode == PONG) {
            receiver.onPong();
        } else {
            close(payload);
        }
    }

    private void endFragment() {
        if (lastFragment && !text.isComplete()) {
            refuse(WebSocketCloseStatus.INVALID_PAYLOAD_DATA);
        } else if (lastFragment) {
            messageKind = CONTINUATION;
            receiver.onEndOfMessage();
        }
    }

    private void close(byte[] payload) {
        int status = payload.length < 2 ? -1 : (payload[0] & 0xff) << Byte.SIZE | (payload[1] & 0xff);
        if (payload.length > 0 && !WebSocketCloseStatus.isValidStatusCode(Math.max(status, 0))) {
            refuse(WebSocketCloseStatus.PROTOCOL_ERROR);
        } else if (payload.length > 2 && !Utf8Check.isText(payload, 2, payload.length)) {
            refuse(WebSocketCloseStatus.INVALID_PAYLOAD_DATA);
        } else {
            ended = true;
            receiver.onClose(status);
        }
    }

    private void refuse(WebSocketCloseStatus status) {
        ended = true;
        receiver.onViolation(status);
    }
}
