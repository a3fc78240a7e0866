package org.simsa.cluster.relay;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleListings;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;

/** Passes each operation to its host or link, and keeps both in step with the directory. */
public final class ClusterRelay {
    private final Map<Integer, RemoteRoute> remoteRoutes = new HashMap<>();
    private final NodeChannels channels;
    private final ModuleListings modules;
    private final LocalRoutes routes;
    private final LocationHosts hosts;
    private @Nullable LocationLink lastLink;

    public ClusterRelay(NodeChannels channels, ModuleListings modules, LocalRoutes routes) {
        this.channels = channels;
        this.modules = modules;
        this.routes = routes;
        this.hosts = new LocationHosts(channels, modules);
    }

    public void start() {
        channels.thread().requireCurrent();
        channels.on(
                RelayOperation.CLOSE_CLIENT,
                (from, in) ->
                        routes.router().disconnectClient(in.getInt(), DisconnectReason.valueOf(BinaryFields.text(in))));
        channels.listen(this::hear);
        modules.onChange(this::follow);
        follow();
    }

    /** Makes the hosts and links that the directory calls for. */
    public void follow() {
        channels.thread().requireCurrent();
        hosts.follow();
        for (ListedModule listing : List.copyOf(modules.all())) {
            RemoteRoute remoteRoute = remoteRoutes.get(listing.mid());
            if (remoteRoute != null && !remoteRoute.isFor(listing)) {
                remoteRoute.close(DisconnectReason.MODULE_ENDED);
                remoteRoutes.remove(listing.mid());
            }
            remoteRoutes
                    .computeIfAbsent(listing.mid(), mid -> new RemoteRoute(listing, channels, routes))
                    .follow(listing.locations());
        }
        Map.copyOf(remoteRoutes).forEach((mid, remoteRoute) -> {
            if (modules.withMid(mid).isEmpty()) {
                remoteRoute.follow(List.of());
            }
        });
    }

    public void tick() {
        channels.thread().requireCurrent();
        channels.tick();
        hosts.all().forEach(LocationHost::advance);
        List.copyOf(remoteRoutes.values()).forEach(RemoteRoute::tick);
        remoteRoutes
                .entrySet()
                .removeIf(entry -> entry.getValue().isOver()
                        && modules.withMid(entry.getKey()).isEmpty());
    }

    /** Ends every route and location here, since the rest of the cluster has given them up. */
    public void reset() {
        channels.thread().requireCurrent();
        remoteRoutes.values().forEach(remoteRoute -> remoteRoute.close(DisconnectReason.CLUSTER_SPLIT));
        remoteRoutes.clear();
        hosts.all().forEach(hosts::depose);
    }

    private void hear(NodeChannel from, RelayOperation op, long location, ByteBuffer in) {
        if (op.isForHost()) {
            hosts.hear(from, op, location, in);
        } else {
            if (lastLink == null || lastLink.isClosed() || lastLink.location().id() != location) {
                lastLink = remoteRoutes.values().stream()
                        .flatMap(remoteRoute -> remoteRoute.locationLinks().stream())
                        .filter(link -> link.location().id() == location)
                        .findFirst()
                        .orElse(null);
            }
            if (lastLink != null && !lastLink.isClosed()) {
                lastLink.hear(op, in);
            }
        }
    }

    public void closeClient(UUID node, int id, DisconnectReason reason) {
        channels.thread().requireCurrent();
        channels.tell(node, RelayOperation.CLOSE_CLIENT, out -> out.add(id).add(reason.name()));
    }

    public void closeLocation(ModuleLocation location, DisconnectReason reason) {
        channels.thread().requireCurrent();
        channels.to(location.node())
                .ifPresent(channel ->
                        channel.say(RelayOperation.END, location.id()).add(reason.name()));
    }

    public UUID self() {
        return channels.self();
    }

    public LocationHosts hosts() {
        return hosts;
    }
}
