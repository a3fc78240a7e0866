package org.simsa.modules.mq.wire;

/** A packet is to be answered with an ERROR. It has no stack trace, since any peer can cause one. */
public final class MqRejection extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final ErrorId id;

    MqRejection(ErrorId id, String text) {
        super(text, null, false, false);
        this.id = id;
    }

    public ErrorId id() {
        return id;
    }

    public Packet answering(long mid) {
        return id.packet(mid, String.valueOf(getMessage()));
    }
}
