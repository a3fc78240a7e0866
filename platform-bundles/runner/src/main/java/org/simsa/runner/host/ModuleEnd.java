package org.simsa.runner.host;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.RelayOperation;
import org.simsa.carrier.link.CarriedSession;
import org.simsa.carrier.link.LinkPeer;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.slf4j.LoggerFactory;

/** Stands for the server's router to one module. It registers the module anew when a session with the server is lost. */
final class ModuleEnd extends CarriedSession implements ServerEnd.Target {
    private static final Duration RETRY = Duration.ofSeconds(1);

    /** The endings that nobody meant for this module. */
    private static final Set<String> MISHAPS =
            Set.of(DisconnectReason.SHUTDOWN.name(), DisconnectReason.CLUSTER_SPLIT.name());

    private final ServerEnd server;
    private final int number;
    private final String name;
    private final ModuleLink link;
    private String type;
    private String lastRefusal = "";

    /** The server, from the time that it is asked to list the module. */
    private List<LinkPeer> peers = List.of();

    private boolean closed;

    ModuleEnd(ServerEnd server, int number, String name, String type, ModuleLink link) {
        this.server = server;
        this.number = number;
        this.name = name;
        this.type = type;
        this.link = link;
    }

    void register() {
        if (closed) {
            return;
        }
        // A server that has restarted gives out the same ids again, so the module must be done with the old clients.
        boolean drained = !hasBegun() || (input().isEmpty() && link.queuedBytes() == 0);
        Optional<Carrier> carrier = server.carrier().filter(usable -> drained);
        if (carrier.isEmpty()) {
            server.thread().schedule(RETRY.dividedBy(10), this::register);
            return;
        }
        LinkPeer peer = new LinkPeer(carrier.get(), number, this::reconsiderPause, true, false);
        peers = List.of(peer);
        server.add(number, this);
        peer.say(RelayOperation.REGISTER).add(name).add(type).add(link.admission());
    }

    void update(String newType) {
        type = newType;
        peers.forEach(peer -> peer.say(RelayOperation.UPDATE).add(type).add(link.admission()));
    }

    @Override
    public void hear(RelayOperation op, ByteBuffer in) {
        switch (op) {
            case ACCEPTED -> {
                int mid = in.getInt();
                lastRefusal = "";
                if (!hasBegun()) {
                    begin(link);
                }
                server.news().listed(BinaryFields.text(in), mid);
            }
            case REFUSED -> refused(BinaryFields.text(in));
            case CLOSED -> {
                if (MISHAPS.contains(BinaryFields.text(in))) {
                    lost();
                } else {
                    peers = List.of();
                    close(DisconnectReason.ADMINISTRATOR);
                    server.killed(number);
                }
            }
            default -> hearTraffic(peers.get(0), op, in);
        }
    }

    private void refused(String reason) {
        if (!hasBegun()) {
            server.forget(number);
            link.refused(Refusal.because(reason));
            return;
        }
        if (!reason.equals(lastRefusal)) {
            LoggerFactory.getLogger("org.simsa.run")
                    .warn("{} is not listed: {}. Still trying.", name, Printable.of(reason));
        }
        lastRefusal = reason;
        lost();
    }

    @Override
    public void lost() {
        List<LinkPeer> gone = peers;
        peers = List.of();
        server.forget(number);
        if (hasBegun()) {
            gone.forEach(input()::leaveAll);
        }
        reconsiderPause();
        server.thread().schedule(RETRY, this::register);
    }

    @Override
    public void close(DisconnectReason reason) {
        closed = true;
        link.closed(reason);
        peers.forEach(peer -> peer.say(RelayOperation.DONE));
        peers = List.of();
        server.forget(number);
    }

    @Override
    protected Collection<LinkPeer> peers() {
        return peers;
    }

    @Override
    public void ready() {
        input().ready();
    }

    /** The host's own number for the module. The server's MID changes when the server restarts. */
    @Override
    public int mid() {
        return number;
    }

    @Override
    public int key() {
        return 0;
    }
}
