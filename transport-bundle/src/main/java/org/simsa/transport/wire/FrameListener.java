package org.simsa.transport.wire;

/** Hears what a {@link FrameScanner} finds. A payload's array is valid only during the call. */
public interface FrameListener {
    /** How far wrong the input is. */
    enum Damage {
        /** The next frame can still be found. */
        ONE_FRAME,
        /** Nothing more can be read from this peer. */
        WHOLE_STREAM,
        /** It is a web request. */
        HTTP
    }

    void onMessage(byte[] bytes, int offset, int length);

    void onPacket(Recipients to, byte[] bytes, int offset, int length);

    void onCommand(ControlFrame command) throws MalformedFrame;

    void onMalformed(String reason, Damage damage);

    /** Asked between frames; false makes the scanner hand the rest back. */
    boolean wantsMore();
}
