package org.simsa.core.state;

import java.util.List;
import org.simsa.api.Client;
import org.simsa.core.state.bytes.NodeWriter;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateOutput;
import org.simsa.core.state.bytes.StateShape;

/**
 * A client as it is stored.
 *
 * @param shownId as {@link GoneClient#shownId}
 * @param player empty if it was stored by release 1.1.0
 */
record StoredClient(
        int id, String name, String address, String transport, boolean connected, int shownId, String player) {
    /** Release 1.1.0 stored neither a shown id nor a player. */
    private static final int FEWEST_PARTS = 5;

    private static final StateShape SHAPE = new StateShape(StateShape.Kind.CLIENT, "");

    /** The reader is at the node's first value. */
    static StoredClient of(NodeReader node) {
        if (node.count < FEWEST_PARTS || !(node.next() instanceof Integer id)) {
            throw StateException.damaged();
        }
        return new StoredClient(
                id,
                String.valueOf(node.next()),
                String.valueOf(node.next()),
                String.valueOf(node.next()),
                Boolean.TRUE.equals(node.next()),
                node.hasNext() && node.next() instanceof Integer shown ? shown : id,
                node.hasNext() ? String.valueOf(node.next()) : "");
    }

    /** After a restart, another client may have the same id and even the same name. */
    boolean describes(Client client) {
        return connected && client.name().equals(name) && (player.isEmpty() || player.equals(client.player()));
    }

    static void write(Client client, boolean connected, NodeWriter nodes) {
        nodes.begin(SHAPE, FEWEST_PARTS + 2);
        StateOutput out = nodes.flush();

        out.plainValue(client.id());
        List.of(client.name(), client.address(), client.transport()).forEach(out::string);
        out.plainValue(connected);
        out.plainValue(GoneClient.shownId(client));
        out.string(client.player());
    }
}
