package org.simsa.core.delivery;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.RoomObserver;

/** A client that outlasts its connections. What it is sent goes to the one that it has now, or nowhere. */
public final class SeatHandle implements Client {
    private final int id;
    private final String name;
    private final String player;
    private final Runnable kick;
    private volatile String address;
    private volatile String transport;
    private volatile @Nullable Client connection;

    /** @param kick gives the seat up, and is run on any thread */
    public SeatHandle(int id, String name, String player, String address, String transport, Runnable kick) {
        this.id = id;
        this.name = name;
        this.player = player;
        this.address = address;
        this.transport = transport;
        this.kick = kick;
    }

    public @Nullable Client connection() {
        return connection;
    }

    public void setConnection(@Nullable Client next) {
        connection = next;
        if (next != null) {
            address = next.address();
            transport = next.transport();
        }
    }

    @Override
    public void send(Message message) {
        Client now = connection;
        if (now != null) {
            now.send(message);
        }
    }

    @Override
    public void send(String type, @Nullable Object data) {
        Client now = connection;
        if (now != null) {
            now.send(type, data);
        }
    }

    @Override
    public void disconnect() {
        RoomObserver.tell("disconnects %s", name);
        Transaction.whenCommitted(kick);
    }

    @Override
    public int id() {
        return id;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String player() {
        return player;
    }

    @Override
    public String address() {
        return address;
    }

    @Override
    public String transport() {
        return transport;
    }

    @Override
    public boolean usesEnvelopes() {
        Client now = connection;
        return now == null || now.usesEnvelopes();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SeatHandle seat && seat.id == id && seat.player.equals(player);
    }

    @Override
    public int hashCode() {
        return id;
    }

    @Override
    public String toString() {
        return name + " (" + id + ")";
    }
}
