package org.simsa.core.state.bytes;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.HeapWatch;

/** Collects {@link StateBytes}: in the heap up to 1 MiB, and beyond that in a temporary file, if one can be written. */
public final class StateBuffer implements AutoCloseable {
    /** For a state that is handed on, and not stored. */
    public static final int LARGEST = 2000 << 20;

    static final int LARGEST_TRANSFER = 64 << 10;
    private static final int MOST_IN_HEAP = 1 << 20;

    private final int limit;
    private byte[] bytes;
    private int length;
    private @Nullable FileChannel file;
    private int inFile;
    private boolean fileFailed;

    public StateBuffer(int expected, int limit) {
        this.limit = limit;
        this.bytes = new byte[Math.min(MOST_IN_HEAP, 512 + expected + expected / 16)];
    }

    void put(int oneByte) {
        if (length == bytes.length) {
            makeRoom();
        }
        bytes[length++] = (byte) oneByte;
    }

    public void put(byte[] more) {
        put(ByteBuffer.wrap(more));
    }

    public void put(StateBytes more) {
        for (int from = 0; from < more.size(); from += LARGEST_TRANSFER) {
            put(more.copy(from, Math.min(LARGEST_TRANSFER, more.size() - from)));
        }
    }

    void put(ByteBuffer more) {
        while (more.hasRemaining()) {
            if (length == bytes.length) {
                makeRoom();
            }
            int count = Math.min(more.remaining(), bytes.length - length);
            more.get(bytes, length, count);
            length += count;
        }
    }

    /** The result is the caller's to close. */
    public StateBytes finish() {
        requireWithinLimit();
        if (file != null && spill()) {
            StateBytes finished = new StateBytes(requireNonNull(file), inFile);
            file = null;
            return finished;
        }
        return new StateBytes(ByteBuffer.wrap(bytes, 0, length).slice());
    }

    private void makeRoom() {
        requireWithinLimit();
        Copying.noteProgress();
        if (length < MOST_IN_HEAP || fileFailed || !spill()) {
            int most = fileFailed ? LARGEST + 1 : MOST_IN_HEAP;
            bytes = Arrays.copyOf(bytes, requireRoom((int) Math.min(most, length + length / 2L)));
        }
    }

    private void requireWithinLimit() {
        if (inFile + length > limit) {
            throw new StateException("they take more than " + (limit >> 20) + " MiB.");
        }
    }

    /** Empties the array into the file. If that fails, as on a full disk, all is in the array afterwards. */
    private boolean spill() {
        try {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile("simsa-state", null),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            for (int done = 0; done < length; ) {
                done += file.write(ByteBuffer.wrap(bytes, done, Math.min(LARGEST_TRANSFER, length - done)));
            }
            inFile += length;
            length = 0;
            return true;
        } catch (IOException noFile) {
            fileFailed = true;
            takeBackFromFile();
            return false;
        }
    }

    private void takeBackFromFile() {
        if (file != null) {
            byte[] all = new byte[requireRoom(inFile + length)];
            try (StateBytes written = new StateBytes(file, inFile)) {
                for (int from = 0; from < inFile; from += LARGEST_TRANSFER) {
                    byte[] part = written.copy(from, Math.min(LARGEST_TRANSFER, inFile - from));
                    System.arraycopy(part, 0, all, from, part.length);
                }
            }
            System.arraycopy(bytes, 0, all, inFile, length);
            file = null;
            inFile = 0;
            bytes = all;
            length = all.length;
        }
    }

    private int requireRoom(int size) {
        if (fileFailed && !HeapWatch.hasRoom(size, HeapWatch.SPARING)) {
            throw new StateException(
                    "its state fits neither in the heap (-Xmx) nor in the temporary folder "
                            + System.getProperty("java.io.tmpdir") + ".",
                    true);
        }
        return size;
    }

    /** Does nothing after {@link #finish}. */
    @Override
    public void close() {
        if (file != null) {
            StateBytes.discard(file);
        }
    }
}
