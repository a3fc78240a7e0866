package org.simsa.core.state.bytes;

import java.lang.reflect.Array;
import java.nio.ByteBuffer;

/** Bytes that are stored as one value. It is a view of them, so a large array is never copied whole. */
public record ByteBlock(ByteBuffer view) {
    public static ByteBlock of(byte[] bytes) {
        return new ByteBlock(ByteBuffer.wrap(bytes));
    }

    public int length() {
        return view.limit();
    }

    public byte[] bytes() {
        return (byte[]) toArray(byte[].class);
    }

    /** Some elements of an array of primitives, with the highest byte first. */
    static ByteBuffer encode(Object array, int from, int count) {
        if (array instanceof byte[] bytes) {
            return ByteBuffer.wrap(bytes, from, count);
        }
        ByteBuffer buffer = ByteBuffer.allocate(count * width(array.getClass()));
        if (array instanceof int[] ints) {
            buffer.asIntBuffer().put(ints, from, count);
        } else if (array instanceof long[] longs) {
            buffer.asLongBuffer().put(longs, from, count);
        } else if (array instanceof double[] doubles) {
            buffer.asDoubleBuffer().put(doubles, from, count);
        } else if (array instanceof float[] floats) {
            buffer.asFloatBuffer().put(floats, from, count);
        } else if (array instanceof short[] shorts) {
            buffer.asShortBuffer().put(shorts, from, count);
        } else if (array instanceof char[] chars) {
            buffer.asCharBuffer().put(chars, from, count);
        } else {
            for (int i = 0; i < count; i++) {
                buffer.put(i, (byte) (((boolean[]) array)[from + i] ? 1 : 0));
            }
        }
        return buffer;
    }

    public Object toArray(Class<?> arrayType) {
        Object array = Array.newInstance(arrayType.getComponentType(), length() / width(arrayType));
        if (array instanceof byte[] copy) {
            view.get(0, copy);
        } else if (array instanceof int[] ints) {
            view.asIntBuffer().get(ints);
        } else if (array instanceof long[] longs) {
            view.asLongBuffer().get(longs);
        } else if (array instanceof double[] doubles) {
            view.asDoubleBuffer().get(doubles);
        } else if (array instanceof float[] floats) {
            view.asFloatBuffer().get(floats);
        } else if (array instanceof short[] shorts) {
            view.asShortBuffer().get(shorts);
        } else if (array instanceof char[] chars) {
            view.asCharBuffer().get(chars);
        } else {
            for (int i = 0; i < length(); i++) {
                ((boolean[]) array)[i] = view.get(i) != 0;
            }
        }
        return array;
    }

    /** One element of the array that {@link #toArray} would make. */
    public Object element(Class<?> arrayType, int index) {
        int width = width(arrayType);
        return Array.get(new ByteBlock(view.slice(index * width, width)).toArray(arrayType), 0);
    }

    public static int width(Class<?> arrayType) {
        return switch (arrayType.getName()) {
            case "[J", "[D" -> 8;
            case "[I", "[F" -> 4;
            case "[S", "[C" -> 2;
            default -> 1;
        };
    }
}
