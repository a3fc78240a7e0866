package org.simsa.transport.socket;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.channel.socket.SocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.GatheringByteChannel;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A socket that is used on the thread that serves it. */
public final class DirectSocket implements PeerSocket {
    private final SocketChannel channel;
    private final @Nullable MeasuredTls tls;
    private final @Nullable GatheringByteChannel plainOutput;
    private final long roomWhenIdle;

    /** False while Netty is known to hold no output. Asking it costs a broadcast several cache misses for each peer. */
    private boolean mayHoldOutput;

    /** If the channel uses TLS, that must be in its pipeline already. */
    public DirectSocket(SocketChannel channel) {
        this.channel = channel;
        this.tls = channel.pipeline().get(MeasuredTls.class);
        this.plainOutput = tls == null && channel instanceof AbstractNioChannel nio
                ? (GatheringByteChannel) nio.unsafe().ch()
                : null;
        this.roomWhenIdle = channel.bytesBeforeUnwritable();
    }

    @Override
    public ChannelPipeline pipeline() {
        return channel.pipeline();
    }

    @Override
    public InetSocketAddress remoteAddress() {
        return channel.remoteAddress();
    }

    @Override
    public InetSocketAddress localAddress() {
        return channel.localAddress();
    }

    @Override
    public boolean isOpen() {
        return channel.isOpen();
    }

    @Override
    public void setReading(boolean reading) {
        channel.config().setAutoRead(reading);
    }

    @Override
    public boolean isWritable() {
        return !mayHoldOutput || channel.isWritable();
    }

    @Override
    public void write(ByteBuf bytes, boolean last) {
        if (last && writesAtOnce(bytes)) {
            bytes.release();
            return;
        }
        mayHoldOutput = true;
        channel.write(bytes, channel.voidPromise());
        if (last) {
            channel.flush();
        }
    }

    /** The usual write is one small buffer with nothing before it, for which Netty's queue is a needless cost. */
    private boolean writesAtOnce(ByteBuf bytes) {
        if (plainOutput == null || (mayHoldOutput && channel.bytesBeforeUnwritable() != roomWhenIdle)) {
            return false;
        }
        mayHoldOutput = false;
        try {
            bytes.skipBytes(plainOutput.write(bytes.nioBuffer()));
            return !bytes.isReadable();
        } catch (IOException broken) {
            // Netty meets the same failure, and reports it as any other.
            return false;
        }
    }

    @Override
    public boolean isShakingHands() {
        return tls != null && !tls.handshakeFuture().isDone();
    }

    @Override
    public void afterHandshake(Runnable task) {
        if (tls == null) {
            task.run();
        } else {
            tls.handshakeFuture().addListener(done -> task.run());
        }
    }

    @Override
    public void finishWriting(Consumer<Boolean> done) {
        ChannelFuture written = tls != null ? tls.closeOutbound() : channel.writeAndFlush(Unpooled.EMPTY_BUFFER);
        written.addListener(result -> done.accept(result.isSuccess()));
    }

    @Override
    public void shutdownOutput() {
        channel.shutdownOutput();
    }

    @Override
    public boolean isOutputShutdown() {
        return channel.isOutputShutdown();
    }

    @Override
    public void close() {
        channel.close();
    }

    @Override
    public void closeAtOnce() {
        Optional.ofNullable(channel.pipeline().firstContext()).ifPresent(ChannelHandlerContext::close);
    }

    @Override
    public int fixedBytes() {
        return tls == null ? 0 : MeasuredTls.FIXED_BYTES;
    }

    @Override
    public long heldBytes() {
        long withNetty =
                channel.isWritable() ? roomWhenIdle - channel.bytesBeforeUnwritable() : channel.bytesBeforeWritable();
        return withNetty + (tls == null ? 0 : tls.heldBytes());
    }
}
