package org.simsa.common.child;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.LinkedHashMap;
import java.util.Map;

/** One message between a server and a child JVM: a kind, and named parts in order. */
public record ChildMessage(String kind, Map<String, byte[]> parts) {

    /** Tells a message from what a child's code may have printed to the same pipe. */
    private static final int MARK = 0x53494d53;

    private static final int PART_OVERHEAD = 64;

    /** From names and values in turn. A value that is no byte array is sent as text. */
    public static ChildMessage of(String kind, Object... namesAndValues) {
        ChildMessage message = new ChildMessage(kind, new LinkedHashMap<>());
        for (int i = 0; i < namesAndValues.length; i += 2) {
            message.put(namesAndValues[i].toString(), namesAndValues[i + 1]);
        }
        return message;
    }

    public void put(String name, Object value) {
        parts.put(name, value instanceof byte[] bytes ? bytes : value.toString().getBytes(UTF_8));
    }

    /** Empty if there is no such part. */
    public byte[] bytes(String name) {
        return parts.getOrDefault(name, new byte[0]);
    }

    public String text(String name) {
        return new String(bytes(name), UTF_8);
    }

    /** 0 if the part is missing or is no whole number. */
    public long number(String name) {
        return text(name).matches("\\d{1,18}") ? Long.parseLong(text(name)) : 0;
    }

    /** The parts whose names start with the prefix, by the rest of their names. */
    public Map<String, byte[]> below(String prefix) {
        Map<String, byte[]> found = new LinkedHashMap<>();
        parts.forEach((name, value) -> {
            if (name.startsWith(prefix)) {
                found.put(name.substring(prefix.length()), value);
            }
        });
        return found;
    }

    /** One thread at a time. */
    public void writeTo(OutputStream stream) throws IOException {
        DataOutputStream out = new DataOutputStream(stream);
        out.writeInt(MARK);
        out.writeUTF(kind);
        out.writeInt(parts.size());
        for (Map.Entry<String, byte[]> part : parts.entrySet()) {
            out.writeUTF(part.getKey());
            out.writeInt(part.getValue().length);
            out.write(part.getValue());
        }
        out.flush();
    }

    /**
     * @throws EOFException at the end of the stream
     * @throws ProtocolException if what comes is no message, or would take more than this much memory
     */
    public static ChildMessage readFrom(InputStream stream, long mostBytes) throws IOException {
        DataInputStream in = new DataInputStream(stream);
        if (in.readInt() != MARK) {
            throw new ProtocolException("it is not a message");
        }
        ChildMessage message = of(in.readUTF());
        long size = 0;
        for (int left = in.readInt(); left > 0; left--) {
            String name = in.readUTF();
            int length = in.readInt();
            size += PART_OVERHEAD + name.length() + (long) length;
            if (length < 0 || size > mostBytes) {
                throw new ProtocolException("a message may have " + mostBytes + " bytes");
            }
            byte[] value = new byte[length];
            in.readFully(value);
            message.put(name, value);
        }
        return message;
    }
}
