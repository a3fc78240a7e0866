package org.simsa.core.state;

import java.lang.reflect.Array;
import java.nio.ByteBuffer;

/** Bytes that are stored as one value. */
record ByteBlock(byte[] bytes) {
    /** The elements of an array of primitives, with the highest byte first. */
    static ByteBlock of(Object array) {
        ByteBuffer buffer = ByteBuffer.allocate(Array.getLength(array) * width(array.getClass()));
        if (array instanceof byte[] bytes) {
            buffer.put(bytes);
        } else if (array instanceof int[] ints) {
            buffer.asIntBuffer().put(ints);
        } else if (array instanceof long[] longs) {
            buffer.asLongBuffer().put(longs);
        } else if (array instanceof double[] doubles) {
            buffer.asDoubleBuffer().put(doubles);
        } else if (array instanceof float[] floats) {
            buffer.asFloatBuffer().put(floats);
        } else if (array instanceof short[] shorts) {
            buffer.asShortBuffer().put(shorts);
        } else if (array instanceof char[] chars) {
            buffer.asCharBuffer().put(chars);
        } else {
            for (boolean truth : (boolean[]) array) {
                buffer.put((byte) (truth ? 1 : 0));
            }
        }
        return new ByteBlock(buffer.array());
    }

    Object toArray(Class<?> arrayType) {
        Object array = Array.newInstance(arrayType.getComponentType(), bytes.length / width(arrayType));
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        if (array instanceof byte[] copy) {
            buffer.get(copy);
        } else if (array instanceof int[] ints) {
            buffer.asIntBuffer().get(ints);
        } else if (array instanceof long[] longs) {
            buffer.asLongBuffer().get(longs);
        } else if (array instanceof double[] doubles) {
            buffer.asDoubleBuffer().get(doubles);
        } else if (array instanceof float[] floats) {
            buffer.asFloatBuffer().get(floats);
        } else if (array instanceof short[] shorts) {
            buffer.asShortBuffer().get(shorts);
        } else if (array instanceof char[] chars) {
            buffer.asCharBuffer().get(chars);
        } else {
            for (int i = 0; i < bytes.length; i++) {
                ((boolean[]) array)[i] = bytes[i] != 0;
            }
        }
        return array;
    }

    private static int width(Class<?> arrayType) {
        return switch (arrayType.getName()) {
            case "[J", "[D" -> 8;
            case "[I", "[F" -> 4;
            case "[S", "[C" -> 2;
            default -> 1;
        };
    }
}
