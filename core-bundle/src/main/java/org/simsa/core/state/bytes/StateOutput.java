package org.simsa.core.state.bytes;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.lang.reflect.Array;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the stored form, which {@code docs/modules/state.md} describes. */
public final class StateOutput {
    public static final byte[] MAGIC = "\0SIMSA-KEEP\0".getBytes(US_ASCII);
    public static final int FORMAT = 1;

    /** Stands before each value. Stored by position, so new tags go at the end. */
    public enum Tag {
        NULL,
        FALSE,
        TRUE,
        INT,
        LONG,
        DOUBLE,
        FLOAT,
        SHORT,
        BYTE,
        CHAR,
        STRING,
        BYTES,
        NODE
    }

    private static final int ELEMENTS_AT_ONCE = 8192;

    private final Map<StateShape, Integer> shapes = new IdentityHashMap<>();
    private final StateBuffer bytes;

    public StateOutput(StateBuffer bytes) {
        this.bytes = bytes;
        bytes.put(MAGIC);
        number(FORMAT);
    }

    /** A shape is spelled out where it is first used, and is a number after that. */
    void beginNode(StateShape shape, int values) {

        Integer known = shapes.get(shape);
        number(known == null ? shapes.size() : known);
        if (known == null) {
            shapes.put(shape, shapes.size());
            number(shape.kind().ordinal());
            text(shape.name());
            for (List<String> texts : List.of(shape.fields(), shape.types(), shape.supertypes())) {
                number(texts.size());
                texts.forEach(this::text);
            }
        }
        number(values);
    }

    /** Writes nothing, and returns false, if the value needs a node of its own. */
    public boolean plainValue(@Nullable Object value) {
        if (value instanceof String text && text.length() <= ShortStrings.LONGEST) {
            string(text);
        } else if (value instanceof Integer number) {
            tagged(Tag.INT, number);
        } else if (value == null) {
            number(Tag.NULL.ordinal());
        } else if (value instanceof Boolean truth) {
            number((truth ? Tag.TRUE : Tag.FALSE).ordinal());
        } else if (value instanceof Long number) {
            tagged(Tag.LONG, number);
        } else if (value instanceof Double number) {
            tagged(Tag.DOUBLE, Double.doubleToRawLongBits(number));
        } else if (value instanceof Float number) {
            tagged(Tag.FLOAT, Float.floatToRawIntBits(number));
        } else if (value instanceof Short number) {
            tagged(Tag.SHORT, number);
        } else if (value instanceof Byte number) {
            tagged(Tag.BYTE, number);
        } else if (value instanceof Character letter) {
            tagged(Tag.CHAR, letter);
        } else if (value instanceof ByteBlock block) {
            number(Tag.BYTES.ordinal());
            number(block.length());
            bytes.put(block.view().duplicate());

        } else {
            return false;
        }
        return true;
    }

    void reference(int node) {
        tagged(Tag.NODE, node);
    }

    public void string(CharSequence text) {
        number(Tag.STRING.ordinal());
        text(text);
    }

    /** An array of primitives, as one block of bytes. */
    public void primitives(Object array) {
        int length = Array.getLength(array);
        number(Tag.BYTES.ordinal());
        number((long) length * ByteBlock.width(array.getClass()));
        for (int from = 0; from < length; from += ELEMENTS_AT_ONCE) {
            bytes.put(ByteBlock.encode(array, from, Math.min(ELEMENTS_AT_ONCE, length - from)));
        }
    }

    /** Moves the sign to the lowest bit, so that small negative numbers are short too. */
    private void tagged(Tag tag, long value) {
        number(tag.ordinal());
        number((value << 1) ^ (value >> 63));
    }

    /** By UTF-16 units, since UTF-8 would alter half of a surrogate pair. */
    private void text(CharSequence text) {
        number(text.length());
        for (int i = 0; i < text.length(); i++) {
            number(text.charAt(i));
        }
    }

    /** Seven bits in each byte, the lowest first. The top bit says that more follow. */
    private void number(long value) {
        long rest = value;
        for (; (rest & ~0x7f) != 0; rest >>>= 7) {
            bytes.put((int) rest | 0x80);
        }
        bytes.put((int) rest);
    }
}
