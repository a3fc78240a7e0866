package org.simsa.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What stands between {@code <_MSG>} and {@code </_MSG>}: bytes, usually UTF-8 text. Immutable. */
public final class Message {
    private final byte[] bytes;

    private Message(byte[] bytes) {
        this.bytes = bytes;
    }

    /** The text, as UTF-8. */
    public static Message of(String text) {
        return new Message(text.getBytes(UTF_8));
    }

    /** A copy of the bytes. */
    public static Message of(byte[] bytes) {
        return new Message(bytes.clone());
    }

    /** A copy of a part of the bytes. */
    public static Message of(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        return new Message(Arrays.copyOfRange(bytes, offset, offset + length));
    }

    /** The message read as UTF-8; bytes that are not UTF-8 become U+FFFD. */
    public String text() {
        return new String(bytes, UTF_8);
    }

    /** A copy of the exact bytes. */
    public byte[] bytes() {
        return bytes.clone();
    }

    /** The size in bytes. */
    public int length() {
        return bytes.length;
    }

    /** Copies all {@link #length} bytes into an array that has room for them. */
    public void copyTo(byte[] target, int offset) {
        System.arraycopy(bytes, 0, target, offset, bytes.length);
    }

    /**
     * Whether this holds one of the server's own tags: {@code _MSG}, {@code _PKT}, {@code _JOIN}, {@code _LEAVE} or
     * {@code _KICK}, opening or closing, in any case. Such a message could forge an envelope, so sending it is refused.
     */
    public boolean holdsEnvelopeTag() {
        return EnvelopeTags.find(bytes, 0, bytes.length) >= 0;
    }

    /**
     * Where the first envelope tag starts that lies wholly between {@code from} and {@code to}, which is exclusive; or
     * -1. It lets a protocol's port check bytes without copying them.
     *
     * @since 1.1
     */
    public static int indexOfEnvelopeTag(byte[] bytes, int from, int to) {
        return EnvelopeTags.find(bytes, from, to);
    }

    /** This message with the {@code <} of each envelope tag written {@code &lt;}: for text from outside the server. */
    public Message escaped() {
        return holdsEnvelopeTag() ? new Message(EnvelopeTags.escape(bytes)) : this;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Message message && Arrays.equals(bytes, message.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    /** The same as {@link #text}. */
    @Override
    public String toString() {
        return text();
    }
}
