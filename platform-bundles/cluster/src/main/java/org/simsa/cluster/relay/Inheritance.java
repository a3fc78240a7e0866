package org.simsa.cluster.relay;

import java.nio.ByteBuffer;
import java.util.List;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.link.LinkPeer;
import org.simsa.carrier.link.RemoteClient;

/** What a location gets from the one before it: the module's snapshot, and the clients that the snapshot may name. */
record Inheritance(byte[] state, List<RemoteClient> clients) {
    static final Inheritance NONE = new Inheritance(new byte[0], List.of());

    void write(BinaryFields out) {
        RemoteClient.writeAll(clients, client -> "", out.add(state, 0, state.length));
    }

    /** The clients belong to no attached node: those that still exist come again with their own node's ATTACH. */
    static Inheritance read(NodeChannel from, ByteBuffer in) {
        LinkPeer unknown = new LinkPeer(from, 0, () -> {}, false, false);
        return new Inheritance(BinaryFields.array(in), RemoteClient.readAll(unknown, in));
    }
}
