package org.simsa.cluster.directory;

import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Version;
import org.simsa.carrier.BinaryFields;
import org.simsa.cluster.grid.ReplicatedMap;
import org.simsa.spi.cluster.CodeVersion;

/**
 * A module in the shared directory.
 *
 * @param fallback during a move, the node whose paused instance goes on if the successor does not start
 * @param versions of a hosted module, on each node that runs it or stands by
 */
public record ListedModule(
        int mid,
        String name,
        String type,
        int key,
        Kind kind,
        List<ModuleLocation> locations,
        List<UUID> standbys,
        Optional<UUID> fallback,
        Map<UUID, CodeVersion> versions) {
    /** How many locations a module may have, and what happens when one is lost. */
    public enum Kind {
        /** A location for each worker. */
        ALIEN,
        /** One location, which passes to a standby. */
        HOSTED,
        /** A location on each node that has the code. */
        STATELESS
    }

    private static final Comparator<CodeVersion> AGE = Comparator.comparing(
                    (CodeVersion version) -> Version.parseVersion(version.number()))
            .thenComparingLong(CodeVersion::saved);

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
                    .add(listing.standbys, (node, to) -> to.add(node))
                    .add(listing.fallback.stream().toList(), (node, to) -> to.add(node))
                    // Sorted, since entries are compared by their bytes.
                    .add(
                            new TreeMap<>(listing.versions).entrySet(),
                            (copy, to) -> to.add(copy.getKey())
                                    .add(copy.getValue().number())
                                    .add(copy.getValue().digest())
                                    .add(copy.getValue().saved())),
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
                    BinaryFields.list(in, BinaryFields::uuid),
                    BinaryFields.list(in, BinaryFields::uuid).stream().findFirst(),
                    BinaryFields.list(in, ListedModule::readVersion).stream()
                            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))));

    /** A new listing with one location. */
    public static ListedModule of(int mid, String name, String type, int key, Kind kind, ModuleLocation location) {
        return new ListedModule(mid, name, type, key, kind, List.of(location), List.of(), Optional.empty(), Map.of());
    }

    private static Map.Entry<UUID, CodeVersion> readVersion(ByteBuffer in) {
        return Map.entry(
                BinaryFields.uuid(in), new CodeVersion(BinaryFields.text(in), BinaryFields.text(in), in.getLong()));
    }

    /** Whether the node runs the module, stands by for it, or is moving it. */
    public boolean has(UUID node) {
        return runsOn(node) || standbys.contains(node) || fallback.equals(Optional.of(node));
    }

    public boolean runsOn(UUID node) {
        return locations.stream().anyMatch(location -> location.node().equals(node));
    }

    /** Whether one node's copy differs from another's, and has a lower number, or the same and an earlier file. */
    public boolean isOlder(UUID node, UUID than) {
        CodeVersion one = versions.get(node);
        CodeVersion other = versions.get(than);
        return one != null && other != null && !one.digest().equals(other.digest()) && AGE.compare(one, other) < 0;
    }

    /** The longest-waiting standby that has the newest version. */
    public Optional<UUID> nextInLine() {
        return standbys.stream().reduce((best, next) -> isOlder(best, next) ? next : best);
    }

    ListedModule withVersion(UUID node, CodeVersion version) {
        Map<UUID, CodeVersion> all = new HashMap<>(versions);
        all.put(node, version);
        return has(node) ? new ListedModule(mid, name, type, key, kind, locations, standbys, fallback, all) : this;
    }

    /** The location passes to the next standby, or starts over on its own node if none will do. */
    ListedModule movedFrom(ModuleLocation location, boolean toOlder) {
        if (!locations.contains(location)) {
            return this;
        }
        return nextInLine()
                .filter(next -> toOlder || !isOlder(next, location.node()))
                .map(next -> promoting(next, true, Optional.of(location.node())))
                .orElseGet(() -> promoting(location.node(), false, Optional.empty()));
    }

    /** The location has started, so the move that led to it cannot be taken back. */
    ListedModule confirmed(ModuleLocation location) {
        return locations.contains(location) ? with(locations, standbys, Optional.empty()) : this;
    }

    /** Takes back a move from this node, unless it has been confirmed. */
    ListedModule recalledTo(UUID node) {
        return fallback.equals(Optional.of(node)) ? promoting(node, false, Optional.empty()) : this;
    }

    ListedModule withType(String newType) {
        return new ListedModule(mid, name, newType, key, kind, locations, standbys, fallback, versions);
    }

    ListedModule withLocation(ModuleLocation location) {
        return with(
                Stream.concat(locations.stream(), Stream.of(location))
                        .distinct()
                        .toList(),
                standbys,
                fallback);
    }

    /** A node that the module has already is not added. */
    ListedModule withStandby(UUID node) {
        return has(node)
                ? this
                : with(
                        locations,
                        Stream.concat(standbys.stream(), Stream.of(node)).toList(),
                        fallback);
    }

    /**
     * Without these locations and standbys. If no location is left, the fallback or the next standby gets one; empty
     * if there is neither.
     */
    Optional<ListedModule> without(
            Predicate<ModuleLocation> goneLocation, Predicate<UUID> goneStandby, boolean withState) {
        List<ModuleLocation> keptLocations =
                locations.stream().filter(goneLocation.negate()).toList();
        List<UUID> waiting = standbys.stream().filter(goneStandby.negate()).toList();
        ListedModule rest = with(keptLocations, waiting, fallback.filter(goneStandby.negate()));
        if (!keptLocations.isEmpty()) {
            return Optional.of(rest);
        }
        return rest.fallback.or(rest::nextInLine).map(next -> rest.promoting(next, withState, Optional.empty()));
    }

    private ListedModule promoting(UUID node, boolean withState, Optional<UUID> newFallback) {
        return with(
                List.of(ModuleLocation.on(node, withState)),
                standbys.stream().filter(other -> !other.equals(node)).toList(),
                newFallback);
    }

    private ListedModule with(List<ModuleLocation> newLocations, List<UUID> newStandbys, Optional<UUID> newFallback) {
        Map<UUID, CodeVersion> kept = new HashMap<>(versions);
        ListedModule next = new ListedModule(mid, name, type, key, kind, newLocations, newStandbys, newFallback, kept);
        kept.keySet().removeIf(node -> !next.has(node));
        return next;
    }
}
