package org.simsa.cluster;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.simsa.cluster.directory.ClusterClients;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.SharedDirectory;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.routing.RouterThread;

/** The cluster as the console shows it. */
record ClusterOverview(
        RouterThread thread,
        NodeChannels channels,
        SharedDirectory directory,
        NodeAnnouncements notices,
        SharedPlacement placement)
        implements ClusterAdministration {
    @Override
    public List<Node> nodes() {
        return ask(() -> channels.view().nodes().stream().map(this::describe).toList());
    }

    private Node describe(Grid.Node node) {
        UUID id = node.id();
        boolean self = id.equals(channels.self());
        return new Node(
                node.address(),
                self,
                self ? placement.isDraining() : notices.isDraining(id),
                (int) directory.clients().all().stream()
                        .filter(client -> client.node().equals(id))
                        .count(),
                names(listing -> listing.locations().stream()
                        .anyMatch(location -> location.node().equals(id))),
                names(listing -> listing.standbys().contains(id)));
    }

    private List<String> names(Predicate<ListedModule> wanted) {
        return directory.listings().all().stream()
                .filter(wanted)
                .map(ListedModule::name)
                .toList();
    }

    @Override
    public Optional<String> problem() {
        return ask(notices::problem);
    }

    @Override
    public Map<Integer, String> nodesOfModules() {
        return ask(() -> directory.listings().all().stream()
                .collect(Collectors.toMap(
                        ListedModule::mid,
                        listing -> listing.locations().stream()
                                .map(location -> addressOf(location.node()))
                                .distinct()
                                .collect(Collectors.joining(",")))));
    }

    @Override
    public Map<Integer, String> nodesOfClients() {
        return ask(() -> directory.clients().all().stream()
                .collect(Collectors.toMap(ClusterClients.Holder::id, client -> addressOf(client.node()))));
    }

    private String addressOf(UUID id) {
        return channels.view().nodes().stream()
                .filter(node -> node.id().equals(id))
                .map(Grid.Node::address)
                .findFirst()
                .orElse("lost");
    }

    @Override
    public long bytesSent() {
        return ask(channels::bytesSent);
    }

    @Override
    public boolean isDraining() {
        return placement.isDraining();
    }

    @Override
    public List<String> drain(boolean draining) {
        placement.drain(draining);
        return ask(placement::runningHere);
    }

    private <T> T ask(Supplier<T> question) {
        return thread.call(question).join();
    }
}
