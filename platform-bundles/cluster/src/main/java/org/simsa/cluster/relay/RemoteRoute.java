package org.simsa.cluster.relay;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.simsa.cluster.directory.ModuleEntry;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.routing.Directory;

/** One module as this node's clients reach it: an uplink for each of its seats. */
final class RemoteRoute {
    /** A client that has half-closed may wait a minute for its answers. */
    private static final long INTEREST_NANOS = TimeUnit.SECONDS.toNanos(65);

    private final List<LocationLink> uplinks = new ArrayList<>();
    private final ModuleEntry first;
    private final NodeChannels channels;
    private final LocalRoutes routes;
    private long lastHadClients;
    private boolean interested;

    RemoteRoute(ModuleEntry first, NodeChannels channels, LocalRoutes routes) {
        this.first = first;
        this.channels = channels;
        this.routes = routes;
    }

    /** A MID can come back as another module; its key cannot. */
    boolean isFor(ModuleEntry listing) {
        return listing.key() == first.key();
    }

    void follow(List<ModuleLocation> seats) {
        // A closed uplink stays while its seat is listed, so that it is not made again.
        uplinks.removeIf(uplink -> uplink.isClosed() && !seats.contains(uplink.seat()));
        if (passesOn() && !uplinks.isEmpty()) {
            uplinks.get(0).want(seats.isEmpty() ? null : seats.get(0));
            return;
        }
        for (ModuleLocation seat : seats) {
            if (uplinks.stream().noneMatch(uplink -> uplink.seat().equals(seat))) {
                LocationLink uplink = new LocationLink(this, channels, seat);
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
        List.copyOf(uplinks).forEach(LocationLink::advance);
        if (uplinks.stream().anyMatch(LocationLink::hasClients)) {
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
            uplinks.forEach(uplink -> uplink.tell(RelayOperation.INTEREST, out -> out.add(now)));
        }
    }

    void close(DisconnectReason reason) {
        routes.endRoute(first.mid(), reason);
    }

    List<LocationLink> uplinks() {
        return uplinks;
    }

    boolean isOver() {
        return uplinks.stream().allMatch(LocationLink::isClosed);
    }

    /** Whether its clients wait for the next seat when one closes. */
    boolean passesOn() {
        return kind() == ModuleEntry.Kind.HOSTED;
    }

    ModuleEntry.Kind kind() {
        return first.kind();
    }

    boolean isInterested() {
        return interested;
    }
}
