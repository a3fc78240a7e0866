package org.simsa.core.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;

/** Lines as UTF-8. The methods that every move needs make no objects. */
final class LineBuffer {
    private static final byte[] NONE = {};
    private static final int KEPT_CAPACITY = 8 * 1024;
    private static final long BILLION = 1_000_000_000;

    private byte[] bytes = NONE;
    private int size;

    int size() {
        return size;
    }

    void line(String text) {
        add(text.getBytes(UTF_8));
        add('\n');
    }

    void add(byte[] more) {
        makeRoom(more.length);
        System.arraycopy(more, 0, bytes, size, more.length);
        size += more.length;
    }

    void add(char ascii) {
        makeRoom(1);
        bytes[size++] = (byte) ascii;
    }

    /** The line for this many nanoseconds after the recording's {@code time}. */
    void at(long nanos) {
        add('a');
        add('t');
        add(' ');
        if (nanos < 0) {
            add('-');
        }
        digits(Math.abs(nanos / BILLION), 1);
        long fraction = Math.abs(nanos % BILLION);
        if (fraction > 0) {
            add('.');
            digits(fraction, 9);
            while (bytes[size - 1] == '0') {
                size--;
            }
        }
        add('s');
        add('\n');
    }

    private void digits(long number, int least) {
        int count = 1;
        for (long rest = number / 10; rest > 0; rest /= 10) {
            count++;
        }
        count = Math.max(count, least);
        makeRoom(count);
        long rest = number;
        for (int i = size + count - 1; i >= size; i--, rest /= 10) {
            bytes[i] = (byte) ('0' + rest % 10);
        }
        size += count;
    }

    /** Ends a line that has its names, with a payload that they send or hear. */
    void payload(Verb asText, Verb quoted, Message message) {
        int start = size;
        add(asText.words().charAt(0));
        add(' ');
        makeRoom(message.length());
        message.copyTo(bytes, size);
        if (isPlainAscii(size, size + message.length()) || CheckText.canStandAsText(message)) {
            size += message.length();
            add('\n');
        } else {
            size = start;
            line(" " + quoted.words() + " " + CheckText.bytes(message));
        }
    }

    private boolean isPlainAscii(int from, int to) {
        if (from == to || bytes[from] == ' ' || bytes[to - 1] == ' ') {
            return false;
        }
        for (int i = from; i < to; i++) {
            byte next = bytes[i];
            if (next < ' ' || next > '~' || (next == '.' && bytes[i - 1] == '.')) {
                return false;
            }
        }
        return true;
    }

    byte[] copyFrom(int start) {
        return Arrays.copyOfRange(bytes, start, size);
    }

    /** @param keepRoom false if no more may come for long */
    byte[] take(int count, boolean keepRoom) {
        byte[] taken = Arrays.copyOf(bytes, count);
        if (keepRoom && bytes.length <= KEPT_CAPACITY) {
            System.arraycopy(bytes, count, bytes, 0, size - count);
        } else {
            bytes = count == size ? NONE : copyFrom(count);
        }
        size -= count;
        return taken;
    }

    private void makeRoom(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more, Math.max(256, 2 * bytes.length)));
        }
    }
}
