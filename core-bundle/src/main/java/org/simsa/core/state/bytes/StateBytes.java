package org.simsa.core.state.bytes;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * State as bytes. A large one is in a temporary file, so that the heap need not hold it beside the objects that it is
 * made of. For one thread at a time.
 */
public final class StateBytes implements AutoCloseable {
    public static final StateBytes EMPTY = of(new byte[0]);

    private final int size;
    private final @Nullable FileChannel file;
    private @Nullable ByteBuffer buffer;

    StateBytes(ByteBuffer buffer) {
        this.size = buffer.limit();
        this.file = null;
        this.buffer = buffer;
    }

    StateBytes(FileChannel file, int size) {
        this.size = size;
        this.file = file;
    }

    /** The array must not change afterwards. */
    public static StateBytes of(byte[] bytes) {
        return new StateBytes(ByteBuffer.wrap(bytes));
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public boolean startsWith(byte[] prefix) {
        return size >= prefix.length && Arrays.equals(copy(0, prefix.length), prefix);
    }

    public byte[] toArray() {
        return copy(0, size);
    }

    /** It maps no file, since only the garbage collector can undo that. */
    public byte[] copy(int from, int length) {
        byte[] bytes = new byte[length];
        if (buffer != null) {
            buffer.get(from, bytes);
            return bytes;
        }
        try {
            for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
                // The JDK keeps a native buffer of the size of each thread's largest read.
                rest.limit(Math.min(length, rest.position() + StateBuffer.LARGEST_TRANSFER));
                if (requireNonNull(file).read(rest, (long) from + rest.position()) < 0) {
                    throw new EOFException();
                }
                rest.limit(length);
            }
        } catch (IOException e) {
            throw unreadable(e);
        }
        return bytes;
    }

    /** A view, which is valid until this is closed. */
    public StateBytes slice(int from, int length) {
        return new StateBytes(buffer().slice(from, length));
    }

    /** Read it by index alone, and not after {@link #close}. */
    public ByteBuffer buffer() {
        try {
            if (buffer == null) {
                buffer = requireNonNull(file).map(FileChannel.MapMode.READ_ONLY, 0, size);
            }
            return buffer;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private static StateException unreadable(IOException failure) {
        return new StateException("the temporary file with its state cannot be read: " + failure + ".");
    }

    @Override
    public void close() {
        if (file != null) {
            buffer = null;
            discard(file);
        }
    }

    static void discard(FileChannel file) {
        try (file) {
            // A file that is still mapped would keep its space.
            file.truncate(0);
        } catch (IOException closedOrMapped) {
            // The system frees it when the mapping is collected.
        }
    }
}
