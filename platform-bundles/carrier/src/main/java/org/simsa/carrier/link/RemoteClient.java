package org.simsa.carrier.link;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.spi.routing.ClientInfo;

/** A client as its module's process sees it, with the messages that wait there for room in the module. */
public final class RemoteClient implements ClientInfo {

    final LinkPeer peer;
    final Queue<byte[]> waiting = new ArrayDeque<>(1);
    int takenBytes;
    boolean leaving;
    boolean awaitsRoom;

    private final int id;
    private final String name;
    private final String address;
    private final String transport;
    private final boolean usesEnvelopes;
    private final String wantedRoom;
    private final String formerRoom;
    private @Nullable Object attachment;

    public RemoteClient(LinkPeer peer, ByteBuffer in) {
        this.peer = peer;
        this.id = in.getInt();
        this.name = BinaryFields.text(in);
        this.address = BinaryFields.text(in);
        this.transport = BinaryFields.text(in);
        this.usesEnvelopes = BinaryFields.flag(in);
        this.wantedRoom = BinaryFields.text(in);
        this.awaitsRoom = BinaryFields.flag(in);
        this.formerRoom = BinaryFields.text(in);
    }

    public static void write(ClientInfo client, String address, String room, BinaryFields out) {
        out.add(client.id())
                .add(client.name())
                .add(address)
                .add(client.transport())
                .add(client.usesEnvelopes())
                .add(client.wantedRoom().orElse(""))
                .add(client.awaitsRoom())
                .add(room);
    }

    public LinkPeer peer() {
        return peer;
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
        return usesEnvelopes;
    }

    @Override
    public Optional<String> wantedRoom() {
        return Optional.of(wantedRoom).filter(name -> !name.isEmpty());
    }

    @Override
    public boolean awaitsRoom() {
        return awaitsRoom;
    }

    @Override
    public String formerRoom() {
        return formerRoom;
    }

    @Override
    public @Nullable Object attachment() {
        return attachment;
    }

    @Override
    public void attach(Object value) {
        attachment = value;
    }
}
