package org.simsa.transport.socket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** On the router thread, a socket that a {@link SocketThread} serves. Each call becomes a step for that thread. */
final class RelayedSocket implements PeerSocket {
    /** The second pipeline, and the objects on both threads. */
    private static final int FIXED_BYTES = 1536;

    /** How much output may be on its way to the socket thread. At half of it, that thread is asked how far it is. */
    private static final int WRITE_WINDOW = 64 * 1024;

    private final SocketRelay relay;
    private final DirectSocket socket;
    private final SocketThread thread;
    private final InetSocketAddress remoteAddress;
    private final InetSocketAddress localAddress;

    /** Has no socket. It runs the handlers that need the router thread, such as the HTTP decoder. */
    private final EmbeddedChannel inbound = new EmbeddedChannel();

    private long unconfirmedBytes;
    private boolean confirmationAsked;
    private boolean socketWritable = true;
    private boolean reading = true;
    private boolean readingStopped;
    private boolean outputShutdown;
    private boolean open = true;

    /** Made on the socket thread, and used on the router thread alone. */
    RelayedSocket(SocketRelay relay, DirectSocket socket, SocketThread thread) {
        this.relay = relay;
        this.socket = socket;
        this.thread = thread;
        this.remoteAddress = socket.remoteAddress();
        this.localAddress = socket.localAddress();
        inbound.config().setAllocator(socket.pipeline().channel().alloc());
    }

    @Override
    public ChannelPipeline pipeline() {
        return inbound.pipeline();
    }

    @Override
    public InetSocketAddress remoteAddress() {
        return remoteAddress;
    }

    @Override
    public InetSocketAddress localAddress() {
        return localAddress;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public void setReading(boolean wanted) {
        reading = wanted;
        if (reading && readingStopped) {
            readingStopped = false;
            thread.fromRouter.add(relay::readMore);
        }
    }

    /** The socket thread has read its share, and waits to be asked for more. */
    void readingStopped() {
        readingStopped = true;
        setReading(reading);
    }

    @Override
    public boolean isWritable() {
        return open && socketWritable && unconfirmedBytes < WRITE_WINDOW;
    }

    @Override
    public void write(ByteBuf bytes, boolean last) {
        unconfirmedBytes += bytes.readableBytes();
        thread.fromRouter.add(() -> relay.write(bytes, last));
        askForConfirmation();
    }

    private void askForConfirmation() {
        if (!confirmationAsked && unconfirmedBytes >= WRITE_WINDOW / 2) {
            confirmationAsked = true;
            long bytes = unconfirmedBytes;
            thread.fromRouter.add(() -> thread.toRouter.add(() -> confirmed(bytes)));
        }
    }

    private void confirmed(long bytes) {
        unconfirmedBytes -= bytes;
        confirmationAsked = false;
        askForConfirmation();
        pipeline().fireChannelWritabilityChanged();
    }

    void writabilityChanged(boolean writable) {
        socketWritable = writable;
        pipeline().fireChannelWritabilityChanged();
    }

    @Override
    public boolean isShakingHands() {
        // Netty's futures may be read from any thread.
        return socket.isShakingHands();
    }

    @Override
    public void afterHandshake(Runnable task) {
        thread.fromRouter.add(() -> socket.afterHandshake(() -> thread.toRouter.add(task)));
    }

    @Override
    public void finishWriting(Consumer<Boolean> done) {
        thread.fromRouter.add(() -> socket.finishWriting(whole -> thread.toRouter.add(() -> done.accept(whole))));
    }

    @Override
    public void shutdownOutput() {
        outputShutdown = true;
        thread.fromRouter.add(socket::shutdownOutput);
    }

    @Override
    public boolean isOutputShutdown() {
        return outputShutdown;
    }

    @Override
    public void close() {
        thread.fromRouter.add(socket::close);
    }

    @Override
    public void closeAtOnce() {
        open = false;
        thread.fromRouter.add(socket::closeAtOnce);
    }

    void failed(Throwable cause) {
        // Once it is closed, the pipeline has no handler left to hear of that.
        if (inbound.isOpen()) {
            pipeline().fireExceptionCaught(cause);
        }
    }

    void closed() {
        open = false;
        inbound.close();
        inbound.releaseInbound();
    }

    @Override
    public int fixedBytes() {
        return FIXED_BYTES + socket.fixedBytes();
    }

    @Override
    public long heldBytes() {
        return relay.heldBytes();
    }
}
