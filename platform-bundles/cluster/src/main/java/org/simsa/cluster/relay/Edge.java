package org.simsa.cluster.relay;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.simsa.cluster.directory.Listing;
import org.simsa.cluster.directory.Seat;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.routing.Directory;

/** One module as this node's clients reach it: an uplink for each of its seats. */
final class Edge {
    /** A client that has half-closed may wait a minute for its answers. */
    private static final long INTEREST_NANOS = TimeUnit.SECONDS.toNanos(65);

    private final List<Uplink> uplinks = new ArrayList<>();
    private final Listing first;
    private final Channels channels;
    private final LocalRoutes routes;
    private long lastHadClients;
    private boolean interested;

    Edge(Listing first, Channels channels, LocalRoutes routes) {
        this.first = first;
        this.channels = channels;
        this.routes = routes;
    }

    /** A MID can come back as another module; its key cannot. */
    boolean isFor(Listing listing) {
        return listing.key() == first.key();
    }

    void follow(List<Seat> seats) {
        // A closed uplink stays while its seat is listed, so that it is not made again.
        uplinks.removeIf(uplink -> uplink.isClosed() && !seats.contains(uplink.seat()));
        if (passesOn() && !uplinks.isEmpty()) {
            uplinks.get(0).want(seats.isEmpty() ? null : seats.get(0));
            return;
        }
        for (Seat seat : seats) {
            if (uplinks.stream().noneMatch(uplink -> uplink.seat().equals(seat))) {
                Uplink uplink = new Uplink(this, channels, seat);
                uplinks.add(uplink);
                routes.addWorker(new Directory.Claim(first.mid(), first.name(), first.key()), uplink);
                uplink.advance();
            }
        }
        List.copyOf(uplinks).stream()
                .filter(uplink -> !seats.contains(uplink.seat()))
                .forEach(uplink -> uplink.want(null));
    }

    void tick() {
        long now = channels.thread().nanoTime();
        List.copyOf(uplinks).forEach(Uplink::advance);
        if (uplinks.stream().anyMatch(Uplink::hasClients)) {
            lastHadClients = now;
        } else if (now - lastHadClients > INTEREST_NANOS) {
            setInterested(false);
        }
    }

    /** A module's broadcasts cross only to the nodes that have clients of it. */
    void clientJoined() {
        lastHadClients = channels.thread().nanoTime();
        setInterested(true);
    }

    private void setInterested(boolean now) {
        if (interested != now) {
            interested = now;
            uplinks.forEach(uplink -> uplink.tell(Op.INTEREST, out -> out.add(now)));
        }
    }

    void close(DisconnectReason reason) {
        routes.endRoute(first.mid(), reason);
    }

    List<Uplink> uplinks() {
        return uplinks;
    }

    boolean isOver() {
        return uplinks.stream().allMatch(Uplink::isClosed);
    }

    /** Whether its clients wait for the next seat when one closes. */
    boolean passesOn() {
        return kind() == Listing.Kind.HOSTED;
    }

    Listing.Kind kind() {
        return first.kind();
    }

    boolean isInterested() {
        return interested;
    }
}
