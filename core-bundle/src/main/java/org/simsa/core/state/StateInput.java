package org.simsa.core.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads what {@link StateOutput} wrote into nodes. It loads none of the module's classes. */
final class StateInput {
    /** Beginners compare strings with {@code ==}, which works for literals alone. Interning keeps that working. */
    private static final int LONGEST_INTERNED = 32;

    private static final int MOST_INTERNED = 10_000;
    private static final StateOutput.Tag[] TAGS = StateOutput.Tag.values();

    private final List<StateShape> shapes = new ArrayList<>();
    private final List<StateNode> nodes = new ArrayList<>();
    private final byte[] bytes;
    private int position = StateOutput.MAGIC.length;
    private int interned;

    private StateInput(byte[] bytes) {
        this.bytes = bytes;
    }

    static StoredState read(byte[] bytes) {
        try {
            return new StateInput(bytes).readAll();
        } catch (IndexOutOfBoundsException damaged) {
            throw new StateException("the kept state is damaged.");
        }
    }

    private StoredState readAll() {
        long format = number();
        if (format != StateOutput.FORMAT) {
            throw new StateException("the kept state has format " + format + ", from a newer release of SIMSA.");
        }
        nodes.add(new StateNode());
        for (int next = 0; next < nodes.size(); next++) {
            StateNode node = nodes.get(next);
            node.shape = shape();
            @Nullable Object[] values = new Object[count()];
            Objects.checkIndex(node.shape.fields().size(), values.length + 1);
            for (int i = 0; i < values.length; i++) {
                values[i] = value();
            }
            node.values = values;
        }
        return new StoredState(nodes.get(0), shapes, new StateSize(nodes.size(), bytes.length));
    }

    private StateShape shape() {
        int index = (int) number();
        if (index == shapes.size()) {
            StateShape shape =
                    new StateShape(StateShape.Kind.values()[(int) number()], text(), texts(), texts(), texts());
            Objects.checkIndex(shape.fields().size(), shape.types().size() + 1);
            shapes.add(shape);
        }
        return shapes.get(index);
    }

    private @Nullable Object value() {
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
            case STRING -> internedIfShort(text());
            case BYTES -> block();
            case NODE -> node((int) signed());
        };
    }

    private String internedIfShort(String text) {
        return text.length() <= LONGEST_INTERNED && interned++ < MOST_INTERNED ? text.intern() : text;
    }

    /** Nodes are numbered in the order in which they are first referred to. */
    private StateNode node(int index) {
        if (index == nodes.size()) {
            nodes.add(new StateNode());
        }
        StateNode node = nodes.get(index);
        node.references++;
        return node;
    }

    private ByteBlock block() {
        int length = count();
        position += length;
        return new ByteBlock(Arrays.copyOfRange(bytes, position - length, position));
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
            position += length;
            return new String(bytes, position - length, length, ISO_8859_1);
        }
        char[] chars = new char[length];
        for (int i = 0; i < chars.length; i++) {
            chars[i] = (char) number();
        }
        return new String(chars);
    }

    /** Such text has one byte for each character, and can be copied whole. */
    private boolean isAscii(int length) {
        for (int i = position; i < position + length; i++) {
            if (bytes[i] < 0) {
                return false;
            }
        }
        return true;
    }

    /** Each thing counted takes a byte at least, so damage cannot ask for a huge array. */
    private int count() {
        long count = number();
        return (int) Objects.checkIndex(count, bytes.length - position + 1L);
    }

    private long signed() {
        long number = number();
        return (number >>> 1) ^ -(number & 1);
    }

    private long number() {
        long number = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = bytes[position++];
            number |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return number;
            }
        }
    }
}
