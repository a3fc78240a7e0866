package org.simsa.bench.load;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Servers and connections that were opened one after another, and are closed in the opposite order. */
public final class Opened implements Closeable {
    private final Deque<Closeable> all = new ArrayDeque<>();

    public <T extends Closeable> T add(T opened) {
        all.push(opened);
        return opened;
    }

    @Override
    public void close() throws IOException {
        while (!all.isEmpty()) {
            all.pop().close();
        }
    }
}
