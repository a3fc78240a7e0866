package org.simsa.transport.wire;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds frames in a stream that may be cut at any byte. The stream is not XML, and may have been typed by a person, so
 * this is a small state machine. Its cost is linear in the input, and what it holds is within the limits it is given.
 */
public final class FrameScanner {
    /** Stray text is kept until its line ends, in case it is erased, but only this much of it. */
    private static final int LONGEST_STRAY_TEXT = 64;

    private static final byte DELETE = 0x7f;

    private final FrameListener listener;

    /** The frame so far, without its payload; or, while {@link #kind} is null, what may be an opening tag. */
    private final GrowingBytes text = new GrowingBytes();

    private @Nullable FrameKind kind;
    private @Nullable PayloadReader payload;
    private @Nullable Recipients recipients;
    private TelnetNegotiation telnet = TelnetNegotiation.NONE;

    /** After an error, further stray text on the same line is passed over in silence. */
    private boolean recovering;

    private boolean sawTag;
    private boolean lowerCase;
    private boolean broken;
    private long framesRead;
    private boolean lostCount;

    public FrameScanner(FrameListener listener) {
        this.listener = listener;
    }

    /** Returns where it stopped: the end, unless the listener wanted no more. */
    public int scan(byte[] data, int from, int to, FrameLimits limits) {
        int at = from;
        while (at < to && !broken) {
            if (payload != null && !payload.isComplete()) {
                at = readPayload(payload, data, at, to, limits);
            } else if (kind != null) {
                inFrame(kind, data[at++], limits);
            } else if (!listener.wantsMore()) {
                return at;
            } else {
                at = betweenFrames(data, at, to, limits);
            }
        }
        return to;
    }

    /** Whether the first tag was all lower case. */
    public boolean speaksLowerCase() {
        return lowerCase;
    }

    /** How many frames have come to their end, accepted or not, beside those about the link. */
    public long framesRead() {
        return framesRead;
    }

    /** Whether a frame had no clear end, so that the peer may have counted otherwise. */
    public boolean hasLostCount() {
        return lostCount;
    }

    /** Drops the unfinished frame, for a stream that begins again at a frame's start. */
    public void restart() {
        endFrame();
        telnet = TelnetNegotiation.NONE;
        recovering = false;
    }

    public int heldBytes() {
        return text.capacity() + (payload == null ? 0 : payload.bytes().capacity());
    }

    /** The peer has gone quiet: stray text is not going to be erased. */
    public void reportStrayText() {
        if (kind == null && text.size() > 0 && !StrayText.mayGoOn(text)) {
            strayText();
        }
    }

    public void endOfInput() {
        if (kind != null) {
            abandonFrame("the input ended inside " + kind);
        } else if (text.size() > 0) {
            strayText();
        }
    }

    private int betweenFrames(byte[] data, int at, int to, FrameLimits limits) {
        byte b = data[at];
        if (b == '<' && text.size() == 0 && sawTag && telnet == TelnetNegotiation.NONE) {
            int next = WholeFrames.startsPacket(data, at, to)
                    ? WholeFrames.packet(data, at, to, limits, recipients(), listener)
                    : WholeFrames.message(data, at, to, limits, listener);
            if (next != WholeFrames.DECLINED) {
                framesRead++;
                recovering = false;
                return next;
            }
        }
        if (telnet != TelnetNegotiation.NONE) {
            if (telnet.revealsUtf16(b)) {
                utf16();
            }
            telnet = telnet.after(b);
        } else if (text.size() > 0 && (b == '<' || b == '\r' || b == '\n')) {
            strayText();
            return at;
        } else if (text.size() == 0 && Ascii.isBlank(b)) {
            recovering &= b != '\n' && b != '\r';
        } else if (text.size() == 0 && b == TelnetNegotiation.IAC) {
            telnet = TelnetNegotiation.AFTER_IAC;
        } else if (b == '\b' || b == DELETE) {
            erase();
        } else {
            beforeFrame(b);
        }
        return at + 1;
    }

