package org.simsa.cluster.grid;

import com.hazelcast.cluster.Cluster;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.IExecutorService;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.settings.catalogue.ClusterSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.Settings;

/** This node's Hazelcast member. */
public final class Grid implements NodeTransport, AutoCloseable {
    public static final String FORMER_MIDS = "former-mids";

    /** A node. It gets a new id each time it joins, so an id that has gone never comes back. */
    public record Node(UUID id, String address) {}

    /** The nodes, oldest first, as this node sees them. */
    public record View(UUID self, List<Node> nodes) {
        /** The oldest node is the first to know of every change, so it clears away what lost nodes leave behind. */
        public boolean selfIsOldest() {
            return !nodes.isEmpty() && nodes.get(0).id().equals(self);
        }

        public String addressOf(UUID id) {
            return nodes.stream()
                    .filter(node -> node.id().equals(id))
                    .map(Node::address)
                    .findFirst()
                    .orElse("lost");
        }

        /** This node by itself. */
        public View alone() {
            return new View(self, List.of(new Node(self, addressOf(self))));
        }

        public boolean has(UUID id) {
            return nodes.stream().anyMatch(node -> node.id().equals(id));
        }
    }

    private final ClusterMembership membership;
    private final Settings settings;
    private volatile Predicate<byte[]> receiver = batch -> false;

    /** Returns once it has joined the cluster, or founded it. */
    public Grid(Settings settings) {
        this.settings = settings;
        try {
            membership = new ClusterMembership(() -> GridConfig.of(settings, batch -> receiver.test(batch)));
        } catch (HazelcastException | IllegalStateException failure) {
            throw new AdminException("Cannot join the cluster on " + settings.get(ClusterSettings.BIND) + " port "
                    + ClusterSettings.port(settings) + " (cluster.bind, cluster.port): " + failure.getMessage()
                    + " If the log speaks of an incompatible partition count, the other nodes run release 1.0.0, which"
                    + " cannot share a cluster with this one: stop them all, and then start them on this release.");
        }
        // Made here, so that send only looks it up.
        membership.prepare(hazelcast -> hazelcast.getExecutorService(GridConfig.EXECUTOR));
    }

    @Override
    public void onNodeMessage(Predicate<byte[]> handler) {
        receiver = handler;
    }

    /** Empty while this node is between clusters. It does not block. */
    public Optional<View> view() {
        return membership.cluster().map(Grid::viewOf).filter(view -> view.has(view.self()));
    }

    private static View viewOf(Cluster cluster) {
        List<Node> nodes = cluster.getMembers().stream()
                .map(member -> new Node(
                        member.getUuid(),
                        member.getAddress().getHost() + ":"
                                + member.getAddress().getPort()))
                .toList();
        return new View(cluster.getLocalMember().getUuid(), nodes);
    }

    @Override
    public void send(UUID to, byte[] batch, Consumer<Boolean> taken) {
        for (Member member : membership.cluster().map(Cluster::getMembers).orElse(Set.of())) {
            if (member.getUuid().equals(to)) {
                IExecutorService executor = membership.instance().getExecutorService(GridConfig.EXECUTOR);
                // The form with a callback starts a thread for each answer on a machine with two cores.
                Future<Boolean> answer = executor.submitToMember(new NodeMessage(receiver, batch), member);
                membership.threads().execute(() -> taken.accept(wasTaken(answer)));
                return;
            }
        }
        taken.accept(false);
    }

    private static boolean wasTaken(Future<Boolean> answer) {
        try {
            return answer.get();
        } catch (ExecutionException | RuntimeException lost) {
            return false;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /**
     * Leaves the cluster, and joins again once this node reaches every node of it. Hazelcast alone would join as soon as
     * it reached one, and so bring a partial cut back.
     *
     * @param mayBeAlone whether to go on alone when no node answers
     */
    public void leaveUntilReachable(Collection<String> knownAddresses, BooleanSupplier mayBeAlone) {
        List<String> addresses = withListed(knownAddresses);
        membership.leaveUntil(() -> {
            List<Integer> sizes =
                    MemberProbe.sizes(settings.get(ClusterSettings.BIND), addresses, membership.threads());
            return sizes.isEmpty() ? mayBeAlone.getAsBoolean() : Collections.max(sizes) <= sizes.size();
        });
    }

    /** Lets Hazelcast look for the other nodes, so that this side may join theirs and start afresh. */
    public void seekOthers(Collection<String> knownAddresses) {
        membership.searchAt(withListed(knownAddresses));
    }

    /** This side joins no other. Other nodes can still join it. */
    public void stopSeeking() {
        membership.searchAt(List.of());
    }

    private List<String> withListed(Collection<String> knownAddresses) {
        // An IPv6 host needs brackets before its port.
        Stream<String> known = knownAddresses.stream().map(address -> address.replaceFirst("^([^\\[].*:.*):", "[$1]:"));
        return Stream.concat(settings.get(ClusterSettings.MEMBERS).stream(), known)
                .distinct()
                .toList();
    }

    public SharedMap map(String name) {
        return new SharedMap(membership, name);
    }

    @Override
    public void close() {
        membership.close();
    }
}
