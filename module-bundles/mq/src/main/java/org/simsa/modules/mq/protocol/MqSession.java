package org.simsa.modules.mq.protocol;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Scheduled;
import org.simsa.modules.mq.delivery.BoxReader;
import org.simsa.modules.mq.delivery.MqReceiver;
import org.simsa.modules.mq.wire.Packet;

/** What the protocol knows of one connection. */
final class MqSession {
    /** A connection's place in a queue, with its reader. */
    static final int MEMBER_BYTES = 512;

    static final int APP_BYTES = 64;

    private static final int USUAL_WINDOW = 256;

    /** The packet that the connection sequence expects next. */
    enum Stage {
        CLNTCAP,
        AUTH,
        ANY
    }

    final MqReceiver peer;
    final String challenge;
    /** The queues that it has joined. A member that only sends (a deaf one) has no reader. */
    final Map<String, Optional<BoxReader>> queues = new LinkedHashMap<>();

    Stage stage = Stage.CLNTCAP;
    int failedLogins;

    /** As CLNTCAP gave it, or 0. */
    int chosenWindow;

    /** The account's name as a word, once it has logged in. */
    String user = "";

    /** Set by its first APPID, which signs it on. */
    @Nullable
    BoxReader inbox;

    /** Whether it has had its stored messages and its first PRESENCE. */
    boolean synced;

    Scheduled loginDeadline = () -> {};

    MqSession(Client client, String challenge) {
        this.peer = new MqReceiver(client);
        this.challenge = challenge;
    }

    /** The heap that its memberships and applications take. */
    long heldBytes() {
        return (long) MEMBER_BYTES * queues.size()
                + (inbox == null ? 0L : (long) APP_BYTES * inbox.apps().size());
    }

    int window() {
        return chosenWindow > 0 ? chosenWindow : USUAL_WINDOW;
    }

    /** For a packet that is answered only when its flags ask. */
    void acknowledgeIfAsked(Packet packet, String text) {
        if (packet.has(Packet.REQUIRE_ACK | Packet.REQUIRE_ACK_PROCESS)) {
            peer.acknowledge(packet.mid(), text);
        }
    }
}
