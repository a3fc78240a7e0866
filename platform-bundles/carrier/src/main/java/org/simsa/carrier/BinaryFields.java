package org.simsa.carrier;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Writes the values that nodes exchange, and reads them back from a {@link ByteBuffer}. */
public final class BinaryFields {
    private static final int KEPT_CAPACITY = 2 * 1024 * 1024;

    private ByteBuffer buffer = ByteBuffer.allocate(256);

    public BinaryFields add(int value) {
        room(Integer.BYTES).putInt(value);
        return this;
    }

    public BinaryFields add(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    public BinaryFields add(boolean value) {
        room(1).put((byte) (value ? 1 : 0));
        return this;
    }

    /** Nodes of different releases meet in a rolling upgrade, so an enum that is sent may only grow at its end. */
    public BinaryFields add(Enum<?> value) {
        room(1).put((byte) value.ordinal());
        return this;
    }

    public BinaryFields add(UUID id) {
        return add(id.getMostSignificantBits()).add(id.getLeastSignificantBits());
    }

    public BinaryFields add(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return add(bytes, 0, bytes.length);
    }

    public BinaryFields add(byte[] bytes, int offset, int length) {
        room(Integer.BYTES + length).putInt(length).put(bytes, offset, length);
        return this;
    }

    public <T> BinaryFields add(Collection<T> items, BiConsumer<T, BinaryFields> writer) {
        add(items.size());
        items.forEach(item -> writer.accept(item, this));
        return this;
    }

    /** Overwrites a number that was added at this place. */
    public void set(int at, int value) {
        buffer.putInt(at, value);
    }

    public int size() {
        return buffer.position();
    }

    /** Returns what has been written, and starts again. */
    public byte[] take() {
        byte[] bytes = Arrays.copyOf(buffer.array(), buffer.position());
        buffer = buffer.capacity() > KEPT_CAPACITY ? ByteBuffer.allocate(256) : buffer.clear();
        return bytes;
    }

    private ByteBuffer room(int size) {
        if (buffer.remaining() < size) {
            buffer = ByteBuffer.allocate(2 * buffer.position() + size).put(buffer.flip());
        }
        return buffer;
    }

    public static boolean flag(ByteBuffer in) {
        return in.get() != 0;
    }

    /** A flag at the end of an operation, which an earlier release leaves out. */
    public static boolean laterFlag(ByteBuffer in) {
        return in.hasRemaining() && flag(in);
    }

    public static <T extends Enum<T>> T constant(Class<T> type, ByteBuffer in) {
        return type.getEnumConstants()[in.get()];
    }

    public static UUID uuid(ByteBuffer in) {
        return new UUID(in.getLong(), in.getLong());
    }

    public static byte[] array(ByteBuffer in) {
        byte[] bytes = new byte[count(in)];
        in.get(bytes);
        return bytes;
    }

    public static String text(ByteBuffer in) {
        return new String(array(in), UTF_8);
    }

    public static <T> List<T> list(ByteBuffer in, Function<ByteBuffer, T> reader) {
        return IntStream.range(0, count(in)).mapToObj(index -> reader.apply(in)).toList();
    }

    /** A length or a number of items, which cannot exceed the bytes that are left. */
    public static int count(ByteBuffer in) {
        int count = in.getInt();
        return Objects.checkIndex(count, in.remaining() + 1);
    }
}
