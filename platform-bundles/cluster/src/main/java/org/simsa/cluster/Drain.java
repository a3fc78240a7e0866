package org.simsa.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.relay.LocationHost;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;

/** Moves a node's hosted modules away. It blocks, so the router thread must not call it. */
record Drain(RouterCalls router, NodeChannels channels, ClusterModules modules, SharedPlacement placement) {
    /** @throws AdminException if a module cannot move; the node then takes clients as it did before */
    void begin(boolean toOlder) {
        if (!toOlder) {
            failWith(
                    router.ask(this::downgrades),
                    "'load --all FILE' updates the other nodes; 'drain --older' goes on.");
        }
        boolean wasDraining = placement.isDraining();
        placement.setDraining(true);
        try {
            router.await(() -> CompletableFuture.allOf(placement.candidates().stream()
                    .map(name -> modules.removeStandby(name, channels.self()))
                    .toArray(CompletableFuture<?>[]::new)));
            List<CompletableFuture<Optional<String>>> moves = router.ask(
                    () -> movable().map(host -> move(host.name(), toOlder)).toList());
            failWith(
                    moves.stream().flatMap(move -> move.join().stream()).toList(),
                    "This node is not drained, and what did not move goes on here.");
        } catch (AdminException failure) {
            placement.setDraining(wasDraining);
            router.thread().execute(placement::review);
            throw failure;
        }
    }

    void end() {
        placement.setDraining(false);
        router.await(() -> CompletableFuture.allOf(placement.candidates().stream()
                .map(name -> placement.local().activate(name).exceptionally(inDiag -> null))
                .map(CompletionStage::toCompletableFuture)
                .toArray(CompletableFuture<?>[]::new)));
    }

    private Stream<LocationHost> movable() {
        return placement.hosts().all().stream()
                .filter(host -> host.listing()
                        .filter(listing -> listing.kind() != ListedModule.Kind.ALIEN)
                        .isPresent())
                .filter(SharedPlacement::hasSuccessor);
    }

    private List<String> downgrades() {
        UUID self = channels.self();
        List<String> found = new ArrayList<>();
        for (ListedModule listing :
                movable().flatMap(host -> host.listing().stream()).toList()) {
            // A stateless module's clients may go to any of its other locations.
            Stream.concat(
                            listing.nextInLine().stream(),
                            listing.locations().stream().map(ModuleLocation::node))
                    .filter(node -> listing.isOlder(node, self))
                    .forEach(node -> found.add(Printable.of(listing.name()) + " would go back from "
                            + listing.versions().get(self) + " to the older version "
                            + listing.versions().get(node) + " on "
                            + channels.view().addressOf(node) + "."));
        }
        return found;
    }

    private CompletableFuture<Optional<String>> move(String name, boolean toOlder) {
        return placement
                .local()
                .move(name, toOlder)
                .handle((moved, failure) -> Optional.ofNullable(failure)
                        .map(thrown -> Objects.requireNonNullElse(thrown.getCause(), thrown))
                        .map(cause -> Printable.of(name) + " did not move: " + cause.getMessage()))
                .toCompletableFuture();
    }

    private static void failWith(List<String> problems, String ending) {
        if (!problems.isEmpty()) {
            throw new AdminException(String.join("\n", problems) + "\n" + ending);
        }
    }
}
