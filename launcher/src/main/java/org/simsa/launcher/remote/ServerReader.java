package org.simsa.launcher.remote;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.simsa.client.Frame;
import org.simsa.client.ResumingConnection;
import org.simsa.spi.routing.RouterThread;

/** Hands a socket's frames to the router, and stops reading while the module is behind. */
final class ServerReader {
    private final RouterThread thread;
    private final Set<Object> holders = new HashSet<>();

    ServerReader(RouterThread thread) {
        this.thread = thread;
    }

    synchronized void setPaused(Object holder, boolean paused) {
        if (paused) {
            holders.add(holder);
        } else if (holders.remove(holder)) {
            notifyAll();
        }
    }

    private synchronized void awaitRoom() throws InterruptedException {
        while (!holders.isEmpty()) {
            wait();
        }
    }

    /** Returns when the connection has ended. The handler runs on the router thread. */
    void pump(ResumingConnection wire, Consumer<Frame> handler) throws InterruptedException {
        for (Optional<Frame> next = wire.read(); next.isPresent(); next = wire.read()) {
            Frame frame = next.get();
            awaitRoom();
            CompletableFuture.runAsync(() -> handler.accept(frame), thread).join();
        }
    }
}
