package org.simsa.cluster.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.simsa.carrier.BinaryFields;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.grid.ReplicatedMap;
import org.simsa.cluster.grid.SharedMap;
import org.simsa.spi.Names;
import org.simsa.spi.cluster.CodeVersion;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.RouterThread;

/**
 * The cluster's modules. For the router thread; nothing blocks. Each change is atomic for one name, and is safe to
 * repeat.
 */
public final class ClusterModules implements ModuleListings, AutoCloseable {
    private final NavigableMap<Integer, ListedModule> byMid = new TreeMap<>();
    private final SecureRandom random = new SecureRandom();
    private final ReplicatedMap<ListedModule> replica;
    private final SharedMap counters;
    private final SharedMap formerMids;
    private final List<String> firstModules;
    private final MidHistory history;
    private Runnable onChange = () -> {};

    public ClusterModules(Grid grid, RouterThread thread, List<String> firstModules, MidHistory history) {
        this.history = history;
        this.counters = grid.map("counters");
        this.formerMids = grid.map(Grid.FORMER_MIDS);
        this.firstModules = firstModules.stream().map(Names::fold).distinct().toList();
        this.replica = new ReplicatedMap<>("modules", grid, ListedModule.FORMAT, thread, this::changed);
    }

    @Override
    public void onChange(Runnable listener) {
        onChange = listener;
    }

    private void changed(String foldedName, List<ListedModule> listings) {
        boolean known =
                byMid.values().removeIf(listing -> Names.fold(listing.name()).equals(foldedName));
        listings.forEach(listing -> history.record(foldedName, listing.mid(), !known && listings.size() == 1));
        listings.forEach(listing -> byMid.put(listing.mid(), listing));
        onChange.run();
    }

    @Override
    public Collection<ListedModule> all() {
        return byMid.values();
    }

    @Override
    public Optional<ListedModule> withMid(int mid) {
        return Optional.ofNullable(byMid.get(mid));
    }

    /** How many modules run on this node and nowhere else. */
    public long countOn(UUID node) {
        return all().stream()
                .filter(listing -> listing.locations().size() == 1 && listing.runsOn(node))
                .count();
    }

    public Optional<ListedModule> named(String name) {
        String folded = Names.fold(name);
        return all().stream()
                .filter(listing -> Names.fold(listing.name()).equals(folded))
                .findFirst();
    }

    /**
     * Like the next two, completes on the router thread with the name's listings, which hold the location if it was
     * granted.
     */
    public CompletableFuture<List<ListedModule>> addAlien(
            String name, String type, OptionalInt key, ModuleLocation location) {
        return edit(name, listings -> {
            boolean mayShare = listings.stream()
                    .allMatch(other -> key.equals(OptionalInt.of(other.key()))
                            && !other.locations().contains(location));
            return mayShare ? plus(listings, name, type, ListedModule.Kind.ALIEN, location) : listings;
        });
    }

    public CompletableFuture<List<ListedModule>> addWorker(
            String name, int mid, OptionalInt key, ModuleLocation location) {
        return editEach(
                name,
                listing -> Optional.of(
                        listing.mid() == mid
                                        && listing.kind() == ListedModule.Kind.ALIEN
                                        && key.equals(OptionalInt.of(listing.key()))
                                ? listing.withLocation(location)
                                : listing));
    }

    /** Lists the location if the name is free or the module is stateless, and otherwise makes its node a standby. */
    public CompletableFuture<List<ListedModule>> addHosted(
            String name, String type, ListedModule.Kind kind, ModuleLocation location, CodeVersion version) {
        return edit(name, listings -> {
            Stream<ListedModule> added = listings.isEmpty()
                    ? plus(listings, name, type, kind, location).stream()
                    : listings.stream().map(listing -> switch (listing.kind()) {
                        case ALIEN -> listing;
                        case HOSTED -> listing.withStandby(location.node());
                        case STATELESS -> listing.withLocation(location);
                    });
            return added.map(listing -> listing.kind() == ListedModule.Kind.ALIEN
                            ? listing
                            : listing.withVersion(location.node(), version))
                    .toList();
        });
    }

