package org.simsa.cluster.directory;

import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.grid.ReplicatedMap;
import org.simsa.cluster.grid.SharedMap;
import org.simsa.spi.Names;
import org.simsa.spi.routing.RouterThread;

/** The cluster's clients. This node's own are known exactly, and the others' a few milliseconds late. */
public final class ClusterClients implements AutoCloseable {
    /** A node takes this many ids at a time, so that most connections need no call to the shared counter. */
    private static final int ID_BLOCK = 100;

    private static final Duration RELEASE_PAUSE = Duration.ofSeconds(1);

    /** One connection. All that hold one name have one key. */
    public record Holder(int id, String name, int mid, int key, UUID node, long since) {}

    private static final ReplicatedMap.Format<Holder> FORMAT = new ReplicatedMap.Format<>(
            (holder, out) -> out.add(holder.id())
                    .add(holder.name())
                    .add(holder.mid())
                    .add(holder.key())
                    .add(holder.node())
                    .add(holder.since()),
            in -> new Holder(
                    in.getInt(), BinaryFields.text(in), in.getInt(), in.getInt(), BinaryFields.uuid(in), in.getLong()));

    private final NavigableMap<Integer, Holder> byId = new TreeMap<>();
    private final Map<String, List<Holder>> byName = new HashMap<>();
    /** By id, what this node's clients that claim no name are filed under. */
    private final Map<Integer, String> playerEntries = new HashMap<>();

    private final SecureRandom random = new SecureRandom();
    private final ReplicatedMap<Holder> replica;
    private final SharedMap counters;
    private final RouterThread thread;
    private final Supplier<UUID> self;

    // For the replica's background thread.
    private @Nullable UUID blockOwner;
    private int nextId;
    private int idsLeft;

    public ClusterClients(Grid grid, RouterThread thread, Supplier<UUID> self) {
        this.counters = grid.map("counters");
        this.thread = thread;
        this.self = self;
        this.replica = new ReplicatedMap<>("clients", grid, FORMAT, thread, this::changed);
    }

    private void changed(String foldedName, List<Holder> shared) {
        UUID here = self.get();
        List<Holder> own = holders(foldedName).stream()
                .filter(holder -> holder.node().equals(here))
                .toList();
        set(
                foldedName,
                Stream.concat(
                                own.stream(),
                                shared.stream().filter(holder -> !holder.node().equals(here)))
                        .toList());
    }

    private void set(String foldedName, List<Holder> holders) {
        holders(foldedName).forEach(old -> byId.remove(old.id()));
        holders.forEach(holder -> byId.put(holder.id(), holder));
        byName.compute(foldedName, (same, old) -> holders.isEmpty() ? null : holders);
    }

    private List<Holder> holders(String foldedName) {
        return byName.getOrDefault(foldedName, List.of());
    }

    CompletionStage<Optional<Holder>> add(String name, OptionalInt key, int mid) {
        return add(Names.fold(name), name, key, mid);
    }

    /** It is filed under a text that no name can be. */
    CompletionStage<Optional<Holder>> addPlayer(String name, int mid) {
        String entry = "<" + UUID.randomUUID();
        return add(entry, name, OptionalInt.empty(), mid).thenApply(granted -> {
            granted.ifPresent(holder -> playerEntries.put(holder.id(), entry));
            return granted;
        });
    }

    private CompletionStage<Optional<Holder>> add(String folded, String name, OptionalInt key, int mid) {
        UUID node = self.get();
        AtomicInteger id = new AtomicInteger();
        return replica.edit(folded, holders -> {
                    if (holders.stream().anyMatch(holder -> holder.id() == id.get()) || !allows(holders, key)) {
                        return holders;
                    }
                    id.set(id.get() == 0 ? takeId(node) : id.get());
                    return plus(
                            holders,
                            new Holder(
                                    id.get(),
                                    name,
                                    mid,
                                    holders.isEmpty()
                                            ? 1 + random.nextInt(Integer.MAX_VALUE)
                                            : holders.get(0).key(),
                                    node,
                                    System.currentTimeMillis()));
                })
                .thenApply(holders -> {
                    Optional<Holder> granted = holders.stream()
                            .filter(holder -> holder.id() == id.get())
                            .findFirst();
                    granted.ifPresent(holder -> set(folded, plus(holders(folded), holder)));
                    return granted;
                })
                .whenComplete((granted, failure) -> {
                    // The write may have been made, and only its answer lost.
                    if (failure != null && id.get() != 0) {
                        release(
                                folded,
                                holder ->
                                        holder.id() == id.get() && holder.node().equals(node));
                    }
                });
    }

    /** A block from before a partition healed may overlap with the other side's, so it goes with the node's old id. */
    private int takeId(UUID node) {
        if (idsLeft == 0 || !node.equals(blockOwner)) {
            nextId = counters.takeNumbers("id", 0, ID_BLOCK);
            idsLeft = ID_BLOCK;
            blockOwner = node;
        }
        idsLeft--;
        return nextId++;
    }

    void remove(int id) {
        Optional<String> entry = Optional.ofNullable(playerEntries.remove(id));
        withId(id).ifPresent(leaving -> {
            String folded = entry.orElseGet(() -> Names.fold(leaving.name()));
            set(folded, without(holders(folded), leaving::equals));
            release(folded, leaving::equals);
        });
    }

    /** No sweep frees a name of a node that lives, so this tries until it succeeds. */
    private void release(String foldedName, Predicate<Holder> gone) {
        replica.edit(foldedName, holders -> without(holders, gone)).whenComplete((done, failure) -> {
            if (failure != null) {
                thread.schedule(RELEASE_PAUSE, () -> release(foldedName, gone));
            }
        });
    }

    private static List<Holder> without(List<Holder> holders, Predicate<Holder> gone) {
        return holders.stream().filter(gone.negate()).toList();
    }

    boolean nameAvailable(String name, OptionalInt key) {
        return allows(holders(Names.fold(name)), key);
    }

    public Optional<Holder> withId(int id) {
        return Optional.ofNullable(byId.get(id));
    }

    Optional<Holder> after(int id) {
        return Optional.ofNullable(byId.higherEntry(id)).map(Map.Entry::getValue);
    }

    public Collection<Holder> all() {
        return byId.values();
    }

    /** Reads all clients again, and frees the names of those that were on lost nodes. */
    public CompletableFuture<Boolean> sweep(Predicate<UUID> lost) {
        return replica.sweep(holders -> without(holders, holder -> lost.test(holder.node())));
    }

    public void forget() {
        byId.clear();
        byName.clear();
        replica.forget();
    }

    private static boolean allows(List<Holder> holders, OptionalInt key) {
        return holders.isEmpty() || key.equals(OptionalInt.of(holders.get(0).key()));
    }

    private static List<Holder> plus(List<Holder> holders, Holder added) {
        return Stream.concat(holders.stream(), Stream.of(added)).toList();
    }

    @Override
    public void close() {
        replica.close();
    }
}
