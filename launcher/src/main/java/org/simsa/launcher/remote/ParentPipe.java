package org.simsa.launcher.remote;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import org.simsa.common.child.ChildMessage;
import org.simsa.launcher.cli.DaemonThreads;

/** A child JVM's standard input and output, over which the server that started it gives orders. */
final class ParentPipe {

    private final InputStream in = new BufferedInputStream(new FileInputStream(FileDescriptor.in));
    private final OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    private final BlockingQueue<ChildMessage> orders = new LinkedBlockingQueue<>();

    /** Takes the two streams away from other code. */
    ParentPipe() {
        System.setIn(InputStream.nullInputStream());
        System.setOut(System.err);
    }

    /**
     * Starts reading. The JVM halts when the pipe ends, whatever else it is doing, so that it never outlives the server.
     *
     * @param urgent says whether it has dealt with a message, which otherwise waits for {@link #next}
     */
    void listen(Predicate<ChildMessage> urgent) {
        DaemonThreads.start("parent", () -> {
            try {
                while (true) {
                    ChildMessage message = ChildMessage.readFrom(in, Long.MAX_VALUE);
                    if (!urgent.test(message)) {
                        orders.add(message);
                    }
                }
            } catch (IOException serverGone) {
                Runtime.getRuntime().halt(0);
            }
        });
    }

    ChildMessage next() throws InterruptedException {
        return orders.take();
    }

    synchronized void send(ChildMessage message) {
        try {
            message.writeTo(out);
        } catch (IOException serverGone) {
            Runtime.getRuntime().halt(0);
        }
    }
}