    public CompletableFuture<List<ListedModule>> setVersion(String name, UUID node, CodeVersion version) {
        return editEach(name, listing -> Optional.of(listing.withVersion(node, version)));
    }

    @Override
    public CompletableFuture<List<ListedModule>> moveLocation(String name, ModuleLocation location, boolean toOlder) {
        return editEach(name, listing -> Optional.of(listing.movedFrom(location, toOlder)));
    }

    public CompletableFuture<List<ListedModule>> confirmLocation(String name, ModuleLocation location) {
        return editEach(name, listing -> Optional.of(listing.confirmed(location)));
    }

    public CompletableFuture<List<ListedModule>> recall(String name, UUID node) {
        return editEach(name, listing -> Optional.of(listing.recalledTo(node)));
    }

    @Override
    public CompletableFuture<List<ListedModule>> removeLocation(
            String name, ModuleLocation location, boolean withState) {
        return editEach(name, listing -> listing.without(location::equals, node -> false, withState));
    }

    public CompletableFuture<List<ListedModule>> removeStandby(String name, UUID node) {
        return editEach(name, listing -> listing.without(location -> false, node::equals, false));
    }

    void retype(int mid, String type) {
        withMid(mid)
                .filter(listing -> !listing.type().equals(type))
                .ifPresent(found -> editEach(found.name(), listing -> Optional.of(listing.withType(type))));
    }

    /** Reads all listings again, and clears away what the lost nodes had. */
    public CompletableFuture<Boolean> sweep(Predicate<UUID> lost) {
        return replica.sweep(listings -> listings.stream()
                .flatMap(listing -> listing.without(location -> lost.test(location.node()), lost, false).stream())
                .toList());
    }

    public void forget() {
        byMid.clear();
        replica.forget();
    }

    private CompletableFuture<List<ListedModule>> edit(String name, UnaryOperator<List<ListedModule>> change) {
        return replica.edit(Names.fold(name), change);
    }

    private CompletableFuture<List<ListedModule>> editEach(
            String name, Function<ListedModule, Optional<ListedModule>> change) {
        return edit(
                name,
                listings -> listings.stream()
                        .flatMap(listing -> change.apply(listing).stream())
                        .toList());
    }

    private List<ListedModule> plus(
            List<ListedModule> listings, String name, String type, ListedModule.Kind kind, ModuleLocation location) {
        int key = listings.isEmpty()
                ? 1 + random.nextInt(Integer.MAX_VALUE)
                : listings.get(0).key();
        int mid = listings.isEmpty() ? usualMid(Names.fold(name)) : newMid();
        return Stream.concat(listings.stream(), Stream.of(ListedModule.of(mid, name, type, key, kind, location)))
                .toList();
    }

    private int usualMid(String foldedName) {
        if (firstModules.contains(foldedName)) {
            return firstModules.indexOf(foldedName) + 1;
        }
        return SharedMap.number(formerMids.update(
                foldedName,
                former -> former.length > 0
                        ? former
                        : new BinaryFields().add(rememberedOrNewMid(foldedName)).take()));
    }

    /** After a restart of every node, only the nodes' own histories still know the MID. */
    private int rememberedOrNewMid(String foldedName) {
        int remembered = history.usualMids().getOrDefault(foldedName, 0);
        return remembered > firstModules.size() && takeMid(remembered, foldedName) ? remembered : newMid();
    }

    private int newMid() {
        while (true) {
            int mid = counters.takeNumbers("mid", Math.max(firstModules.size(), history.lastMid()), 1);
            if (takeMid(mid, "")) {
                return mid;
            }
        }
    }

    /** Nodes that once ran alone may remember one MID under different names; the first to ask gets it. */
    private boolean takeMid(int mid, String foldedName) {
        byte[] taker = ("=" + foldedName).getBytes(UTF_8);
        return Arrays.equals(formerMids.update(" " + mid, holder -> holder.length > 0 ? holder : taker), taker);
    }

    @Override
    public void close() {
        replica.close();
    }
}
