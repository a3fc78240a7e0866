package org.simsa.cluster;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.grid.ReplicatedMap;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What each node tells the others about itself. For the router thread. */
final class NodeAnnouncements implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final String KEY = "all";

    /** The database is the fingerprint of the node's store, or empty while that is not known. */
    private record Notice(UUID node, boolean draining, String database) {}

    private final ReplicatedMap<Notice> replica;
    private final NodeChannels channels;
    private final SharedStore store;
    private List<Notice> notices = List.of();
    private @Nullable CompletableFuture<?> posting;

    NodeAnnouncements(Grid grid, RouterThread thread, NodeChannels channels, SharedStore store) {
        this.channels = channels;
        this.store = store;
        this.replica = new ReplicatedMap<>(
                "notices",
                grid,
                new ReplicatedMap.Format<>(
                        (notice, out) ->
                                out.add(notice.node()).add(notice.draining()).add(notice.database()),
                        in -> new Notice(BinaryFields.uuid(in), BinaryFields.flag(in), BinaryFields.text(in))),
                thread,
                (key, all) -> changed(all));
    }

    private void changed(List<Notice> all) {
        Optional<String> before = problem();
        notices = all;
        problem().filter(now -> before.isEmpty()).ifPresent(LOG::warn);
    }

    void sweep(Predicate<UUID> lost, boolean draining) {
        Notice own = new Notice(channels.self(), draining, store.fingerprint());
        if (!notices.contains(own) && (posting == null || posting.isDone())) {
            posting = replica.edit(
                    KEY,
                    all -> Stream.concat(
                                    all.stream().filter(other -> !other.node().equals(own.node())), Stream.of(own))
                            .toList());
        }
        replica.sweep(
                all -> all.stream().filter(notice -> !lost.test(notice.node())).toList());
    }

    boolean isDraining(UUID node) {
        return notices.stream().anyMatch(notice -> notice.node().equals(node) && notice.draining());
    }

    Optional<String> problem() {
        long databases = notices.stream()
                .map(Notice::database)
                .filter(identity -> !identity.isEmpty())
                .distinct()
                .count();
        return databases <= 1
                ? Optional.empty()
                : Optional.of(
                        "The nodes have separate databases, so what a module stores (queues, accounts, values) stays behind when it moves to another node. Set store.url to one PostgreSQL on all of them.");
    }

    @Override
    public void close() {
        replica.close();
    }
}
