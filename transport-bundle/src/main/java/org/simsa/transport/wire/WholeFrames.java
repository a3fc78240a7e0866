package org.simsa.transport.wire;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import org.simsa.api.Message;

/**
 * The scanner's short cut: a message or packet in the usual form that lies wholly within one read is passed on where
 * it lies. Anything else is left to the scanner, which would give the same result more slowly.
 */
final class WholeFrames {
    static final int DECLINED = -1;

    private static final Word MESSAGE = new Word("<_msg>");
    private static final Word MESSAGE_END = new Word("</_msg>");
    private static final Word PACKET = new Word("<_pkt>");
    private static final Word PACKET_END = new Word("</_pkt>");
    private static final Word TO = new Word("<to>");
    private static final Word TO_END = new Word("</to>");

    private WholeFrames() {}

    /** Returns where the message ends, or {@link #DECLINED}. */
    static int message(byte[] data, int from, int to, FrameLimits limits, FrameListener listener) {
        int start = MESSAGE.after(data, from, to);
        int end = payloadEnd(data, start, to, limits);
        if (end == DECLINED) {
            return DECLINED;
        }
        listener.onMessage(data, start, end - start);
        return end + MESSAGE_END.length;
    }

    /** Returns where the packet ends, or {@link #DECLINED}. */
    static int packet(
            byte[] data, int from, int to, FrameLimits limits, Recipients recipients, FrameListener listener) {
        int first = PACKET.after(data, from, to);
        int afterList = list(data, first, to, limits, recipients);
        boolean listFirst = afterList != DECLINED;
        int start = MESSAGE.afterBlanks(data, listFirst ? afterList : first, to);
        int end = payloadEnd(data, start, to, limits);
        int rest = end == DECLINED ? DECLINED : end + MESSAGE_END.length;
        int next = PACKET_END.afterBlanks(data, listFirst ? rest : list(data, rest, to, limits, recipients), to);
        if (next == DECLINED || next - from - (end - start) > limits.command()) {
            return DECLINED;
        }
        listener.onPacket(recipients, data, start, end - start);
        return next;
    }

    /** Reads a {@code TO}, and returns where it ends, or {@link #DECLINED}. */
    private static int list(byte[] data, int at, int to, FrameLimits limits, Recipients recipients) {
        int start = TO.afterBlanks(data, at, to);
        return start == DECLINED ? DECLINED : TO_END.after(data, recipients.read(data, start, to, limits.ids()), to);
    }

    static boolean startsPacket(byte[] data, int from, int to) {
        return PACKET.after(data, from, to) != DECLINED;
    }

    private static int payloadEnd(byte[] data, int start, int to, FrameLimits limits) {
        if (start == DECLINED) {
            return DECLINED;
        }
        int end = Message.indexOfEnvelopeTag(data, start, to);
        return MESSAGE_END.after(data, end, to) != DECLINED && end - start <= limits.payload() ? end : DECLINED;
    }

    /** A tag of up to eight bytes, matched in any letter case by one comparison. */
    private record Word(int length, long lowerCase, long letterBits, long usedBits) {
        private static final VarHandle EIGHT_BYTES =
                MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

        Word(String tag) {
            this(
                    tag.length(),
                    pack(tag),
                    pack(tag) ^ pack(tag.toUpperCase(Locale.ROOT)),
                    -1L >>> (Long.SIZE - tag.length() * Byte.SIZE));
        }

        private static long pack(String tag) {
            return (long) EIGHT_BYTES.get(Arrays.copyOf(Ascii.bytes(tag), Long.BYTES), 0);
        }

        /** The place after the tag, or {@link #DECLINED} if the tag is not here or {@code at} is that already. */
        int after(byte[] data, int at, int to) {
            if (at < 0 || at + length > to || at + Long.BYTES > data.length) {
                return DECLINED;
            }
            return (((long) EIGHT_BYTES.get(data, at) & usedBits) | letterBits) == lowerCase ? at + length : DECLINED;
        }

        int afterBlanks(byte[] data, int at, int to) {
            return at < 0 ? DECLINED : after(data, Ascii.skipBlanks(data, at, to), to);
        }
    }
}
