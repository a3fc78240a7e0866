package org.simsa.transport.socket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.WriteBufferWaterMark;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** One peer's socket, as the router thread sees it. Futures complete on that thread too. */
public interface PeerSocket {
    WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(8 * 1024, 16 * 1024);

    /** What arrives passes through here, already decrypted. It is not for writing. */
    ChannelPipeline pipeline();

    InetSocketAddress remoteAddress();

    InetSocketAddress localAddress();

    boolean isOpen();

    /** A little more may arrive after reading is turned off. */
    void setReading(boolean reading);

    /** When this changes, the pipeline hears of it. */
    boolean isWritable();

    /** Takes over the buffer. Nothing need go out before the last one of a series. */
    void write(ByteBuf bytes, boolean last);

    /** Whether it uses TLS, and the handshake has not ended yet. */
    boolean isShakingHands();

    /** Runs the task once {@link #isShakingHands} is false. */
    void afterHandshake(Runnable task);

    /** Writes TLS's own goodbye, if any, and then tells whether everything has gone out. */
    void finishWriting(Consumer<Boolean> done);

    void shutdownOutput();

    boolean isOutputShutdown();

    void close();

    /** Closes without waiting for TLS to say its goodbye. */
    void closeAtOnce();

    /** The memory that it takes beyond a plain socket's, even when idle. */
    int fixedBytes();

    /** The memory in unwritten output and unfinished TLS records. */
    long heldBytes();
}
