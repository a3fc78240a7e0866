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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleListings;
import org.simsa.cluster.directory.ModuleLocation;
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
    private static final Duration RETRY = Duration.ofSeconds(1);

    private final Map<Long, LocationHost> byLocation = new HashMap<>();
    private final Set<Long> closing = new HashSet<>();
    private final Map<Long, Inheritance> inheritances = new HashMap<>();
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
        unlist(host, state, () -> modules.removeLocation(host.name(), host.location(), state != null));
    }

    void moved(LocationHost host, byte[] state, boolean toOlder) {
        unlist(host, state, () -> modules.moveLocation(host.name(), host.location(), toOlder));
    }

    private void unlist(
            LocationHost host, byte @Nullable [] state, Supplier<CompletableFuture<List<ListedModule>>> edit) {
        byLocation.remove(host.location().id());
        closing.add(host.location().id());
        edit.get().whenComplete((listings, failure) -> {
            if (failure == null && state != null) {
                sendToSuccessor(new Inheritance(state, host.clients()), listings);
            } else if (failure != null && host.location().node().equals(channels.self())) {
                // Nobody else removes the location of a node that is alive.
                channels.thread().schedule(RETRY, () -> unlist(host, state, edit));
            }
        });
    }

    private void sendToSuccessor(Inheritance inheritance, List<ListedModule> listings) {
        listings.stream()
                .flatMap(listing -> listing.locations().stream())
                .filter(ModuleLocation::successor)
                .forEach(successor -> channels.to(successor.node())
                        .ifPresent(channel -> inheritance.write(channel.say(RelayOperation.STATE, successor.id()))));
    }

    /** After a move that failed: the module goes on at the new location, and must hear of the clients that went. */
    public void passClients(LocationHost from, LocationHost to) {
        inherit(to.location().id(), new Inheritance(new byte[0], from.clients()));
    }

    private void inherit(long location, Inheritance inheritance) {
        inheritances.put(location, inheritance);
        channels.thread().schedule(STATE_KEPT, () -> inheritances.remove(location));
    }

    void hear(NodeChannel from, RelayOperation op, long location, ByteBuffer in) {
        LocationHost host = byLocation.get(location);
        if (op == RelayOperation.STATE) {
            // It may come before this node has heard that it is the successor.
            inherit(location, Inheritance.read(from, in));
            Optional.ofNullable(host).ifPresent(LocationHost::advance);
        } else if (host != null) {
            host.hear(from, op, in);
        }
    }

    boolean hasInheritance(ModuleLocation location) {
        return inheritances.containsKey(location.id());
    }

    Inheritance takeInheritance(ModuleLocation location) {
        return Objects.requireNonNullElse(inheritances.remove(location.id()), Inheritance.NONE);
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
