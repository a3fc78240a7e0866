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
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleListings;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;

/** The locations on this node, kept in step with the directory. */
public final class LocationHosts {
    /** Hears what the cluster has decided about a hosted module's location on this node. */
    public interface Decisions {
        void promoted(LocationHost host);

        void deposed(String name);
    }

    private static final Duration STATE_KEPT = Duration.ofMinutes(1);

    private final Map<Long, LocationHost> byLocation = new HashMap<>();
    private final Set<Long> closing = new HashSet<>();
    private final Map<Long, byte[]> states = new HashMap<>();
    private final NodeChannels channels;
    private final ModuleListings modules;
    private @Nullable Decisions decisions;

    LocationHosts(NodeChannels channels, ModuleListings modules) {
        this.channels = channels;
        this.modules = modules;
    }

    public void onDecision(Decisions listener) {
        decisions = listener;
    }

    /** Creates a location here and asks the directory to list it. Completes on the router thread; empty if refused. */
    public CompletableFuture<Optional<LocationHost>> take(
            String name, Function<ModuleLocation, CompletableFuture<List<ListedModule>>> request) {
        channels.thread().requireCurrent();
        LocationHost host = add(name, ModuleLocation.on(channels.self(), false));
        return request.apply(host.location()).handle((listings, failure) -> {
            if (host.listing().isEmpty()) {
                byLocation.remove(host.location().id());
            }
            if (failure != null) {
                throw new AdminException("the cluster's directory does not answer.", failure);
            }
            return host.listing().map(granted -> host);
        });
    }

    private LocationHost add(String name, ModuleLocation location) {
        LocationHost host = new LocationHost(this, channels, name, location);
        byLocation.put(location.id(), host);
        return host;
    }

    void follow() {
        Set<Long> listed = new HashSet<>();
        for (ListedModule listing : List.copyOf(modules.all())) {
            for (ModuleLocation location : listing.locations()) {
                if (location.node().equals(channels.self())
                        && listed.add(location.id())
                        && !closing.contains(location.id())) {
                    follow(listing, location);
                }
            }
        }
        closing.retainAll(listed);
        all().stream()
                .filter(host -> host.listing().isPresent()
                        && !listed.contains(host.location().id()))
                .forEach(this::depose);
    }

    private void follow(ListedModule listing, ModuleLocation location) {
        LocationHost known = byLocation.get(location.id());
        LocationHost host = known != null ? known : add(listing.name(), location);
        host.listed(listing);
        if (known == null) {
            requireNonNull(decisions).promoted(host);
        }
        host.advance();
    }

    /** Closes a location that the rest of the cluster no longer counts on. */
    public void depose(LocationHost host) {
        channels.thread().requireCurrent();
        host.close(DisconnectReason.CLUSTER_SPLIT);
        if (host.listing()
                .filter(listing -> listing.kind() != ListedModule.Kind.ALIEN)
                .isPresent()) {
            requireNonNull(decisions).deposed(host.name());
        }
    }

    void closed(LocationHost host, byte @Nullable [] state) {
        byLocation.remove(host.location().id());
        closing.add(host.location().id());
        modules.removeLocation(host.name(), host.location(), state != null)
                .thenAccept(listings -> listings.stream()
                        .flatMap(listing -> listing.locations().stream())
                        .filter(ModuleLocation::successor)
                        .forEach(successor -> channels.to(successor.node())
                                .filter(channel -> state != null)
                                .ifPresent(channel -> channel.say(RelayOperation.STATE, successor.id())
                                        .add(requireNonNull(state), 0, requireNonNull(state).length))));
    }

    void hear(NodeChannel from, RelayOperation op, long location, ByteBuffer in) {
        LocationHost host = byLocation.get(location);
        if (op == RelayOperation.STATE) {
            // It may come before this node has heard that it is the successor.
            states.put(location, BinaryFields.array(in));
            channels.thread().schedule(STATE_KEPT, () -> states.remove(location));
            Optional.ofNullable(host).ifPresent(LocationHost::advance);
        } else if (host != null) {
            host.hear(from, op, in);
        }
    }

    boolean hasState(ModuleLocation location) {
        return states.containsKey(location.id());
    }

    byte[] takeState(ModuleLocation location) {
        return Objects.requireNonNullElse(states.remove(location.id()), new byte[0]);
    }

    public List<LocationHost> all() {
        channels.thread().requireCurrent();
        return List.copyOf(byLocation.values());
    }

    /** The location of the hosted module of this name. */
    public Optional<LocationHost> hosted(String name) {
        return all().stream()
                .filter(host -> Names.fold(host.name()).equals(Names.fold(name)))
                .filter(host -> host.listing()
                        .filter(listing -> listing.kind() != ListedModule.Kind.ALIEN)
                        .isPresent())
                .findFirst();
    }

    /** Whether every location that closed here is out of the directory. */
    public boolean isSettled() {
        return closing.isEmpty();
    }
}
