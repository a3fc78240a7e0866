package org.simsa.cluster.directory;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.cluster.grid.Bytes;
import org.simsa.cluster.grid.Replica;

/** A module in the shared directory. */
public record Listing(int mid, String name, String type, int key, Kind kind, List<Seat> seats, List<UUID> standbys) {
    /** How many seats a module may have, and what happens when one is lost. */
    public enum Kind {
        /** A seat for each worker. */
        ALIEN,
        /** One seat, which passes to a standby. */
        HOSTED,
        /** A seat on each node that has the code. */
        STATELESS
    }

    static final Replica.Format<Listing> FORMAT = new Replica.Format<>(
            (listing, out) -> out.add(listing.mid)
                    .add(listing.name)
                    .add(listing.type)
                    .add(listing.key)
                    .add(listing.kind)
                    .add(
                            listing.seats,
                            (seat, to) -> to.add(seat.id()).add(seat.node()).add(seat.heir()))
                    .add(listing.standbys, (node, to) -> to.add(node)),
            in -> new Listing(
                    in.getInt(),
                    Bytes.text(in),
                    Bytes.text(in),
                    in.getInt(),
                    Kind.values()[in.get()],
                    Bytes.list(in, from -> new Seat(from.getLong(), Bytes.uuid(from), Bytes.flag(from))),
                    Bytes.list(in, Bytes::uuid)));

    Listing withType(String newType) {
        return new Listing(mid, name, newType, key, kind, seats, standbys);
    }

    Listing withSeat(Seat seat) {
        return with(Stream.concat(seats.stream(), Stream.of(seat)).distinct().toList(), standbys);
    }

    /** A node that has the seat is not its own standby. */
    Listing withStandby(UUID node) {
        boolean seated = seats.stream().anyMatch(seat -> seat.node().equals(node));
        return seated
                ? this
                : with(
                        seats,
                        Stream.concat(standbys.stream(), Stream.of(node))
                                .distinct()
                                .toList());
    }

    /** Without these seats and standbys. An empty seat passes to the first standby; with none, the module has ended. */
    Optional<Listing> without(Predicate<Seat> goneSeat, Predicate<UUID> goneStandby, boolean withState) {
        List<Seat> keptSeats = seats.stream().filter(goneSeat.negate()).toList();
        List<UUID> waiting = standbys.stream().filter(goneStandby.negate()).toList();
        if (!keptSeats.isEmpty()) {
            return Optional.of(with(keptSeats, waiting));
        }
        return waiting.stream()
                .findFirst()
                .map(next -> with(List.of(Seat.on(next, withState)), waiting.subList(1, waiting.size())));
    }

    private Listing with(List<Seat> newSeats, List<UUID> newStandbys) {
        return new Listing(mid, name, type, key, kind, newSeats, newStandbys);
    }
}
