package org.simsa.modules.symple.wire;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What follows Engine.IO's {@code 4}: a type, an optional namespace, an optional acknowledgement number, and JSON.
 *
 * @param attachments how many binary frames follow
 * @param ack digits, or empty if no answer is wanted
 */
public record SocketIoPacket(char type, int attachments, String namespace, String ack, String json) {
    public static final char CONNECT = '0';
    public static final char DISCONNECT = '1';
    public static final char EVENT = '2';
    public static final char ACK = '3';
    public static final char BINARY_EVENT = '5';

    private static final Pattern START = Pattern.compile("4(?:[0-3]|[56](\\d{1,6})-)");

    private static final Pattern EVENT_START = Pattern.compile("4[25][\\d-]*+\\[\"");
    private static final Pattern FILLED_ARRAY = Pattern.compile("\\s*+\\[\\s*+[^]]");
    private static final int MAX_ACK_DIGITS = 20;
    private static final int MAX_NAMESPACE = 1024;

    /** Reads a whole frame, with its leading {@code 4}. */
    public static SocketIoPacket parse(String frame) {
        Matcher start = START.matcher(frame);
        if (!start.lookingAt()) {
            throw new SympleRejection(400, "This is not a Socket.IO packet that a client may send.");
        }
        int attachments = start.group(1) == null ? 0 : Integer.parseInt(start.group(1));
        int at = start.end();
        String namespace = "/";
        if (frame.startsWith("/", at)) {
            int comma = frame.indexOf(',');
            namespace = frame.substring(at, comma < 0 ? frame.length() : comma).split("\\?", 2)[0];
            at = comma < 0 ? frame.length() : comma + 1;
        }
        int end = at;
        while (end < frame.length() && frame.charAt(end) >= '0' && frame.charAt(end) <= '9') {
            end++;
        }
        if (end - at > MAX_ACK_DIGITS || namespace.length() > MAX_NAMESPACE) {
            throw new SympleRejection(400, "The namespace or the acknowledgement number is too long.");
        }
        return new SocketIoPacket(
                frame.charAt(1), attachments, namespace, frame.substring(at, end), frame.substring(end));
    }

    public static boolean looksLikeEvent(String frame) {
        return EVENT_START.matcher(frame).lookingAt();
    }

    /** An event's JSON is an array with something in it. Any other breaks the protocol. */
    public boolean isMisshapenEvent() {
        return type == EVENT && !FILLED_ARRAY.matcher(json).lookingAt();
    }
}
