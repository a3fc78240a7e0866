package org.simsa.cluster.relay;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.routing.Directory;

/** One module as this node's clients reach it: a link for each of its locations. */
final class RemoteRoute {
    /** A client that has half-closed may wait a minute for its answers. */
    private static final long INTEREST_NANOS = TimeUnit.SECONDS.toNanos(65);

    private final List<LocationLink> locationLinks = new ArrayList<>();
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

    /** A MID can come back as another module; its key cannot. */
    boolean isFor(ListedModule listing) {
        return listing.key() == first.key();
    }

    void follow(List<ModuleLocation> locations) {
        // A closed link stays while its location is listed, so that it is not made again.
        locationLinks.removeIf(locationLink -> locationLink.isClosed() && !locations.contains(locationLink.location()));
        if (passesOn() && !locationLinks.isEmpty()) {
            locationLinks.get(0).want(locations.isEmpty() ? null : locations.get(0));
            return;
        }
        for (ModuleLocation location : locations) {
            if (locationLinks.stream()
                    .noneMatch(locationLink -> locationLink.location().equals(location))) {
                LocationLink locationLink = new LocationLink(this, channels, location);
                locationLinks.add(locationLink);
                routes.addWorker(new Directory.Claim(first.mid(), first.name(), first.key()), locationLink);
                locationLink.advance();
            }
        }
        List.copyOf(locationLinks).stream()
                .filter(locationLink -> !locations.contains(locationLink.location()))
                .forEach(locationLink -> locationLink.want(null));
    }

    void tick() {
        long now = channels.thread().nanoTime();
        List.copyOf(locationLinks).forEach(LocationLink::advance);
        if (locationLinks.stream().anyMatch(LocationLink::hasClients)) {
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
            locationLinks.forEach(locationLink -> locationLink.tell(RelayOperation.INTEREST, out -> out.add(now)));
        }
    }

    void close(DisconnectReason reason) {
        routes.endRoute(first.mid(), reason);
    }

    List<LocationLink> locationLinks() {
        return locationLinks;
    }

    boolean isOver() {
        return locationLinks.stream().allMatch(LocationLink::isClosed);
    }

    /** Whether its clients wait for the next location when one closes. */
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
