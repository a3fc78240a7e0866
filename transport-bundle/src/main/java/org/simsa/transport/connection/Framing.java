package org.simsa.transport.connection;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.simsa.transport.wire.Utf8Check;

/** What goes around a payload on the wire. Each is a constant: it also names a cached encoding of a broadcast. */
public final class Framing {
    private static final int LONGEST_WEBSOCKET_HEADER = 10;
    private static final int FINAL_TEXT = 0x81;
    private static final int FINAL_BINARY = 0x82;

    private final byte[] before;
    private final byte[] after;
    private final boolean webSocket;
    private @Nullable Framing twin;
    private @Nullable Object copiesKey;

    public Framing(String before, String after, boolean webSocket) {
        this.before = before.getBytes(US_ASCII);
        this.after = after.getBytes(US_ASCII);
        this.webSocket = webSocket;
    }

    /** The same envelope, for a WebSocket or for a plain socket. */
    public Framing on(boolean wanted) {
        if (wanted == webSocket) {
            return this;
        }
        if (twin == null) {
            twin = new Framing(new String(before, US_ASCII), new String(after, US_ASCII), wanted);
        }
        return twin;
    }

    /** Names the copies of a broadcast that are held for resuming, as this object names its encoding. */
    Object copiesKey() {
        if (copiesKey == null) {
            copiesKey = new Object();
        }
        return copiesKey;
    }

    int mostBytes(int payloadLength) {
        return (webSocket ? LONGEST_WEBSOCKET_HEADER : 0) + before.length + payloadLength + after.length;
    }

    /** Writes one frame into an array with room for {@link #mostBytes}, and returns where it ends. */
    int write(byte[] payload, int offset, int length, byte[] target, int from) {
        int at = webSocket ? writeWebSocketHeader(payload, offset, length, target, from) : from;
        System.arraycopy(before, 0, target, at, before.length);
        at += before.length;
        System.arraycopy(payload, offset, target, at, length);
        at += length;
        System.arraycopy(after, 0, target, at, after.length);
        return at + after.length;
    }

    /** RFC 6455, section 5.2. Written here so that a broadcast is framed once, not once for each browser. */
    private int writeWebSocketHeader(byte[] payload, int offset, int length, byte[] target, int from) {
        int size = before.length + length + after.length;
        // A browser closes the connection on a text frame that is not UTF-8.
        target[from] = (byte) (Utf8Check.isText(payload, offset, offset + length) ? FINAL_TEXT : FINAL_BINARY);
        if (size < 126) {
            target[from + 1] = (byte) size;
            return from + 2;
        }
        ByteBuffer header = ByteBuffer.wrap(target, from + 1, LONGEST_WEBSOCKET_HEADER - 1);
        if (size <= 0xffff) {
            header.put((byte) 126).putShort((short) size);
        } else {
            header.put((byte) 127).putLong(size);
        }
        return header.position();
    }
}
