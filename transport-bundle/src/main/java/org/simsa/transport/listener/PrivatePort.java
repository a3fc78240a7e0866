package org.simsa.transport.listener;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.simsa.spi.DisconnectReason;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.socket.DirectSocket;
import org.simsa.transport.socket.PeerSocket;

/** A Unix domain socket for one process that has no network. */
public final class PrivatePort implements Closeable {

    private static final int MOST_CONNECTIONS = 100;

    /** 240.0.0.0, which starts a range that no machine has. */
    private static final int FIRST_ADDRESS = 0xf0000000;

    private final Set<Connection> connections = new HashSet<>();
    private final Listener.Resources resources;
    private final Function<Connection, Conversation> opening;
    private final InetAddress address;
    private final Channel channel;

    /** @param number gives the peers an address of their own, so that limits by address count them apart */
    public PrivatePort(
            Path socket, int number, Listener.Resources resources, Function<Connection, Conversation> opening)
            throws IOException {
        this.resources = resources;
        this.opening = opening;
        this.address = InetAddress.getByAddress(ByteBuffer.allocate(Integer.BYTES)
                .putInt(FIRST_ADDRESS | number)
                .array());
        ChannelFuture bound = new ServerBootstrap()
                .group(resources.loop())
                .channel(NioServerDomainSocketChannel.class)
                .childOption(ChannelOption.ALLOCATOR, resources.allocator())
                .childOption(
                        ChannelOption.RECVBUF_ALLOCATOR,
                        new ReadSize(resources.network().budget(), null))
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, PeerSocket.WATER_MARK)
                .childHandler(new ChannelInitializer<DuplexChannel>() {
                    @Override
                    protected void initChannel(DuplexChannel peer) {
                        accept(peer);
                    }
                })
                .bind(UnixDomainSocketAddress.of(socket))
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "cannot listen on " + socket + ": " + bound.cause().getMessage(), bound.cause());
        }
        channel = bound.channel();
    }

    private void accept(DuplexChannel peer) {
        if (connections.size() == MOST_CONNECTIONS) {
            peer.close();
            return;
        }
        Connection connection =
                new Connection(resources.network(), new DirectSocket(peer), address, "private", opening);
        connections.add(connection);
        peer.closeFuture().addListener(closed -> connections.remove(connection));
        connection.begin(false);
    }

    /** Returns when its modules have left the router. */
    @Override
    public void close() {
        if (!resources.loop().isShuttingDown()) {
            channel.close().awaitUninterruptibly(1, TimeUnit.SECONDS);
            resources
                    .loop()
                    .submit(() -> List.copyOf(connections).forEach(each -> each.abort(DisconnectReason.MODULE_ENDED)))
                    .awaitUninterruptibly(1, TimeUnit.SECONDS);
        }
    }
}
