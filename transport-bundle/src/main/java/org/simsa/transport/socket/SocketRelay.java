package org.simsa.transport.socket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** On a socket thread, the last handler of a socket: it passes all that happens to a {@link RelayedSocket}. */
public final class SocketRelay extends ChannelInboundHandlerAdapter {
    /** What one read costs on its way, beside its bytes. */
    private static final int READ_OVERHEAD = 64;

    private final DirectSocket socket;
    private final SocketThread thread;
    private final RelayedSocket relayed;
    private final IntSupplier readSize;
    private long readSinceAsking;
    private volatile long heldBytes;

    /**
     * @param readSize how much may be read before the router has to ask for more
     * @param serve adds the router's handlers, on the router thread
     */
    public SocketRelay(DirectSocket socket, SocketThread thread, IntSupplier readSize, Consumer<PeerSocket> serve) {
        this.socket = socket;
        this.thread = thread;
        this.readSize = readSize;
        this.relayed = new RelayedSocket(this, socket, thread);
        thread.toRouter.add(() -> serve.accept(relayed));
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        thread.toRouter.add(() -> relayed.pipeline().fireChannelActive());
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf read = (ByteBuf) message;
        int size = read.readableBytes();
        ByteBuf copy;
        try {
            // A few bytes would otherwise keep a whole read buffer.
            copy = context.alloc().heapBuffer(size, size).writeBytes(read);
        } finally {
            read.release();
        }
        thread.unroutedBytes.addAndGet(size + READ_OVERHEAD);
        thread.toRouter.add(() -> {
            thread.unroutedBytes.addAndGet(-size - READ_OVERHEAD);
            relayed.pipeline().fireChannelRead(copy).fireChannelReadComplete();
        });
        readSinceAsking += size + READ_OVERHEAD;
        if (readSinceAsking >= readSize.getAsInt() && context.channel().config().isAutoRead()) {
            socket.setReading(false);
            thread.toRouter.add(relayed::readingStopped);
        }
    }

    void readMore() {
        readSinceAsking = 0;
        socket.setReading(true);
    }

    void write(ByteBuf bytes, boolean last) {
        socket.write(bytes, last);
        measure();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        measure();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        boolean writable = socket.isWritable();
        measure();
        thread.toRouter.add(() -> relayed.writabilityChanged(writable));
    }

    private void measure() {
        long held = socket.heldBytes();
        if (held != heldBytes) {
            heldBytes = held;
        }
    }

    /** Callable from any thread. */
    long heldBytes() {
        return heldBytes;
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        thread.toRouter.add(() -> relayed.pipeline().fireUserEventTriggered(event));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        thread.toRouter.add(() -> relayed.failed(cause));
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        thread.toRouter.add(relayed::closed);
    }
}
