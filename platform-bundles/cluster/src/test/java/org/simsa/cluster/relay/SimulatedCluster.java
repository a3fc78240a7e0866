package org.simsa.cluster.relay;

import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleListings;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.grid.NodeTransport;

/** Real relays for one hosted module, with the network and the directory in memory, all on the test's thread. */
final class SimulatedCluster {
    final ManualRouterThread thread = new ManualRouterThread();
    /** The node that gets the module when its location closes; with none, the module ends. */
    Member standby;

    boolean losesBatches;
    boolean losesAcknowledgements;

    private final Map<UUID, Member> members = new LinkedHashMap<>();
    private List<ListedModule> listings = List.of();

    Member addNode() {
        Member member = new Member();
        members.put(member.id, member);
        announceMembers();
        return member;
    }

    /** The node stops without a word; the directory still names its location. */
    void lose(Member member) {
        members.remove(member.id);
        announceMembers();
        pass(Duration.ofMillis(100));
    }

    /** Lists the module on this node, or nowhere for {@code null}. */
    void place(Member member, boolean withState) {
        listings = Stream.ofNullable(member)
                .map(host -> ModuleLocation.on(host.id, withState))
                .map(location -> ListedModule.of(1, "Dice", "game", 7, ListedModule.Kind.HOSTED, location))
                .toList();
        members.values().forEach(each -> thread.execute(each.onChange));
    }

    /** Runs until nothing is left to do without time passing. */
    void run() {
        thread.runTasks();
    }

    void pass(Duration time) {
        thread.pass(time);
        members.values().forEach(member -> member.relay.tick());
        run();
    }

    private void announceMembers() {
        List<Grid.Node> nodes =
                members.keySet().stream().map(id -> new Grid.Node(id, "")).toList();
        members.values().forEach(member -> member.channels.follow(new Grid.View(member.id, nodes)));
    }

    /** One node. It starts its copy of the module whenever the directory gives it the location. */
    final class Member implements NodeTransport, ModuleListings, LocationHosts.Decisions {
        final UUID id = UUID.randomUUID();
        final RecordingRoutes clients = new RecordingRoutes();
        final RecordingModuleLink module = new RecordingModuleLink();
        final NodeChannels channels = new NodeChannels(this, thread, new Grid.View(id, List.of()));
        final ClusterRelay relay = new ClusterRelay(channels, this, clients);
        LocationHost host;
        CompletableFuture<byte[]> inheritedState;
        int batchesReceived;
        boolean mayAct = true;
        boolean starts = true;

        private Predicate<byte[]> receiver;
        private Runnable onChange;

        private Member() {
            relay.hosts().onDecision(this);
            relay.start();
        }

        @Override
        public void onNodeMessage(Predicate<byte[]> handler) {
            receiver = handler;
        }

        @Override
        public void send(UUID to, byte[] batch, Consumer<Boolean> taken) {
            thread.execute(() -> {
                Member target = members.get(to);
                if (target != null && !losesBatches) {
                    target.batchesReceived++;
                    boolean answer = target.receiver.test(batch);
                    if (!losesAcknowledgements) {
                        taken.accept(answer);
                    }
                }
            });
        }

        @Override
        public void onChange(Runnable listener) {
            onChange = listener;
        }

        @Override
        public Collection<ListedModule> all() {
            return listings;
        }

        @Override
        public Optional<ListedModule> withMid(int mid) {
            return listings.stream().filter(listing -> listing.mid() == mid).findFirst();
        }

        @Override
        public CompletableFuture<List<ListedModule>> removeLocation(
                String name, ModuleLocation location, boolean withState) {
            if (listings.stream().anyMatch(listing -> listing.locations().contains(location))) {
                place(standby, withState);
            }
            return CompletableFuture.supplyAsync(() -> listings, thread);
        }

        @Override
        public CompletableFuture<List<ListedModule>> moveLocation(
                String name, ModuleLocation location, boolean toOlder) {
            return removeLocation(name, location, true);
        }

        @Override
        public void promoted(LocationHost promoted) {
            host = promoted;
            inheritedState = promoted.open(module, () -> mayAct);
            if (starts) {
                promoted.serve();
            }
        }

        @Override
        public void deposed(String name) {
            module.events.add("deposed");
        }
    }
}
