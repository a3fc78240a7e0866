package org.simsa.transport.listener;

import static java.util.Objects.requireNonNull;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.HeapWatch;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.connection.Network;
import org.simsa.transport.http.Origins;
import org.simsa.transport.socket.DirectSocket;
import org.simsa.transport.socket.MemoryMeter;
import org.simsa.transport.socket.PeerSocket;
import org.simsa.transport.socket.ProxyHeader;
import org.simsa.transport.socket.SocketRelay;
import org.simsa.transport.socket.SocketThread;
import org.simsa.transport.socket.SocketThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One listening port. */
public final class Listener {
    public static final int CLIENT_SEND_BUFFER = 192 * 1024;

    /** Smaller, because a quiet client's message waits behind whatever a flooding one has put in there. */
    public static final int MODULE_SEND_BUFFER = 64 * 1024;

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    private static final Duration ACCEPT_RETRY = Duration.ofMillis(500);
    private static final int ACCEPT_QUEUE = 8192;
    private static final long CLOSE_SECONDS = 5;

    // A silent peer is probed after a minute, and given up on a minute later.
    private static final Map<ChannelOption<Integer>, Integer> KEEP_ALIVE = Map.of(
            NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), 60,
            NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), 15,
            NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), 4);

    /**
     * What a port speaks.
     *
     * @param portKey the setting that names the port
     * @param module the gateway's module, or an empty name
     * @param sendBuffer the kernel's buffer for each connection. It is fixed, because what sits there is out of sight
     *     of flow control, and Linux would let it grow to megabytes.
     */
    public record Protocol(
            String name,
            String portKey,
            int port,
            Supplier<String> module,
            int sendBuffer,
            Function<Connection, Conversation> opening) {}

    /** What all ports share. */
    public record Resources(
            EventLoopGroup loop,
            SocketThreads sockets,
            ByteBufAllocator allocator,
            Network network,
            Certificates certificates,
            Origins origins,
            InetAddress address) {}

    private final Protocol protocol;
    private final Resources resources;
    private final boolean tls;
    private volatile int port;
    private volatile boolean closed;
    private volatile @Nullable Channel channel;
    private volatile String problem = "It is not listening yet.";

    public Listener(Protocol protocol, Resources resources, Settings settings) {
        this.protocol = protocol;
        this.resources = resources;
        this.port = protocol.port();
        this.tls = settings.get(NetworkSettings.TLS_LISTENERS).contains(protocol.name());
    }

    /** Throws {@link AdminException} with what to change. Not for the router thread. */
    public void open() {
        if (isOpen()) {
            return;
        }
        try {
            if (tls) {
                resources.certificates().require();
            }
            bind();
            problem = "";
        } catch (AdminException failure) {
            problem = requireNonNull(failure.getMessage());
            throw failure;
        }
    }

    public boolean isOpen() {
        return channel != null;
    }

    private void bind() {
        String advice = "; choose other ports with --port-offset, or set " + protocol.portKey() + ".";
        if (port < 0 || port > 65535) {
            throw new AdminException(
                    "The " + protocol.name() + " port would be " + port + ", which is not a port" + advice);
        }
        ChannelFuture bound = bootstrap().bind(resources.address(), port).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            String cause = String.valueOf(bound.cause().getMessage());
            throw new AdminException(
                    "Cannot listen on " + resources.address().getHostAddress() + " port " + port + " (" + cause + ")"
                            + (cause.contains("assign") ? "; give --bind an address of this machine." : advice),
                    bound.cause());
        }
        channel = bound.channel();
        port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    private ServerBootstrap bootstrap() {
        return new ServerBootstrap()
                .group(resources.loop(), resources.sockets().group())
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_BACKLOG, ACCEPT_QUEUE)
                .handler(new AcceptFailures())
                .childOption(ChannelOption.ALLOCATOR, resources.allocator())
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, PeerSocket.WATER_MARK)
                .childOption(ChannelOption.SO_SNDBUF, protocol.sendBuffer())
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel socket) {
                        accept(socket);
                    }
                });
    }

    /** Runs on the thread that serves the socket. */
    private void accept(SocketChannel socket) {
        // Asking now makes Netty remember the address, which a closed socket no longer tells.
        if (socket.remoteAddress() == null) {
            socket.close();
            return;
        }
        // Where the system lacks these options, setOption says false and its own, slower, keep-alive applies.
        KEEP_ALIVE.forEach(socket.config()::setOption);
        Network network = resources.network();
        SocketThread thread = resources.sockets().of(socket).orElse(null);
        ReadSize readSize = new ReadSize(network.budget(), thread);
        socket.config().setRecvByteBufAllocator(readSize);
        InetAddress address = socket.remoteAddress().getAddress();
        boolean behindProxy =
                network.limits().settings().get(NetworkSettings.PROXY_LISTENERS).contains(protocol.name())
                        && network.limits().proxies().contains(address);
        if (behindProxy) {
            socket.pipeline().addLast(new ProxyHeader());
        }
        if (tls) {
            MemoryMeter meter = thread == null ? network.budget() : thread.reportingTo(network.budget());
            socket.pipeline().addLast(resources.certificates().newHandler(resources.allocator(), meter));
        }
        Consumer<PeerSocket> serve =
                peer -> new Connection(network, peer, address, protocol.name(), protocol.opening()).begin(behindProxy);
        if (thread == null) {
            serve.accept(new DirectSocket(socket));
        } else {
            socket.pipeline().addLast(new SocketRelay(new DirectSocket(socket), thread, readSize::bytes, serve));
        }
    }

    /** Completes when the port refuses connections and can be bound again, or the router thread seems stuck. */
    public CompletableFuture<Void> close() {
        closed = true;
        Channel listening = channel;
        if (listening == null) {
            return CompletableFuture.completedFuture(null);
        }
        CompletableFuture<Void> released = new CompletableFuture<>();
        // Java keeps a closed socket listening until its selector's next turn, and a timer runs only after that turn.
        listening
                .close()
                .addListener(
                        done -> resources.network().thread().schedule(Duration.ZERO, () -> released.complete(null)));
        return released.completeOnTimeout(null, CLOSE_SECONDS, TimeUnit.SECONDS);
    }

    /** For the router thread. */
    public Listeners.Port status() {
        return new Listeners.Port(
                protocol.name(),
                resources.address().getHostAddress(),
                port,
                tls,
                resources.network().connectionsOn(protocol.name()),
                problem,
                protocol.module().get());
    }

    /** With no descriptors left, accept fails at once and for ever; resting keeps the thread free for the others. */
    private final class AcceptFailures extends ChannelInboundHandlerAdapter {
        private boolean failing;
        private @Nullable Throwable lastFailure;

        /** Netty closes a listening socket after any failure to accept but an IOException. */
        @Override
        public void channelInactive(ChannelHandlerContext context) {
            if (!closed && !resources.loop().isShuttingDown()) {
                problem = "It stopped accepting connections.";
                String stopped = "the " + protocol.name() + " port stopped accepting connections";
                VitalThreads.died(lastFailure != null ? lastFailure : new IllegalStateException(stopped));
            }
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object accepted) {
            failing = false;
            lastFailure = null;
            context.fireChannelRead(accepted);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            lastFailure = cause;
            if (cause instanceof OutOfMemoryError) {
                HeapWatch.ranOut();
            }
            if (!failing) {
                String advice =
                        cause instanceof IOException ? "; the limit on open files (ulimit -n) may be too low" : "";
                LOG.warn("Cannot accept connections on port {} for now: {}{}", port, cause.getMessage(), advice);
            }
            failing = true;
            ChannelConfig config = context.channel().config().setAutoRead(false);
            resources.network().thread().schedule(ACCEPT_RETRY, () -> config.setAutoRead(true));
        }
    }
}
