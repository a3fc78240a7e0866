package org.simsa.core.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.ByteBlock;
import org.simsa.core.state.bytes.StateOutput;
import org.simsa.core.state.bytes.StateShape;

/**
 * Reads the values of one stored object after another from what {@link StateOutput} wrote. Each value is null, a boxed
 * primitive, a string, a {@link ByteBlock} or a {@link Link}. Damaged bytes make it throw an {@link
 * IndexOutOfBoundsException}.
 */
final class NodeReader {
    /** A value that is another stored object. */
    record Link(int node) {}

    /** What {@link #nextLink} gives for a plain value. No value refers to node 0. */
    static final int NO_LINK = 0;

    private static final StateOutput.Tag[] TAGS = StateOutput.Tag.values();
    private static final StateShape UNREAD = new StateShape(StateShape.Kind.REFUSED, "an unread object");

    private final StoredState state;
    private final ByteBuffer bytes;

    int node;
    StateShape shape = UNREAD;

    /** How many values the node has, and how many of them have been read. */
    int count;

    int done;
    int position;

    NodeReader(StoredState state, int position) {
        this.state = state;
        this.bytes = state.bytes;
        this.position = position;
    }

    /** Goes to a node's first value. */
    NodeReader open(int number) {
        node = number;
        position = state.starts.get(number);
        int index = (int) number();
        shape = state.shapes.get(index);
        if (state.shapeBounds.get(2 * index) == position) {
            position = state.shapeBounds.get(2 * index + 1);
        }
        count = count();
        done = 0;
        return this;
    }

    StateShape spelledShape() {
        StateShape read = new StateShape(StateShape.Kind.values()[(int) number()], text(), texts(), texts(), texts());
        Objects.checkIndex(read.fields().size(), read.types().size() + 1);
        return read;
    }

    boolean hasNext() {
        return done < count;
    }

    @Nullable
    Object next() {
        Objects.checkIndex(done++, count);
        return switch (TAGS[(int) number()]) {
            case NULL -> null;
            case FALSE -> Boolean.FALSE;
            case TRUE -> Boolean.TRUE;
            case INT -> Integer.valueOf((int) signed());
            case LONG -> Long.valueOf(signed());
            case DOUBLE -> Double.valueOf(Double.longBitsToDouble(signed()));
            case FLOAT -> Float.valueOf(Float.intBitsToFloat((int) signed()));
            case SHORT -> Short.valueOf((short) signed());
            case BYTE -> Byte.valueOf((byte) signed());
            case CHAR -> Character.valueOf((char) signed());
            case STRING -> state.strings.sameOrEarlier(text());
            case BYTES -> block();
            case NODE -> new Link((int) signed());
        };
    }

    /** Passes a value without making an object of it, and gives the node that it refers to. */
    int nextLink() {
        Objects.checkIndex(done++, count);
        switch (TAGS[(int) number()]) {
            case NODE -> {
                return (int) Objects.checkIndex(signed() - 1, Integer.MAX_VALUE) + 1;
            }
            case STRING -> {
                int length = count();
                if (isAscii(length)) {
                    position += length;
                } else {
                    for (int left = length; left > 0; left--) {
                        number();
                    }
                }
            }
            case BYTES -> {
                int length = count();
                position += length;
            }
            case NULL, FALSE, TRUE -> {}
            default -> number();
        }
        return NO_LINK;
    }

    NodeReader skip(int values) {
        for (int i = 0; i < values; i++) {
            nextLink();
        }
        return this;
    }

    /** How many characters the next value has, if it is a string; otherwise 0. */
    int nextTextLength() {
        int start = position;
        int length = number() == StateOutput.Tag.STRING.ordinal() ? count() : 0;
        position = start;
        return length;
    }

    private ByteBlock block() {
        int length = count();
        position += length;
        return new ByteBlock(bytes.slice(position - length, length));
    }

    private List<String> texts() {
        List<String> texts = new ArrayList<>();
        for (int left = count(); left > 0; left--) {
            texts.add(text());
        }
        return texts;
    }

    private String text() {
        int length = count();
        if (isAscii(length)) {
            byte[] ascii = length <= state.scratch.length ? state.scratch : new byte[length];
            bytes.get(position, ascii, 0, length);
            position += length;
            return new String(ascii, 0, length, ISO_8859_1);
        }
        char[] chars = new char[length];
        for (int i = 0; i < chars.length; i++) {
            chars[i] = (char) number();
        }
        return new String(chars);
    }

    /** Such text has one byte for each character, and can be copied whole. */
    private boolean isAscii(int length) {
        int next = position;
        long bits = 0;
        for (; next + Long.BYTES <= position + length; next += Long.BYTES) {
            bits |= bytes.getLong(next);
        }
        for (; next < position + length; next++) {
            bits |= bytes.get(next);
        }
        return (bits & 0x8080_8080_8080_8080L) == 0;
    }

    /** Each thing counted takes a byte at least, so damage cannot ask for a huge array. */
    int count() {
        long read = number();
        return (int) Objects.checkIndex(read, bytes.limit() - position + 1L);
    }

    private long signed() {
        long number = number();
        return (number >>> 1) ^ -(number & 1);
    }

    long number() {
        long number = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = bytes.get(position++);
            number |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return number;
            }
        }
    }
}
