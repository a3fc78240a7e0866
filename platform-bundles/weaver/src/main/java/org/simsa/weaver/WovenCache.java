package org.simsa.weaver;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The class files that were woven last. They are found by their content, so a jar may be replaced under its name. */
final class WovenCache {
    private final Map<ByteBuffer, byte[]> byOriginal = new LinkedHashMap<>(16, 0.75f, true);
    private final long mostBytes;
    private long bytes;

    WovenCache(long mostBytes) {
        this.mostBytes = mostBytes;
    }

    byte[] get(byte[] original, UnaryOperator<byte[]> weave) {
        synchronized (this) {
            byte[] known = byOriginal.get(ByteBuffer.wrap(original));
            if (known != null) {
                return known;
            }
        }
        byte[] woven = weave.apply(original);
        add(ByteBuffer.wrap(original.clone()), woven);
        return woven;
    }

    private synchronized void add(ByteBuffer original, byte[] woven) {
        if (byOriginal.putIfAbsent(original, woven) == null) {
            bytes += original.capacity() + woven.length;
        }
        Iterator<Map.Entry<ByteBuffer, byte[]>> eldest = byOriginal.entrySet().iterator();
        while (bytes > mostBytes) {
            Map.Entry<ByteBuffer, byte[]> entry = eldest.next();
            bytes -= entry.getKey().capacity() + entry.getValue().length;
            eldest.remove();
        }
    }
}
