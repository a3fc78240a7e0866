package org.simsa.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** A TCP relay to a loopback port that breaks its links: at seeded random bytes, or when told to. */
public final class CuttingRelay implements AutoCloseable {
    private static final int LONGEST_STALL_MILLIS = 20;

    private final ServerSocket listener;
    private final Set<Link> links = ConcurrentHashMap.newKeySet();
    private final AtomicInteger cuts = new AtomicInteger();
    private final int target;
    private final Random random;
    private volatile int mostBytes;
    private volatile boolean refusing;

    /** Breaks nothing until it is told to. */
    public CuttingRelay(int target, long seed) throws IOException {
        this.target = target;
        this.random = new Random(seed);
        this.listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        Background.start("relay", this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Each new link breaks within this many bytes, in one direction or the other; with 0, never. */
    public void cutWithin(int bytes) {
        mostBytes = bytes;
    }

    public int cuts() {
        return cuts.get();
    }

    /** While true, new connections are closed at once. */
    public void setRefusing(boolean refuse) {
        refusing = refuse;
    }

    /** Resets the present links. */
    public void reset() {
        List.copyOf(links).forEach(link -> link.close(true));
    }

    /** Lets the present links lose all that is sent, closings included, as a dead radio does. */
    public void silence() {
        links.forEach(link -> link.silent = true);
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                link(listener.accept());
            } catch (IOException closed) {
                // The loop's condition tells whether it was the listener.
            }
        }
    }

    private void link(Socket near) throws IOException {
        if (refusing) {
            near.close();
            return;
        }
        Socket far;
        try {
            far = new Socket(InetAddress.getLoopbackAddress(), target);
        } catch (IOException down) {
            near.close();
            return;
        }
        near.setTcpNoDelay(true);
        far.setTcpNoDelay(true);
        Link link = new Link(near, far);
        links.add(link);
        long up = allowance();
        long down = allowance();
        Background.start("relay", () -> link.pump(near, far, up));
        Background.start("relay", () -> link.pump(far, near, down));
    }

    private long allowance() {
        int most = mostBytes;
        return most == 0 ? Long.MAX_VALUE : random.nextInt(most);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        reset();
    }

    private final class Link {
        private final Socket near;
        private final Socket far;
        private final int manner = random.nextInt(4);
        private final int stallMillis = random.nextInt(LONGEST_STALL_MILLIS);
        private final AtomicBoolean cut = new AtomicBoolean();
        private final AtomicInteger directions = new AtomicInteger(2);
        private volatile boolean silent;

        Link(Socket near, Socket far) {
            this.near = near;
            this.far = far;
        }

        void pump(Socket from, Socket to, long allowance) {
            byte[] buffer = new byte[8192];
            long left = allowance;
            try {
                for (int count; (count = from.getInputStream().read(buffer)) >= 0; left -= count) {
                    if (!silent) {
                        to.getOutputStream().write(buffer, 0, (int) Math.min(count, left));
                    }
                    if (count > left) {
                        cut();
                        return;
                    }
                }
                if (!silent) {
                    to.shutdownOutput();
                    if (directions.decrementAndGet() == 0) {
                        close(false);
                    }
                }
            } catch (IOException | InterruptedException broken) {
                if (!silent) {
                    close(true);
                }
            }
        }

        /** A close, a reset, a stall and then a reset, or a reset that the far side never hears of. */
        private void cut() throws InterruptedException {
            if (cut.getAndSet(true)) {
                return;
            }
            cuts.incrementAndGet();
            if (manner == 2) {
                Thread.sleep(stallMillis);
            }
            if (manner == 3) {
                silent = true;
                close(near, true);
            } else {
                close(manner != 0);
            }
        }

        void close(boolean reset) {
            links.remove(this);
            close(near, reset);
            close(far, reset);
        }

        private void close(Socket socket, boolean reset) {
            try (socket) {
                socket.setSoLinger(reset, 0);
            } catch (IOException closedBefore) {
                // It is closed all the same.
            }
        }
    }
}
