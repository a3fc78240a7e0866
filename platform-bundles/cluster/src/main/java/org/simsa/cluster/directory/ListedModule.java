package org.simsa.cluster.directory;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.cluster.grid.BinaryFields;
import org.simsa.cluster.grid.ReplicatedMap;

/** A module in the shared directory. */
public record ListedModule(
        int mid, String name, String type, int key, Kind kind, List<ModuleLocation> locations, List<UUID> standbys) {
    /** How many locations a module may have, and what happens when one is lost. */
    public enum Kind {
        /** A location for each worker. */
        ALIEN,
        /** One location, which passes to a standby. */
        HOSTED,
        /** A location on each node that has the code. */
        STATELESS
    }

    static final ReplicatedMap.Format<ListedModule> FORMAT = new ReplicatedMap.Format<>(
            (listing, out) -> out.add(listing.mid)
                    .add(listing.name)
                    .add(listing.type)
                    .add(listing.key)
                    .add(listing.kind)
                    .add(
                            listing.locations,
                            (location, to) ->
                                    to.add(location.id()).add(location.node()).add(location.successor()))
                    .add(listing.standbys, (node, to) -> to.add(node)),
            in -> new ListedModule(
                    in.getInt(),
                    BinaryFields.text(in),
                    BinaryFields.text(in),
                    in.getInt(),
                    Kind.values()[in.get()],
                    BinaryFields.list(
                            in,
                            from -> new ModuleLocation(
                                    from.getLong(), BinaryFields.uuid(from), BinaryFields.flag(from))),
                    BinaryFields.list(in, BinaryFields::uuid)));

    ListedModule withType(String newType) {
        return new ListedModule(mid, name, newType, key, kind, locations, standbys);
    }

    ListedModule withLocation(ModuleLocation location) {
        return with(
                Stream.concat(locations.stream(), Stream.of(location))
                        .distinct()
                        .toList(),
                standbys);
    }

    /** A node that already runs the module is not added. */
    ListedModule withStandby(UUID node) {
        boolean placed = locations.stream().anyMatch(location -> location.node().equals(node));
        return placed
                ? this
                : with(
                        locations,
                        Stream.concat(standbys.stream(), Stream.of(node))
                                .distinct()
                                .toList());
    }

    /**
     * Without these locations and standbys. If no location is left, the first standby gets one; empty if there is no
     * standby either.
     */
    Optional<ListedModule> without(
            Predicate<ModuleLocation> goneLocation, Predicate<UUID> goneStandby, boolean withState) {
        List<ModuleLocation> keptLocations =
                locations.stream().filter(goneLocation.negate()).toList();
        List<UUID> waiting = standbys.stream().filter(goneStandby.negate()).toList();
        if (!keptLocations.isEmpty()) {
            return Optional.of(with(keptLocations, waiting));
        }
        return waiting.stream()
                .findFirst()
                .map(next -> with(List.of(ModuleLocation.on(next, withState)), waiting.subList(1, waiting.size())));
    }

    private ListedModule with(List<ModuleLocation> newLocations, List<UUID> newStandbys) {
        return new ListedModule(mid, name, type, key, kind, newLocations, newStandbys);
    }
}
