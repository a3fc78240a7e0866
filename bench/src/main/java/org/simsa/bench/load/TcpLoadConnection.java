package org.simsa.bench.load;

import java.io.IOException;

/** A connection whose frames follow each other on a plain socket. */
public final class TcpLoadConnection extends LoadConnection {
    private final FrameShape shape;
    private final int trailerLength;

    /** @param trailer what follows each payload */
    public TcpLoadConnection(int port, FrameShape shape, String trailer) throws IOException {
        super(port, null);
        this.shape = shape;
        this.trailerLength = trailer.length();
    }

    @Override
    int split(byte[] bytes, int end, int payloadSize, Receiver receiver) {
        int rest = payloadSize + trailerLength;
        int at = 0;
        while (at < end) {
            int start = shape.payloadStart(bytes, at, end);
            int lineEnd =
                    start == FrameShape.OTHER_LINE ? FrameShape.after('\n', bytes, at, end) : FrameShape.INCOMPLETE;
            if (start >= 0 && start + rest <= end) {
                receiver.receive(this, bytes, start);
                at = start + rest;
            } else if (lineEnd != FrameShape.INCOMPLETE) {
                byte[] answer = shape.answerTo(bytes, at, lineEnd);
                append(answer, 0, answer.length);
                at = lineEnd;
            } else {
                break;
            }
        }
        return at;
    }
}
