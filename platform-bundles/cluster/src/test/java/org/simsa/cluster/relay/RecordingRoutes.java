package org.simsa.cluster.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.Seating;

/** The clients' end of the relay on one node, for one module. */
final class RecordingRoutes implements LocalRoutes, ModuleSession {
    private record Peer(int id, String name, String address, String transport, boolean usesEnvelopes, Object[] held)
            implements ClientInfo {
        @Override
        public String player() {
            return "player" + id;
        }

        @Override
        public Object attachment() {
            return held[0];
        }

        @Override
        public void attach(Object attachment) {
            held[0] = attachment;
        }
    }

    final List<String> events = new ArrayList<>();
    ModuleLink link;
    int readyCalls;

    private Directory.Claim module;

    ClientInfo join(int id) {
        ClientInfo client = new Peer(id, "client" + id, "", "tcp", false, new Object[1]);
        link.join(client);
        return client;
    }

    void deliver(ClientInfo from, String text) {
        link.deliver(from, text.getBytes(UTF_8), 0, text.length());
    }

    @Override
    public Router router() {
        throw new UnsupportedOperationException("these tests close no client from another node");
    }

    @Override
    public void addWorker(Directory.Claim claim, ModuleLink added) {
        module = claim;
        link = added;
        added.accepted(this);
    }

    @Override
    public void endRoute(int mid, DisconnectReason reason) {
        close(reason);
    }

    @Override
    public int mid() {
        return module.id();
    }

    @Override
    public int key() {
        return module.key();
    }

    @Override
    public void admit(int id) {
        events.add("admit " + id);
    }

    @Override
    public void send(int id, byte[] bytes, int offset, int length) {
        events.add(id + ": " + new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void send(int[] ids, int count, byte[] bytes, int offset, int length) {
        Arrays.stream(ids, 0, count).forEach(id -> send(id, bytes, offset, length));
    }

    @Override
    public void broadcast(int exceptId, byte[] bytes, int offset, int length) {
        events.add("all: " + new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void reportFailure(int id, String reason) {
        events.add("failure " + id + ": " + reason);
    }

    @Override
    public void kick(int id) {
        events.add("kick " + id);
    }

    @Override
    public void ready() {
        readyCalls++;
    }

    @Override
    public void close(DisconnectReason reason) {
        events.add("closed " + reason.name());
        link.closed(reason);
    }

    @Override
    public void place(int id, Seating seating) {}

    @Override
    public void refuse(int id, Refusal refusal) {}

    @Override
    public void replace(int id) {
        events.add("replace " + id);
    }
}
