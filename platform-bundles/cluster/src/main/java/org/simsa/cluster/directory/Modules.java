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
import org.simsa.cluster.grid.Bytes;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.grid.Replica;
import org.simsa.cluster.grid.SharedMap;
import org.simsa.spi.Names;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.RouterThread;

/** The cluster's modules. Each change is atomic for one name, and is safe to repeat. */
public final class Modules implements AutoCloseable {
    private final NavigableMap<Integer, Listing> byMid = new TreeMap<>();
    private final SecureRandom random = new SecureRandom();
    private final Replica<Listing> replica;
    private final SharedMap counters;
    private final SharedMap formerMids;
    private final List<String> firstModules;
    private final MidHistory history;
    private Runnable onChange = () -> {};

    public Modules(Grid grid, RouterThread thread, List<String> firstModules, MidHistory history) {
        this.history = history;
        this.counters = grid.map("counters");
        this.formerMids = grid.map(Grid.FORMER_MIDS);
        this.firstModules = firstModules.stream().map(Names::fold).distinct().toList();
        this.replica = new Replica<>("modules", grid, Listing.FORMAT, thread, this::changed);
    }

    public void onChange(Runnable listener) {
        onChange = listener;
    }

    private void changed(String foldedName, List<Listing> listings) {
        boolean known =
                byMid.values().removeIf(listing -> Names.fold(listing.name()).equals(foldedName));
        listings.forEach(listing -> history.record(foldedName, listing.mid(), !known && listings.size() == 1));
        listings.forEach(listing -> byMid.put(listing.mid(), listing));
        onChange.run();
    }

    public Collection<Listing> all() {
        return byMid.values();
    }

    public Optional<Listing> withMid(int mid) {
        return Optional.ofNullable(byMid.get(mid));
    }

    public Optional<Listing> named(String name) {
        String folded = Names.fold(name);
        return all().stream()
                .filter(listing -> Names.fold(listing.name()).equals(folded))
                .findFirst();
    }

    /** Each of these completes with the name's listings; the seat is among them if it was granted. */
    public CompletableFuture<List<Listing>> addAlien(String name, String type, OptionalInt key, Seat seat) {
        return edit(name, listings -> {
            boolean mayShare = listings.stream()
                    .allMatch(other -> key.equals(OptionalInt.of(other.key()))
                            && !other.seats().contains(seat));
            return mayShare ? plus(listings, name, type, Listing.Kind.ALIEN, seat) : listings;
        });
    }

    public CompletableFuture<List<Listing>> addWorker(String name, int mid, OptionalInt key, Seat seat) {
        return editEach(
                name,
                listing -> Optional.of(
                        listing.mid() == mid
                                        && listing.kind() == Listing.Kind.ALIEN
                                        && key.equals(OptionalInt.of(listing.key()))
                                ? listing.withSeat(seat)
                                : listing));
    }

    /** Takes the seat of a hosted module if that is free or one of many, and otherwise stands by. */
    public CompletableFuture<List<Listing>> addHosted(String name, String type, Listing.Kind kind, Seat seat) {
        return edit(
                name,
                listings -> listings.isEmpty()
                        ? plus(listings, name, type, kind, seat)
                        : listings.stream()
                                .map(listing -> switch (listing.kind()) {
                                    case ALIEN -> listing;
                                    case HOSTED -> listing.withStandby(seat.node());
                                    case STATELESS -> listing.withSeat(seat);
                                })
                                .toList());
    }

    public CompletableFuture<List<Listing>> removeSeat(String name, Seat seat, boolean withState) {
        return editEach(name, listing -> listing.without(seat::equals, node -> false, withState));
    }

    public CompletableFuture<List<Listing>> removeStandby(String name, UUID node) {
        return editEach(name, listing -> listing.without(seat -> false, node::equals, false));
    }

    void retype(int mid, String type) {
        withMid(mid)
                .filter(listing -> !listing.type().equals(type))
                .ifPresent(found -> editEach(found.name(), listing -> Optional.of(listing.withType(type))));
    }

    /** Reads all listings again, and clears away what the lost nodes had. */
    public CompletableFuture<Boolean> sweep(Predicate<UUID> lost) {
        return replica.sweep(listings -> listings.stream()
                .flatMap(listing -> listing.without(seat -> lost.test(seat.node()), lost, false).stream())
                .toList());
    }

    public void forget() {
        byMid.clear();
        replica.forget();
    }

    private CompletableFuture<List<Listing>> edit(String name, UnaryOperator<List<Listing>> change) {
        return replica.edit(Names.fold(name), change);
    }

    private CompletableFuture<List<Listing>> editEach(String name, Function<Listing, Optional<Listing>> change) {
        return edit(
                name,
                listings -> listings.stream()
                        .flatMap(listing -> change.apply(listing).stream())
                        .toList());
    }

    private List<Listing> plus(List<Listing> listings, String name, String type, Listing.Kind kind, Seat seat) {
        int key = listings.isEmpty()
                ? 1 + random.nextInt(Integer.MAX_VALUE)
                : listings.get(0).key();
        int mid = listings.isEmpty() ? usualMid(Names.fold(name)) : newMid();
        return Stream.concat(
                        listings.stream(), Stream.of(new Listing(mid, name, type, key, kind, List.of(seat), List.of())))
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
                        : new Bytes().add(rememberedOrNewMid(foldedName)).take()));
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
