package org.simsa.transport.socket;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultithreadEventLoopGroup;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;

/** The server's socket threads. With none, the router thread serves the sockets itself. */
public final class SocketThreads implements AutoCloseable {
    private final Map<EventLoop, SocketThread> threads = new LinkedHashMap<>();
    private final EventLoopGroup group;

    public SocketThreads(int count, EventLoopGroup routerLoop, Executor router) {
        for (int i = 0; i < count; i++) {
            SocketThread added = new SocketThread("sockets", router);
            threads.put(added.thread.loop(), added);
        }
        Iterator<EventLoop> loops = threads.keySet().iterator();
        group = count == 0
                ? routerLoop
                : new MultithreadEventLoopGroup(count, router) {
                    @Override
                    protected EventLoop newChild(Executor unused, Object... arguments) {
                        return loops.next();
                    }
                };
    }

    /** The router and the modules need cores too. Past eight threads the router is the limit. */
    public static int countFor(int cores) {
        return cores <= 2 ? 0 : Math.min(cores / 2, 8);
    }

    /** Gives each new socket to the next thread. */
    public EventLoopGroup group() {
        return group;
    }

    /** Empty if the router thread serves this socket. */
    public Optional<SocketThread> of(Channel channel) {
        return Optional.ofNullable(threads.get(channel.eventLoop()));
    }

    @Override
    public void close() {
        threads.values().forEach(each -> each.thread.close());
    }
}
