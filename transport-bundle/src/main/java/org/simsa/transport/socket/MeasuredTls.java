package org.simsa.transport.socket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.SslHandler;
import java.util.concurrent.Executor;
import javax.net.ssl.SSLEngine;

/** TLS that tells what it holds, so that unfinished records and handshakes count against their connection. */
public final class MeasuredTls extends SslHandler {
    /** The engine with its keys and session, and the state of an ordinary handshake. */
    static final int FIXED_BYTES = 12 * 1024;

    private final MemoryMeter budget;
    private long handshakeBytes;

    public MeasuredTls(SSLEngine engine, MemoryMeter budget, Executor handshakes) {
        super(engine, handshakes);
        this.budget = budget;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
        if (!handshakeFuture().isDone()) {
            // The engine collects a handshake message until it is whole, and keeps a copy to hash.
            chargeHandshake(2L * ((ByteBuf) message).readableBytes());
        }
        int before = internalBuffer().capacity();
        super.channelRead(context, message);
        if (internalBuffer().capacity() > before) {
            budget.noteGrowth(internalBuffer().capacity() - before);
        }
        if (handshakeFuture().isDone()) {
            chargeHandshake(-handshakeBytes);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) throws Exception {
        chargeHandshake(-handshakeBytes);
        super.channelInactive(context);
    }

    private void chargeHandshake(long bytes) {
        if (bytes != 0) {
            handshakeBytes += bytes;
            budget.charge(bytes);
        }
    }

    long heldBytes() {
        return handshakeBytes + internalBuffer().capacity();
    }
}
