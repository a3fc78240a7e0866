package org.simsa.core.state;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;

/** A kept client whose connection has ended. It equals no other, since its id may be in use again after a restart. */
final class GoneClient implements Client {
    private final int id;
    private final String name;
    private final String address;
    private final String transport;

    GoneClient(int id, String name, String address, String transport) {
        this.id = id;
        this.name = name;
        this.address = address;
        this.transport = transport;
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
    public String address() {
        return address;
    }

    @Override
    public String transport() {
        return transport;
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
        return name + " (" + id + ")";
    }
}
