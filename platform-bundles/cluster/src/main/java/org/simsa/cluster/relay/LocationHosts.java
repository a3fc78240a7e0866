package org.simsa.cluster.relay;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ModuleEntry;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;

/** The seats on this node, kept in step with the directory. */
public final class LocationHosts {
    /** Hears what the cluster has decided about a hosted module's seat on this node. */
    public interface Decisions {
        void promoted(LocationHost host);

        void deposed(String name);
    }

    private static final Duration STATE_KEPT = Duration.ofMinutes(1);

    private final Map<Long, LocationHost> bySeat = new HashMap<>();
    private final Set<Long> closing = new HashSet<>();
    private final Map<Long, byte[]> states = new HashMap<>();
    private final NodeChannels channels;
    private final ClusterModules modules;
    private @Nullable Decisions decisions;

    LocationHosts(NodeChannels channels, ClusterModules modules) {
        this.channels = channels;
        this.modules = modules;
    }

    public void onDecision(Decisions listener) {
        decisions = listener;
    }

    /** Makes a seat and asks the directory for it. The result is empty if it was not granted. */
    public CompletableFuture<Optional<LocationHost>> take(
            String name, Function<ModuleLocation, CompletableFuture<List<ModuleEntry>>> request) {
        LocationHost host = add(name, ModuleLocation.on(channels.self(), false));
        return request.apply(host.seat()).handle((listings, failure) -> {
            if (host.listing().isEmpty()) {
                bySeat.remove(host.seat().id());
            }
            if (failure != null) {
                throw new AdminException("the cluster's directory does not answer.", failure);
            }
            return host.listing().map(granted -> host);
        });
    }

    private LocationHost add(String name, ModuleLocation seat) {
        LocationHost host = new LocationHost(this, channels, name, seat);
        bySeat.put(seat.id(), host);
        return host;
    }

    void follow() {
        Set<Long> listed = new HashSet<>();
        for (ModuleEntry listing : List.copyOf(modules.all())) {
            for (ModuleLocation seat : listing.seats()) {
                if (seat.node().equals(channels.self()) && listed.add(seat.id()) && !closing.contains(seat.id())) {
                    follow(listing, seat);
                }
            }
        }
        closing.retainAll(listed);
        all().stream()
                .filter(host -> host.listing().isPresent()
                        && !listed.contains(host.seat().id()))
                .forEach(this::depose);
    }

    private void follow(ModuleEntry listing, ModuleLocation seat) {
        LocationHost known = bySeat.get(seat.id());
        LocationHost host = known != null ? known : add(listing.name(), seat);
        host.listed(listing);
        if (known == null) {
            requireNonNull(decisions).promoted(host);
        }
        host.advance();
    }

    /** Closes a seat that the rest of the cluster no longer counts on. */
    public void depose(LocationHost host) {
        host.close(DisconnectReason.CLUSTER_SPLIT);
        if (host.listing()
                .filter(listing -> listing.kind() != ModuleEntry.Kind.ALIEN)
                .isPresent()) {
            requireNonNull(decisions).deposed(host.name());
        }
    }

    void closed(LocationHost host, byte @Nullable [] state) {
        bySeat.remove(host.seat().id());
        closing.add(host.seat().id());
        modules.removeSeat(host.name(), host.seat(), state != null)
                .thenAccept(listings -> listings.stream()
                        .flatMap(listing -> listing.seats().stream())
                        .filter(ModuleLocation::heir)
                        .forEach(heir -> channels.to(heir.node())
                                .filter(channel -> state != null)
                                .ifPresent(channel -> channel.say(RelayOperation.STATE, heir.id())
                                        .add(requireNonNull(state), 0, requireNonNull(state).length))));
    }

    void hear(NodeChannel from, RelayOperation op, long seat, ByteBuffer in) {
        LocationHost host = bySeat.get(seat);
        if (op == RelayOperation.STATE) {
            // It may come before this node has heard that it is the heir.
            states.put(seat, BinaryFields.array(in));
            channels.thread().schedule(STATE_KEPT, () -> states.remove(seat));
            Optional.ofNullable(host).ifPresent(LocationHost::advance);
        } else if (host != null) {
            host.hear(from, op, in);
        }
    }

    boolean hasState(ModuleLocation seat) {
        return states.containsKey(seat.id());
    }

    byte[] takeState(ModuleLocation seat) {
        return Objects.requireNonNullElse(states.remove(seat.id()), new byte[0]);
    }

    public List<LocationHost> all() {
        return List.copyOf(bySeat.values());
    }

    /** The seat of the hosted module of this name. */
    public Optional<LocationHost> hosted(String name) {
        return all().stream()
                .filter(host -> Names.fold(host.name()).equals(Names.fold(name)))
                .filter(host -> host.listing()
                        .filter(listing -> listing.kind() != ModuleEntry.Kind.ALIEN)
                        .isPresent())
                .findFirst();
    }

    /** Whether every seat that closed here is out of the directory. */
    public boolean isSettled() {
        return closing.isEmpty();
    }
}
