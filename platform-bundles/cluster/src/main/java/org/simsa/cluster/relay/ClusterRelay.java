package org.simsa.cluster.relay;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ModuleEntry;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.cluster.LocalRoutes;

/** Gives each op to the host or uplink that it is for, and keeps both in step with the directory. */
public final class ClusterRelay {
    private static final long NO_SEAT = 0;

    private final Map<Integer, RemoteRoute> edges = new HashMap<>();
    private final NodeChannels channels;
    private final ClusterModules modules;
    private final LocalRoutes routes;
    private final LocationHosts hosts;
    private @Nullable LocationLink lastHeard;

    public ClusterRelay(NodeChannels channels, ClusterModules modules, LocalRoutes routes) {
        this.channels = channels;
        this.modules = modules;
        this.routes = routes;
        this.hosts = new LocationHosts(channels, modules);
    }

    public void start() {
        channels.listen(this::hear);
        modules.onChange(this::follow);
        follow();
    }

    private void follow() {
        hosts.follow();
        for (ModuleEntry listing : List.copyOf(modules.all())) {
            RemoteRoute edge = edges.get(listing.mid());
            if (edge != null && !edge.isFor(listing)) {
                edge.close(DisconnectReason.MODULE_ENDED);
                edges.remove(listing.mid());
            }
            edges.computeIfAbsent(listing.mid(), mid -> new RemoteRoute(listing, channels, routes))
                    .follow(listing.seats());
        }
        Map.copyOf(edges).forEach((mid, edge) -> {
            if (modules.withMid(mid).isEmpty()) {
                edge.follow(List.of());
            }
        });
    }

    public void tick() {
        channels.tick();
        hosts.all().forEach(LocationHost::advance);
        List.copyOf(edges.values()).forEach(RemoteRoute::tick);
        edges.entrySet()
                .removeIf(edge -> edge.getValue().isOver()
                        && modules.withMid(edge.getKey()).isEmpty());
    }

    /** Ends every route and seat here: the node has joined a cluster that knows nothing of them. */
    public void reset() {
        edges.values().forEach(edge -> edge.close(DisconnectReason.CLUSTER_SPLIT));
        edges.clear();
        hosts.all().forEach(hosts::depose);
    }

    private void hear(NodeChannel from, RelayOperation op, long seat, ByteBuffer in) {
        if (op == RelayOperation.CLOSE_CLIENT) {
            routes.router().disconnectClient(in.getInt(), DisconnectReason.valueOf(BinaryFields.text(in)));
        } else if (op.isForHost() || op == RelayOperation.STATE) {
            hosts.hear(from, op, seat, in);
        } else {
            if (lastHeard == null || lastHeard.seat().id() != seat) {
                lastHeard = edges.values().stream()
                        .flatMap(edge -> edge.uplinks().stream())
                        .filter(uplink -> uplink.seat().id() == seat)
                        .findFirst()
                        .orElse(null);
            }
            if (lastHeard != null && !lastHeard.isClosed()) {
                lastHeard.hear(op, in);
            }
        }
    }

    public void closeClient(UUID node, int id, DisconnectReason reason) {
        channels.to(node)
                .ifPresent(
                        channel -> channel.say(RelayOperation.CLOSE_CLIENT, NO_SEAT).add(id).add(reason.name()));
    }

    public void closeSeat(ModuleLocation seat, DisconnectReason reason) {
        channels.to(seat.node())
                .ifPresent(channel -> channel.say(RelayOperation.END, seat.id()).add(reason.name()));
    }

    public UUID self() {
        return channels.self();
    }

    public LocationHosts hosts() {
        return hosts;
    }
}
