package org.simsa.modules.files;

/** A client broke the protocol. The message is the reason that it is given. */
final class ProtocolViolation extends Exception {
    private static final long serialVersionUID = 1L;

    ProtocolViolation(String reason) {
        super(reason);
    }

    static void unless(boolean holds, String reason) throws ProtocolViolation {
        if (!holds) {
            throw new ProtocolViolation(reason);
        }
    }
}
