package org.simsa.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;
import org.simsa.transport.connection.Connection;

/** Netty's decoder keeps a request's head until it is whole, and that memory must count against its connection. */
final class MeasuredRequestDecoder extends HttpRequestDecoder {
    /** The objects around one header or query parameter. */
    static final int FIELD_BYTES = 160;

    /** The decoder's line buffer grows to the longest line that it has met. */
    private static final int LONGEST_LINE = DEFAULT_MAX_HEADER_SIZE;

    private final Connection connection;
    private final Fields fields;
    private long lineBytes;

    MeasuredRequestDecoder(Connection connection) {
        this(connection, new Fields());
    }

    private MeasuredRequestDecoder(Connection connection, Fields fields) {
        super(new HttpDecoderConfig()
                .setHeadersFactory(fields.counting(DefaultHttpHeadersFactory.headersFactory()))
                .setTrailersFactory(fields.counting(DefaultHttpHeadersFactory.trailersFactory())));
        this.connection = connection;
        this.fields = fields;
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

    /** From here on the request's {@link Exchange} counts its fields. */
    void requestEnded() {
        fields.bytes = 0;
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
