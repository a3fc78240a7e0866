package org.simsa.modules.symple.session;

import java.util.Map;
import java.util.function.Consumer;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.peers.SymplePresence;
import org.simsa.modules.symple.wire.SympleRejection;

/** What a client may ask for, in whichever dialect it asked. */
interface Requests {
    /** Calls one of the two, perhaps later. {@code welcome} runs before any presence is sent. */
    void signOn(
            SympleSession session,
            Map<String, Object> claims,
            Consumer<SymplePeer> welcome,
            Consumer<SympleRejection> refuse);

    void route(SymplePeer sender, Map<String, Object> message);

    SymplePresence presence();
}