    private void beforeFrame(byte b) {
        text.add(b);
        FrameKind opened = b == '>' ? kindJustOpened() : null;
        if (opened != null) {
            begin(opened);
        } else if (StrayText.isSkipped(text)) {
            text.clear();
        } else if (StrayText.isUtf16(text)) {
            utf16();
        } else if (text.size() >= LONGEST_STRAY_TEXT) {
            strayText();
        }
    }

    private void begin(FrameKind opened) {
        if (!sawTag) {
            sawTag = true;
            lowerCase = Arrays.equals(text.array(), 0, text.size(), opened.opening, 0, opened.opening.length);
        }
        text.clear();
        text.add(opened.opening, 0, opened.opening.length);
        kind = opened;
        recovering = false;
        if (opened == FrameKind._MSG) {
            payload = new PayloadReader(this::malformed);
        }
    }

    private void inFrame(FrameKind current, byte b, FrameLimits limits) {
        if (b == '\b' || b == DELETE) {
            erase();
            return;
        }
        text.add(b);
        FrameKind opened = b == '>' ? kindJustOpened() : null;
        if (text.size() > limits.command()) {
            abandonFrame("a frame may have " + limits.command() + " bytes beside its payload (limit.command)");
        } else if (b == '>' && text.endsWith(current.closing)) {
            complete(current, limits);
        } else if (opened == FrameKind._MSG && current == FrameKind._PKT && payload == null) {
            text.truncate(text.size() - opened.opening.length);
            payload = new PayloadReader(this::malformed);
        } else if (opened != null && !opened.isAboutLink()) {
            abandonFrame(current + " was not closed before " + opened + " began");
            begin(opened);
        }
    }

    private int readPayload(PayloadReader reader, byte[] data, int from, int to, FrameLimits limits) {
        int at = reader.read(data, from, to, limits.payload());
        if (reader.isComplete() && kind == FrameKind._MSG) {
            framesRead++;
            endFrame();
            if (!reader.wasRefused()) {
                listener.onMessage(reader.bytes().array(), 0, reader.bytes().size());
            }
        }
        return at;
    }

    private void complete(FrameKind current, FrameLimits limits) {
        PayloadReader reader = payload;
        byte[] frame = text.array();
        int end = text.size() - current.closing.length;
        framesRead += current.isAboutLink() ? 0 : 1;
        endFrame();
        try {
            if (current != FrameKind._PKT) {
                listener.onCommand(ControlFrame.parse(current, frame, current.opening.length, end));
            } else if (reader == null) {
                throw new MalformedFrame("_PKT needs _MSG");
            } else if (!reader.wasRefused()) {
                recipients()
                        .readAll(
                                ControlFrame.parse(current, frame, current.opening.length, end)
                                        .required("TO"),
                                limits.ids());
                listener.onPacket(
                        recipients(), reader.bytes().array(), 0, reader.bytes().size());
            }
        } catch (MalformedFrame malformed) {
            malformed(requireNonNull(malformed.getMessage()));
        }
    }

    private @Nullable FrameKind kindJustOpened() {
        for (FrameKind candidate : FrameKind.ALL) {
            if (text.endsWith(candidate.opening)) {
                return candidate;
            }
        }
        return null;
    }

    /** Takes back one character, which in UTF-8 may be several bytes. */
    private void erase() {
        int size = text.size();
        while (size > 0 && (text.array()[--size] & 0xc0) == 0x80) {
            text.truncate(size);
        }
        text.truncate(size);
        if (kind != null && size < kind.opening.length) {
            kind = null;
            payload = null;
        }
    }

    private void strayText() {
        if (!recovering) {
            StrayText.report(text, listener);
        }
        text.clear();
        recovering = true;
    }

    private void utf16() {
        broken = true;
        text.clear();
        listener.onMalformed(StrayText.UTF_16, FrameListener.Damage.WHOLE_STREAM);
    }

    private void abandonFrame(String reason) {
        lostCount = true;
        endFrame();
        recovering = true;
        malformed(reason);
    }

    private void endFrame() {
        kind = null;
        payload = null;
        text.clear();
    }

    private void malformed(String reason) {
        listener.onMalformed(reason, FrameListener.Damage.ONE_FRAME);
    }

    private Recipients recipients() {
        if (recipients == null) {
            recipients = new Recipients();
        }
        return recipients;
    }
}
