package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Finds the payloads in what one link receives. */
public interface FrameShape {
    /** More bytes are needed. */
    int INCOMPLETE = -1;

    /** The frame is a line of the server's own, such as a ping. */
    int OTHER_LINE = -2;

    /** Where the payload of the frame at this place starts, or one of the constants above. */
    int payloadStart(byte[] bytes, int at, int end);

    /** What to answer to a line that starts with this byte; it throws if the line reports an error. */
    default byte[] answerTo(byte[] bytes, int at, int end) {
        throw new IllegalStateException("The server said " + new String(bytes, at, end - at, UTF_8));
    }

    /** The place after the first such byte, or {@link #INCOMPLETE}. */
    static int after(char wanted, byte[] bytes, int from, int end) {
        for (int at = from; at < end; at++) {
            if (bytes[at] == wanted) {
                return at + 1;
            }
        }
        return INCOMPLETE;
    }
}
