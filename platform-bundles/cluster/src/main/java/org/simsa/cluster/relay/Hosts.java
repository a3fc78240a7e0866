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
import org.simsa.cluster.directory.Listing;
import org.simsa.cluster.directory.Modules;
import org.simsa.cluster.directory.Seat;
import org.simsa.cluster.grid.Bytes;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;

/** The seats on this node, kept in step with the directory. */
public final class Hosts {
    /** Hears what the cluster has decided about a hosted module's seat on this node. */
    public interface Decisions {
        void promoted(Host host);

        void deposed(String name);
    }

    private static final Duration STATE_KEPT = Duration.ofMinutes(1);

    private final Map<Long, Host> bySeat = new HashMap<>();
    private final Set<Long> closing = new HashSet<>();
    private final Map<Long, byte[]> states = new HashMap<>();
    private final Channels channels;
    private final Modules modules;
    private @Nullable Decisions decisions;

    Hosts(Channels channels, Modules modules) {
        this.channels = channels;
        this.modules = modules;
    }

    public void onDecision(Decisions listener) {
        decisions = listener;
    }

    /** Makes a seat and asks the directory for it. The result is empty if it was not granted. */
    public CompletableFuture<Optional<Host>> take(
            String name, Function<Seat, CompletableFuture<List<Listing>>> request) {
        Host host = add(name, Seat.on(channels.self(), false));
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

    private Host add(String name, Seat seat) {
        Host host = new Host(this, channels, name, seat);
        bySeat.put(seat.id(), host);
        return host;
    }

    void follow() {
        Set<Long> listed = new HashSet<>();
        for (Listing listing : List.copyOf(modules.all())) {
            for (Seat seat : listing.seats()) {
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

    private void follow(Listing listing, Seat seat) {
        Host known = bySeat.get(seat.id());
        Host host = known != null ? known : add(listing.name(), seat);
        host.listed(listing);
        if (known == null) {
            requireNonNull(decisions).promoted(host);
        }
        host.advance();
    }

    /** Closes a seat that the rest of the cluster no longer counts on. */
    public void depose(Host host) {
        host.close(DisconnectReason.CLUSTER_SPLIT);
        if (host.listing()
                .filter(listing -> listing.kind() != Listing.Kind.ALIEN)
                .isPresent()) {
            requireNonNull(decisions).deposed(host.name());
        }
    }

    void closed(Host host, byte @Nullable [] state) {
        bySeat.remove(host.seat().id());
        closing.add(host.seat().id());
        modules.removeSeat(host.name(), host.seat(), state != null)
                .thenAccept(listings -> listings.stream()
                        .flatMap(listing -> listing.seats().stream())
                        .filter(Seat::heir)
                        .forEach(heir -> channels.to(heir.node())
                                .filter(channel -> state != null)
                                .ifPresent(channel -> channel.say(Op.STATE, heir.id())
                                        .add(requireNonNull(state), 0, requireNonNull(state).length))));
    }

    void hear(Channel from, Op op, long seat, ByteBuffer in) {
        Host host = bySeat.get(seat);
        if (op == Op.STATE) {
            // It may come before this node has heard that it is the heir.
            states.put(seat, Bytes.array(in));
            channels.thread().schedule(STATE_KEPT, () -> states.remove(seat));
            Optional.ofNullable(host).ifPresent(Host::advance);
        } else if (host != null) {
            host.hear(from, op, in);
        }
    }

    boolean hasState(Seat seat) {
        return states.containsKey(seat.id());
    }

    byte[] takeState(Seat seat) {
        return Objects.requireNonNullElse(states.remove(seat.id()), new byte[0]);
    }

    public List<Host> all() {
        return List.copyOf(bySeat.values());
    }

    /** The seat of the hosted module of this name. */
    public Optional<Host> hosted(String name) {
        return all().stream()
                .filter(host -> Names.fold(host.name()).equals(Names.fold(name)))
                .filter(host -> host.listing()
                        .filter(listing -> listing.kind() != Listing.Kind.ALIEN)
                        .isPresent())
                .findFirst();
    }

    /** Whether every seat that closed here is out of the directory. */
    public boolean isSettled() {
        return closing.isEmpty();
    }
}
