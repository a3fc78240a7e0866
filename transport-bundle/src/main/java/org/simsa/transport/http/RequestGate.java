package org.simsa.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Pause;

/**
 * Stands before the HTTP decoder, which would turn one read into thousands of requests. While there is no room for more
 * of those, it keeps the bytes and pauses the connection, so it holds a few reads at most. Once the connection is ending,
 * it throws them away.
 */
final class RequestGate extends ChannelInboundHandlerAdapter {
    private static final int PIECE_BYTES = 1024;
    private static final long LONGEST_GOODBYE_NANOS = TimeUnit.MINUTES.toNanos(2);

    private final Connection connection;
    private final BooleanSupplier hasRoom;

    /** Buffers, and the events that came behind them, such as the end of the input. */
    private final Queue<Object> kept = new ArrayDeque<>(1);

    private @Nullable ChannelHandlerContext context;
    private @Nullable Long droppingSince;
    private long keptBytes;
    private boolean passing;
    private boolean retired;

    RequestGate(Connection connection, BooleanSupplier hasRoom) {
        this.connection = connection;
        this.hasRoom = hasRoom;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext added) {
        context = added;
    }

    @Override
    public void channelRead(ChannelHandlerContext unused, Object message) {
        kept.add(message);
        keptBytes += ((ByteBuf) message).capacity();
        passOn();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext unused, Object event) {
        kept.add(event);
        passOn();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext next) {
        // A decoder that hears this with nothing to show asks for another read, even on a paused socket.
        if (kept.isEmpty()) {
            next.fireChannelReadComplete();
        }
    }

    /** Passes on as much as there is room for. What that sets off may call this again. */
    void passOn() {
        ChannelHandlerContext next = context;
        if (passing || next == null) {
            return;
        }
        passing = true;
        try {
            while (!kept.isEmpty() && mayPassFirst()) {
                passFirst(next);
            }
        } finally {
            passing = false;
        }
        connection.setPaused(Pause.PIPELINED, !kept.isEmpty());
        connection.charge();
        if (retired && context != null) {
            next.pipeline().remove(this);
        }
    }

    private boolean mayPassFirst() {
        return retired || connection.isEnding() || !(kept.element() instanceof ByteBuf) || hasRoom.getAsBoolean();
    }

    private void passFirst(ChannelHandlerContext next) {
        if (!(kept.element() instanceof ByteBuf bytes)) {
            next.fireUserEventTriggered(kept.remove());
        } else if (connection.isEnding() && !retired) {
            keptBytes -= bytes.capacity();
            ReferenceCountUtil.release(kept.remove());
            prolongGoodbye();
        } else if (bytes.readableBytes() > PIECE_BYTES) {
            // A copy, because a slice that the decoder keeps would hold the whole read without counting it.
            next.fireChannelRead(bytes.readBytes(PIECE_BYTES));
        } else {
            keptBytes -= bytes.capacity();
            next.fireChannelRead(kept.remove());
        }
    }

    /** Most clients read an answer only once their whole body is out, and closing before that would lose it. */
    private void prolongGoodbye() {
        if (droppingSince == null) {
            droppingSince = connection.network().now();
        }
        if (connection.socket().isOutputShutdown()
                && !connection.network().hasPassed(droppingSince, LONGEST_GOODBYE_NANOS)) {
            connection.excuseStall();
        }
    }

    /** Passes everything on, and leaves the pipeline. */
    void retire() {
        retired = true;
        passOn();
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext removed) {
        context = null;
        kept.forEach(ReferenceCountUtil::release);
        kept.clear();
        keptBytes = 0;
    }

    long heldBytes() {
        return keptBytes;
    }
}
