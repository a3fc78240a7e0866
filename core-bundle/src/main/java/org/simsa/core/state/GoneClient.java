package org.simsa.core.state;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.spi.routing.Players;

/** A kept client whose connection has ended. It equals no other, since its id may be in use again after a restart. */
public final class GoneClient implements Client {
    private final StoredClient stored;
    private final int shownId;
    private final String player;

    GoneClient(StoredClient stored, int shownId) {
        this.stored = stored;
        this.shownId = shownId;
        this.player = stored.player().isEmpty() ? Players.unique() : stored.player();
    }

    /**
     * The id that a client reads as in JSON and in text. For one from before a restart it is negative, and no other
     * client in the same kept fields has it. Its {@link #id} stays, since the module may have filed things under that.
     */
    public static int shownId(Client client) {
        return client instanceof GoneClient gone ? gone.shownId : client.id();
    }

    @Override
    public int id() {
        return stored.id();
    }

    @Override
    public String name() {
        return stored.name();
    }

    @Override
    public String player() {
        return player;
    }

    @Override
    public String address() {
        return stored.address();
    }

    @Override
    public String transport() {
        return stored.transport();
    }

    @Override
    public boolean usesEnvelopes() {
        return true;
    }

    @Override
    public void send(Message message) {}

    @Override
    public void send(String type, @Nullable Object data) {}

    @Override
    public void disconnect() {}

    @Override
    public String toString() {
        return name() + " (" + shownId + ")";
    }
}
