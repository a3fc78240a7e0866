package org.simsa.bench.peers;

import java.io.IOException;
import org.simsa.bench.load.FrameShape;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.TcpLoadConnection;

/** Publish and subscribe over RESP3, where one connection may do both. */
record RedisProtocol(int port) implements SubjectProtocol {
    @Override
    public LoadConnection subscribe(boolean service, String channel) throws IOException {
        Shape shape = new Shape((">3\r\n" + bulk("message") + bulk(channel)).length());
        LoadConnection link = new TcpLoadConnection(port, shape, "\r\n");
        link.handshake("HELLO 3\r\nSUBSCRIBE " + channel + "\r\n", bulk(channel) + ":1\r\n");
        return link;
    }

    @Override
    public Envelope publish(String channel, int payloadSize) {
        return Envelope.of("*3\r\n" + bulk("PUBLISH") + bulk(channel) + "$" + payloadSize + "\r\n", "\r\n");
    }

    private static String bulk(String text) {
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    private record Shape(int headerLength) implements FrameShape {
        private static final byte[] NOTHING = new byte[0];

        @Override
        public int payloadStart(byte[] bytes, int at, int end) {
            return bytes[at] == '>' ? FrameShape.after('\n', bytes, at + headerLength, end) : OTHER_LINE;
        }

        /** PUBLISH is answered with a count. */
        @Override
        public byte[] answerTo(byte[] bytes, int at, int end) {
            return bytes[at] == ':' ? NOTHING : FrameShape.super.answerTo(bytes, at, end);
        }
    }
}
