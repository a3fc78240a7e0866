package org.simsa.core.delivery;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.typed.TypedMessages;
import org.simsa.spi.guard.CodeOwner;

/** A client as one version of a module sees it. What is sent through it passes that version's gate. */
final class ClientHandle implements Client {
    private final HostedClient client;
    private final SendGate gate;

    ClientHandle(HostedClient client, SendGate gate) {
        this.client = client;
        this.gate = gate;
    }

    boolean belongsTo(SendGate version) {
        return gate == version;
    }

    @Override
    public void send(Message message) {
        client.check(message);
        RoomObserver recorder = gate.recorder();
        if (recorder != null) {
            gate.record(recorder, new int[] {client.id()}, message);
        }
        if (passesAtOnce()) {
            client.send(message);
        } else {
            gate.pass(message.length(), () -> client.send(message));
        }
    }

    @Override
    public void send(String type, @Nullable Object data) {
        send(TypedMessages.of(type, data, client.warnings()));
    }

    @Override
    public void disconnect() {
        RoomObserver.tell("disconnects %s", client.name);
        if (passesAtOnce()) {
            client.disconnect();
        } else {
            gate.pass(0, client::disconnect);
        }
    }

    /** A library's static field may hand an old version's client to a running one, which is not to be muted. */
    private boolean passesAtOnce() {
        return gate.isOpen()
                || (gate.isClosed()
                        && CodeOwner.of(Thread.currentThread())
                                .filter(owner -> !owner.isRetired())
                                .isPresent());
    }

    @Override
    public int id() {
        return client.id();
    }

    @Override
    public String name() {
        return client.name;
    }

    @Override
    public String player() {
        return client.player;
    }

    @Override
    public boolean isWatcher() {
        return client.request.watches();
    }

    @Override
    public String address() {
        return client.address;
    }

    @Override
    public String transport() {
        return client.transport;
    }

    @Override
    public boolean usesEnvelopes() {
        return client.usesEnvelopes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClientHandle handle && handle.client == client;
    }

    @Override
    public int hashCode() {
        return id();
    }

    @Override
    public String toString() {
        return name() + " (" + id() + ")";
    }
}
