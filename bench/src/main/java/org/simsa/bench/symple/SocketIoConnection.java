package org.simsa.bench.symple;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import org.simsa.bench.load.WebSocketLoadConnection;

/** A Socket.IO 4 peer on a WebSocket, which hears the messages of one room. */
final class SocketIoConnection extends WebSocketLoadConnection {
    static final int PAYLOAD = 64;
    static final String START = "42[\"message\",{\"type\":\"message\",";
    static final String END = "\"}]";

    private static final byte[] HEAD = START.getBytes(US_ASCII);
    /** What follows the two numbers at the start of a payload. */
    private static final byte[] TAIL = ("x".repeat(PAYLOAD - 2 * Long.BYTES) + END).getBytes(US_ASCII);

    /** Returns once the user is in the room. */
    SocketIoConnection(int port, String user) throws IOException {
        super(port, null, "/socket.io/?EIO=4&transport=websocket", false, 0);
        handshake("", "\"pingTimeout\"");
        exchange("40{\"user\":\"" + user + "\"}", "40{\"sid\"");
        exchange("42[\"join\",\"room\"]", "");
        // The original does not acknowledge a join, but it does the message that follows.
        exchange("421[\"message\",{\"type\":\"event\",\"from\":\"" + user + "\",\"to\":\"nobody\"}]", "431[");
        handshake("", "]");
    }

    /** Answers the heartbeat, passes over presence, and fails the run on a message that is damaged. */
    @Override
    protected void onMessage(byte[] bytes, int from, int to, Receiver receiver) {
        int payloadStart = to - END.length() - PAYLOAD;
        if (payloadStart > from + HEAD.length
                && Arrays.equals(bytes, from, from + HEAD.length, HEAD, 0, HEAD.length)
                && Arrays.equals(bytes, to - TAIL.length, to, TAIL, 0, TAIL.length)) {
            receiver.receive(this, bytes, payloadStart);
            return;
        }
        String frame = new String(bytes, from, to - from, UTF_8);
        if (frame.equals("2")) {
            add(new byte[] {'3'});
        } else if (!frame.contains("\"presence\"")) {
            throw new IllegalStateException("Message " + received + " was expected, but this came: " + frame);
        }
    }
}
