package org.simsa.bench.peers;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import org.simsa.bench.load.FrameShape;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.TcpLoadConnection;

/**
 * Plain publish and subscribe. Requests carry no reply subject, which spares the server work.
 *
 * @param servicePort another node's port, in a cluster
 */
record NatsProtocol(int clientPort, int servicePort) implements SubjectProtocol, FrameShape {
    @Override
    public int payloadStart(byte[] bytes, int at, int end) {
        return bytes[at] == 'M' ? FrameShape.after('\n', bytes, at + "MSG a 1 64\r".length(), end) : OTHER_LINE;
    }

    @Override
    public byte[] answerTo(byte[] bytes, int at, int end) {
        return bytes[at] == '-'
                ? FrameShape.super.answerTo(bytes, at, end)
                : (bytes[at] == 'P' ? "PONG\r\n" : "").getBytes(US_ASCII);
    }

    @Override
    public LoadConnection subscribe(boolean service, String subject) throws IOException {
        LoadConnection link = new TcpLoadConnection(service ? servicePort : clientPort, this, "\r\n");
        link.handshake(
                "CONNECT {\"verbose\":false,\"pedantic\":false}\r\nSUB " + subject + " 1\r\nPING\r\n", "PONG\r\n");
        return link;
    }

    @Override
    public Envelope publish(String subject, int payloadSize) {
        return Envelope.of("PUB " + subject + " " + payloadSize + "\r\n", "\r\n");
    }
}
