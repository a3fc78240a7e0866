package org.simsa.core.state;

import java.util.function.Function;
import org.simsa.api.Client;
import org.simsa.core.state.bytes.StateShape;

/** Finds the connection of each stored client, or stands in for one that has ended. */
final class RestoredClients implements Function<StoredClient, Client> {
    private final StateHost host;
    private final StateOrigin origin;

    /** The lowest id that a client of this state reads as. */
    private int lowestShown;

    RestoredClients(StoredState state, StateHost host, StateOrigin origin) {
        this.host = host;
        this.origin = origin;
        if (isFromStore() && state.shapes.stream().anyMatch(shape -> shape.kind() == StateShape.Kind.CLIENT)) {
            findIds(state);
        }
    }

    private boolean isFromStore() {
        return origin == StateOrigin.STORE || origin == StateOrigin.SET_ASIDE;
    }

    private void findIds(StoredState state) {
        NodeReader reader = state.open(0);
        int highest = 0;
        for (int node = 1; node < state.starts.size(); node++) {
            if (reader.open(node).shape.kind() == StateShape.Kind.CLIENT) {
                StoredClient client = StoredClient.of(reader);
                lowestShown = Math.min(lowestShown, client.shownId());
                highest = Math.max(highest, client.id());
            }
        }
        host.idsAreTaken(highest);
    }

    @Override
    public Client apply(StoredClient stored) {
        return host.ownClient(stored.id())
                .filter(stored::describes)
                .or(() -> host.client(stored.id())
                        .filter(client -> stored.describes(client) && origin != StateOrigin.SET_ASIDE))
                .orElseGet(() -> new GoneClient(
                        stored, isFromStore() && stored.shownId() > 0 ? --lowestShown : stored.shownId()));
    }
}
