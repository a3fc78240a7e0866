package org.simsa.cluster;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.cluster.directory.ClusterClients;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.SharedDirectory;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.majority.Majority;
import org.simsa.cluster.relay.LocationHost;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.cluster.CodeVersion;

/** The cluster as the console shows it. */
record ClusterOverview(
        RouterCalls router,
        NodeChannels channels,
        SharedDirectory directory,
        NodeAnnouncements announcements,
        SharedPlacement placement,
        Majority majority,
        Supplier<Optional<String>> reasonForLeaving,
        FileCopies copies)
        implements ClusterAdministration {
    @Override
    public List<Node> nodes() {
        return router.ask(
                () -> channels.view().nodes().stream().map(this::describe).toList());
    }

    private Node describe(Grid.Node node) {
        UUID id = node.id();
        Map<String, String> versions = new TreeMap<>();
        directory.listings().all().stream()
                .filter(listing -> listing.versions().containsKey(id))
                .forEach(listing -> versions.put(
                        listing.name(), String.valueOf(listing.versions().get(id))));
        return new Node(
                node.address(),
                id.equals(channels.self()),
                stateOf(id),
                (int) directory.clients().all().stream()
                        .filter(client -> client.node().equals(id))
                        .count(),
                names(listing -> listing.runsOn(id) && majority.term().holds()),
                names(listing -> listing.standbys().contains(id)),
                versions);
    }

    private String stateOf(UUID node) {
        if (node.equals(channels.self())) {
            return !majority.term().holds() ? "minority" : placement.isDraining() ? "draining" : "up";
        }
        return majority.isSilent(node) ? "silent" : announcements.isDraining(node) ? "draining" : "up";
    }

    private List<String> names(Predicate<ListedModule> wanted) {
        return directory.listings().all().stream()
                .filter(wanted)
                .map(ListedModule::name)
                .toList();
    }

    @Override
    public List<HealthCheck.Problem> problems() {
        return router.ask(() -> Stream.concat(
                        reasonNotToAct().map(sentence -> problem(sentence, true)).stream(),
                        warnings().map(sentence -> problem(sentence, false)))
                .toList());
    }

    private static HealthCheck.Problem problem(String sentence, boolean blocksReadiness) {
        return new HealthCheck.Problem("cluster", "cluster", sentence, blocksReadiness);
    }

    private Optional<String> reasonNotToAct() {
        return reasonForLeaving
                .get()
                .map(reason -> "This node has left the cluster, since " + reason + ". It joins again when it can.")
                .or(() -> Optional.of("This node has no majority, so it runs no module and takes no client.")
                        .filter(sentence -> !majority.term().holds()));
    }

    private Stream<String> warnings() {
        List<String> found = new ArrayList<>();
        Grid.View view = channels.view();
        if (view.nodes().size() < majority.size()) {
            found.add("Only " + view.nodes().size() + " of the cluster's " + majority.size() + " nodes "
                    + (view.nodes().size() == 1 ? "is" : "are") + " here"
                    + (majority.missing().isEmpty()
                            ? ""
                            : "; down or cut off: " + String.join(", ", majority.missing()))
                    + ".");
        }
        view.nodes().stream()
                .filter(node -> majority.isSilent(node.id()))
                .forEach(node -> found.add("The node " + node.address() + " does not answer this one."));
        announcements.problem().ifPresent(found::add);
        List<String> mixed = names(listing -> listing.versions().values().stream()
                        .map(CodeVersion::digest)
                        .distinct()
                        .count()
                > 1);
        if (!mixed.isEmpty()) {
            found.add("The nodes have different versions of " + Printable.of(String.join(", ", mixed))
                    + ". 'load --all FILE' deploys one on all of them.");
        }
        return found.stream();
    }

    @Override
    public Map<Integer, String> nodesOfModules() {
        return router.ask(() -> directory.listings().all().stream()
                .collect(Collectors.toMap(
                        ListedModule::mid,
                        listing -> listing.locations().stream()
                                .map(location -> channels.view().addressOf(location.node()))
                                .distinct()
                                .collect(Collectors.joining(",")))));
    }

    @Override
    public Map<Integer, String> nodesOfClients() {
        return router.ask(() -> directory.clients().all().stream()
                .collect(Collectors.toMap(
                        ClusterClients.Holder::id, client -> channels.view().addressOf(client.node()))));
    }

    @Override
    public long bytesSent() {
        return router.ask(channels::bytesSent);
    }

    @Override
    public boolean isDraining() {
        return placement.isDraining();
    }

    @Override
    public List<String> drain(boolean draining, boolean toOlder) {
        Drain drain = new Drain(router, channels, directory.listings(), placement);
        // One at a time, since a drain begins by taking this node out of every listing's line.
        synchronized (placement) {
            if (draining) {
                drain.begin(toOlder);
            } else {
                drain.end();
            }
        }
        return router.ask(() -> placement.hosts().all().stream()
                .map(LocationHost::name)
                .sorted()
                .toList());
    }

    @Override
    public List<Deployment> deployElsewhere(Path file, StatePolicy policy) {
        Grid.View view = channels.view();
        List<Deployment> outcomes = new ArrayList<>(copies.send(file, policy, view));
        int absent = router.ask(majority::size) - view.nodes().size();
        if (absent > 0) {
            List<String> known = router.ask(majority::missing);
            outcomes.add(
                    new Deployment(known.isEmpty() ? absent + " more" : String.join(", ", known), "down or cut off."));
        }
        return outcomes;
    }
}
