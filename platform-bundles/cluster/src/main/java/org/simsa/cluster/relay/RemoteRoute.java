package org.simsa.cluster.relay;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.routing.Directory;

/** One module as this node's clients reach it: a link for each of its locations. */
final class RemoteRoute {
    /** A client that has half-closed may wait a minute for its answers. */
    private static final long INTEREST_NANOS = TimeUnit.SECONDS.toNanos(65);

    private final List<LocationLink> links = new ArrayList<>();
    private final ListedModule first;
    private final NodeChannels channels;
    private final LocalRoutes routes;
    private long lastHadClients;
    private boolean interested;

    RemoteRoute(ListedModule first, NodeChannels channels, LocalRoutes routes) {
        this.first = first;
        this.channels = channels;
        this.routes = routes;
    }

    /** Compares keys, since a later module may get the same MID. */
    boolean isFor(ListedModule listing) {
        return listing.key() == first.key();
    }

    void follow(List<ModuleLocation> locations) {
        // A closed link stays while its location is listed, so that it is not made again.
        links.removeIf(link -> link.isClosed() && !locations.contains(link.location()));
        if (passesOn() && !links.isEmpty()) {
            links.get(0).want(locations.isEmpty() ? null : locations.get(0));
            return;
        }
        for (ModuleLocation location : locations) {
            if (links.stream().noneMatch(link -> link.location().equals(location))) {
                LocationLink link = new LocationLink(this, channels, location);
                links.add(link);
                routes.addWorker(new Directory.Claim(first.mid(), first.name(), first.key()), link);
                link.advance();
            }
        }
        List.copyOf(links).stream()
                .filter(link -> !locations.contains(link.location()))
                .forEach(link -> link.want(null));
    }

    void tick() {
        long now = channels.thread().nanoTime();
        List.copyOf(links).forEach(LocationLink::advance);
        if (links.stream().anyMatch(LocationLink::hasClients)) {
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
            links.forEach(link -> link.say(RelayOperation.INTEREST).add(now));
        }
    }

    void close(DisconnectReason reason) {
        routes.endRoute(first.mid(), reason);
    }

    List<LocationLink> locationLinks() {
        return links;
    }

    boolean isOver() {
        return links.stream().allMatch(LocationLink::isClosed);
    }

    /** Whether its clients wait for the next location when one closes, instead of being disconnected. */
    boolean passesOn() {
        return kind() == ListedModule.Kind.HOSTED;
    }

    ListedModule.Kind kind() {
        return first.kind();
    }

    boolean isInterested() {
        return interested;
    }
}
