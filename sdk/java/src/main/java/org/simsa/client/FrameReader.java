package org.simsa.client;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.Optional;

/** Cuts what a server writes into frames. */
final class FrameReader {
    private static final int LONGEST_TAG = 16;
    private static final int SMALL_FRAME = 8 * 1024;

    private final InputStream in;
    private final int longestFrame;
    private boolean sawQuit;

    FrameReader(InputStream in, int longestFrame) {
        this.longestFrame = longestFrame;
        this.in = new BufferedInputStream(in);
    }

    /** Empty once the server has said QUIT, or gone. */
    Optional<Frame> next() throws IOException {
        return next(() -> {});
    }

    /** {@code onLarge} runs, and may block, before more than {@link #SMALL_FRAME} bytes of the frame are held. */
    Optional<Frame> next(Runnable onLarge) throws IOException {
        StringBuilder text = new StringBuilder();
        String closing = "";
        for (int b = in.read(); b >= 0; b = in.read()) {
            if (text.isEmpty() && Character.isWhitespace(b)) {
                continue;
            }
            if (text.length() == SMALL_FRAME) {
                onLarge.run();
            }
            text.append((char) b);
            if (text.charAt(0) != '<' || (closing.isEmpty() && text.length() > LONGEST_TAG)) {
                throw new ProtocolException("the answer is not SIMSA");
            }
            if (text.length() > longestFrame) {
                throw new IOException("it sent a frame of more than " + longestFrame + " bytes");
            }
            if (b == '>' && closing.isEmpty()) {
                closing = "</" + text.substring(1);
            } else if (b == '>' && text.indexOf(closing, text.length() - closing.length()) >= 0) {
                String tag = closing.substring(2, closing.length() - 1);
                sawQuit = tag.equals("COMMAND");
                return sawQuit ? Optional.empty() : Optional.of(new Frame(tag, text.toString()));
            }
        }
        return Optional.empty();
    }

    boolean sawQuit() {
        return sawQuit;
    }
}
