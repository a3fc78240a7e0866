package org.simsa.cluster.directory;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.cluster.grid.ReplicatedMap;

/** A module in the shared directory. */
public record ModuleEntry(int mid, String name, String type, int key, Kind kind, List<ModuleLocation> seats, List<UUID> standbys) {
    /** How many seats a module may have, and what happens when one is lost. */
    public enum Kind {
        /** A seat for each worker. */
        ALIEN,
        /** One seat, which passes to a standby. */
        HOSTED,
        /** A seat on each node that has the code. */
        STATELESS
    }

    static final ReplicatedMap.Format<ModuleEntry> FORMAT = new ReplicatedMap.Format<>(
            (listing, out) -> out.add(listing.mid)
                    .add(listing.name)
                    .add(listing.type)
                    .add(listing.key)
                    .add(listing.kind)
                    .add(
                            listing.seats,
                            (seat, to) -> to.add(seat.id()).add(seat.node()).add(seat.heir()))
                    .add(listing.standbys, (node, to) -> to.add(node)),
            in -> new ModuleEntry(
                    in.getInt(),
                    BinaryFields.text(in),
                    BinaryFields.text(in),
                    in.getInt(),
                    Kind.values()[in.get()],
                    BinaryFields.list(in, from -> new ModuleLocation(from.getLong(), BinaryFields.uuid(from), BinaryFields.flag(from))),
                    BinaryFields.list(in, BinaryFields::uuid)));

    ModuleEntry withType(String newType) {
        return new ModuleEntry(mid, name, newType, key, kind, seats, standbys);
    }

    ModuleEntry withSeat(ModuleLocation seat) {
        return with(Stream.concat(seats.stream(), Stream.of(seat)).distinct().toList(), standbys);
    }

    /** A node that has the seat is not its own standby. */
    ModuleEntry withStandby(UUID node) {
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
    Optional<ModuleEntry> without(Predicate<ModuleLocation> goneSeat, Predicate<UUID> goneStandby, boolean withState) {
        List<ModuleLocation> keptSeats = seats.stream().filter(goneSeat.negate()).toList();
        List<UUID> waiting = standbys.stream().filter(goneStandby.negate()).toList();
        if (!keptSeats.isEmpty()) {
            return Optional.of(with(keptSeats, waiting));
        }
        return waiting.stream()
                .findFirst()
                .map(next -> with(List.of(ModuleLocation.on(next, withState)), waiting.subList(1, waiting.size())));
    }

    private ModuleEntry with(List<ModuleLocation> newSeats, List<UUID> newStandbys) {
        return new ModuleEntry(mid, name, type, key, kind, newSeats, newStandbys);
    }
}
