package org.simsa.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequestDecoder;
import java.util.List;
import org.simsa.transport.connection.Connection;

/** Netty's decoder keeps a request's head until it is whole, and that memory must count against its connection. */
final class MeasuredRequestDecoder extends HttpRequestDecoder {
    /** The objects around one header or query parameter. */
    static final int FIELD_BYTES = 160;

    /** The decoder's line buffer grows to the longest line that it has met. */
    private static final int LONGEST_LINE = DEFAULT_MAX_HEADER_SIZE;

    private final Connection connection;
    private final Fields fields;
    private final boolean sloppy;
    private long lineBytes;
    private boolean betweenRequests = true;

    MeasuredRequestDecoder(Connection connection, boolean sloppy) {
        this(connection, sloppy, new Fields());
    }

    private MeasuredRequestDecoder(Connection connection, boolean sloppy, Fields fields) {
        super(new HttpDecoderConfig()
                // nc ends a typed line with LF alone. The lines of a chunked body still need CRLF.
                .setStrictLineParsing(false)
                .setHeadersFactory(fields.counting(DefaultHttpHeadersFactory.headersFactory()))
                .setTrailersFactory(fields.counting(DefaultHttpHeadersFactory.trailersFactory())));
        this.connection = connection;
        this.fields = fields;
        this.sloppy = sloppy;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
        lineBytes = Math.min(LONGEST_LINE, lineBytes + ((ByteBuf) message).readableBytes());
        super.channelRead(context, message);
        if (!context.isRemoved()) {
            connection.setUndecodedBytes(internalBuffer().capacity());
            connection.network().budget().noteGrowth(internalBuffer().capacity());
            connection.charge();
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws Exception {
        while (betweenRequests && in.isReadable() && maySeparateRequests(in.getByte(in.readerIndex()))) {
            in.skipBytes(1);
        }
        if (!in.isReadable()) {
            return;
        }
        // Without strict line parsing Netty would skip these, and might then see another request than a proxy did.
        if (betweenRequests && !isVisible(in.getByte(in.readerIndex()))) {
            HttpMessage invalid = createInvalidMessage();
            invalid.setDecoderResult(DecoderResult.failure(new IllegalArgumentException("no method")));
            out.add(invalid);
            in.skipBytes(in.readableBytes());
            return;
        }
        betweenRequests = false;
        super.decode(context, in, out);
    }

    private boolean maySeparateRequests(byte next) {
        return next == '\r' || next == '\n' || (sloppy && next == 0);
    }

    private static boolean isVisible(byte next) {
        return next > ' ' && next <= '~';
    }

    @Override
    protected HttpMessage createMessage(String[] line) throws Exception {
        return super.createMessage(sloppy && line[2].isEmpty() ? new String[] {line[0], "/", line[1]} : line);
    }

    /** A proxy in front might take the other one for the length, and so see different requests. */
    @Override
    protected void handleTransferEncodingChunkedWithContentLength(HttpMessage message) {
        throw new IllegalArgumentException("both Transfer-Encoding and Content-Length");
    }

    /** From here on the request's {@link Exchange} counts its fields. */
    void requestEnded() {
        fields.bytes = 0;
        betweenRequests = true;
    }

    long heldBytes() {
        return fields.bytes + lineBytes;
    }

    /** Validation is the one place where Netty shows each header as it is read. */
    private static final class Fields {
        private long bytes;

        DefaultHttpHeadersFactory counting(DefaultHttpHeadersFactory standard) {
            return standard.withNameValidator(name -> {
                        standard.getNameValidator().validateName(name);
                        bytes += FIELD_BYTES + name.length();
                    })
                    .withValueValidator(value -> {
                        standard.getValueValidator().validate(value);
                        bytes += value.length();
                    });
        }
    }
}
