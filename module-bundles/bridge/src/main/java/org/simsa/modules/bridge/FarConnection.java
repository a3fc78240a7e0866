package org.simsa.modules.bridge;

import java.io.EOFException;
import java.io.IOException;
import java.util.function.Consumer;
import javax.net.ssl.SSLSocketFactory;
import org.simsa.api.Message;
import org.simsa.client.Endpoint;
import org.simsa.client.Frame;
import org.simsa.client.FrameConnection;

/** One connection to the far server's client port. */
record FarConnection(FrameConnection wire) implements AutoCloseable {
    private static final int LONGEST_FRAME = 16 * 1024 * 1024;

    /** Looks the module up each time, since its MID may change when the far server restarts. */
    static FarConnection join(BridgeTarget target, String name) throws IOException {
        SSLSocketFactory tls = target.tls() ? (SSLSocketFactory) SSLSocketFactory.getDefault() : null;
        Endpoint far = Endpoint.at(target.host(), target.port(), tls).withLimits(LONGEST_FRAME, 0);
        int mid = far.module(target.module()).mid();
        FrameConnection wire = far.open();
        Frame answer = wire.connect("<NAME>" + name + "</NAME><MID>" + mid + "</MID>");
        if (!answer.tag().equals("CONACK")) {
            throw new IOException(answer.reason());
        }
        return new FarConnection(wire);
    }

    void send(Message message, boolean flush) throws IOException {
        wire.writeMessage(message.bytes());
        if (flush) {
            wire.flush();
        }
    }

    /** Nothing more will be sent; the far server closes once it has answered. */
    void finish() throws IOException {
        wire.finish();
    }

    /** The module's next message. The far server's own complaints go to the listener. */
    Message receive(Runnable onLarge, Consumer<String> onError) throws IOException {
        while (true) {
            Frame frame = wire.read(onLarge).orElseThrow(() -> new EOFException("it closed the connection"));
            if (frame.tag().equals("_MSG")) {
                return Message.of(frame.payload());
            }
            onError.accept(frame.text());
        }
    }

    @Override
    public void close() {
        wire.close();
    }
}
