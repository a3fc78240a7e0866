package org.simsa.carrier.link;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.Players;

/** A client as its module's process sees it, with the messages that wait there for room in the module. */
public final class RemoteClient implements ClientInfo {

    final LinkPeer peer;
    final Queue<byte[]> waiting = new ArrayDeque<>(1);
    int takenBytes;
    boolean leaving;
    boolean givesUpSeat;
    boolean awaitsRoom;

    private final int id;
    private final String name;
    private final String address;
    private final String transport;
    private final boolean usesEnvelopes;
    private final String wantedRoom;
    private final String formerRoom;
    // A node of release 1.1.0 sends none of these.
    private String player = Players.unique();
    private boolean hasSecret;
    private boolean ownsName = true;
    private JoinRequest request = JoinRequest.PLAIN;
    private @Nullable Object attachment;

    private RemoteClient(LinkPeer peer, ByteBuffer in) {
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

    /** Reads what {@link #write} has written, which ends the operation. */
    static RemoteClient read(LinkPeer peer, ByteBuffer in) {
        RemoteClient client = new RemoteClient(peer, in);
        client.readPlayer(in);
        return client;
    }

    /** Reads what {@link #writeAll} has written, which ends the operation. */
    public static List<RemoteClient> readAll(LinkPeer peer, ByteBuffer in) {
        List<RemoteClient> clients = BinaryFields.list(in, each -> new RemoteClient(peer, each));
        clients.forEach(client -> client.readPlayer(in));
        return clients;
    }

    private void readPlayer(ByteBuffer in) {
        if (in.hasRemaining()) {
            player = BinaryFields.text(in);
            hasSecret = BinaryFields.flag(in);
            ownsName = BinaryFields.flag(in);
            request = new JoinRequest(BinaryFields.text(in), BinaryFields.flag(in), in.getInt());
        }
    }

    public static void write(ClientInfo client, String address, BinaryFields out) {
        writeConnection(client, address, "", out);
        writePlayer(client, out);
    }

    /** The players come after all the connections, where release 1.1.0 stops reading. */
    public static <T extends ClientInfo> void writeAll(List<T> clients, Function<T, String> roomOf, BinaryFields out) {
        out.add(clients, (client, to) -> writeConnection(client, client.address(), roomOf.apply(client), to));
        clients.forEach(client -> writePlayer(client, out));
    }

    private static void writePlayer(ClientInfo client, BinaryFields out) {
        JoinRequest request = client.request();
        out.add(client.player()).add(client.hasSecret()).add(client.ownsName());
        out.add(request.options()).add(request.watches()).add(request.seat());
    }

    private static void writeConnection(ClientInfo client, String address, String room, BinaryFields out) {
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
    public String player() {
        return player;
    }

    @Override
    public boolean hasSecret() {
        return hasSecret;
    }

    @Override
    public boolean ownsName() {
        return ownsName;
    }

    @Override
    public JoinRequest request() {
        return request;
    }

    @Override
    public boolean givesUpSeat() {
        return givesUpSeat;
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
