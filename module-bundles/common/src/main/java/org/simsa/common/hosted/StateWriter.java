package org.simsa.common.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.function.Consumer;

/** Writes a snapshot or a stored value, for {@link StateReader}. Stored values outlive releases, so the coding stays. */
public final class StateWriter {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    /** @param format to be raised whenever what follows changes its layout */
    public StateWriter(int format) {
        number(format);
    }

    public StateWriter number(int number) {
        bytes.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
        return this;
    }

    public StateWriter longNumber(long number) {
        bytes.writeBytes(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
        return this;
    }

    public StateWriter flag(boolean flag) {
        return number(flag ? 1 : 0);
    }

    public StateWriter text(String text) {
        return block(text.getBytes(UTF_8));
    }

    public StateWriter block(byte[] block) {
        number(block.length);
        bytes.writeBytes(block);
        return this;
    }

    public <T> StateWriter each(Collection<T> items, Consumer<T> writer) {
        number(items.size());
        items.forEach(writer);
        return this;
    }

    public byte[] bytes() {
        return bytes.toByteArray();
    }
}
