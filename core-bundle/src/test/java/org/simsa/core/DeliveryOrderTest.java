package org.simsa.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.api.Scheduled;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** Broadcasts are merged and handed out late. No client may be able to tell. */
class DeliveryOrderTest {
    private final Queue<Runnable> batchEnd = new ArrayDeque<>();
    private final List<Recorder> clients = new ArrayList<>();

    /** The simple model: every message goes to each of its receivers at once. */
    private final List<List<String>> expected = new ArrayList<>();

    private final Set<Integer> present = new TreeSet<>();
    private ModuleSession module;

    @Property(seed = "2006", tries = 300)
    void everyClientHearsWhatTheModelSays(@ForAll long seed) {
        new DeliveryOrderTest().run(new Random(seed));
    }

    private void run(Random random) {
        Router router = new Core(new BatchThread(), new Settings(Map.of("module.order", ""))).router();
        router.connectModule("M", "T", OptionalInt.empty(), new SilentModule());
        for (int step = 0; step < 200; step++) {
            String text = step + "x".repeat(random.nextInt(20) == 0 ? 30_000 : 0);
            byte[] bytes = ("." + text).getBytes(UTF_8);
            int id = random.nextInt(clients.size() + 2);
            switch (random.nextInt(12)) {
                case 0 -> join(router);
                case 1, 2, 3, 4, 5 -> {
                    module.broadcast(id, bytes, 1, text.length());
                    expect(other -> other != id, text);
                }
                case 6, 7 -> {
                    module.send(id, bytes, 1, text.length());
                    expect(other -> other == id, text);
                }
                case 8, 9 -> {
                    List<Integer> ids =
                            random.ints(3, 0, clients.size() + 2).boxed().toList();
                    module.send(ids.stream().mapToInt(i -> i).toArray(), 3, bytes, 1, text.length());
                    expect(ids::contains, text);
                }
                case 10 -> {
                    module.kick(id);
                    expect(other -> other == id, "closed: kicked");
                    present.remove(id);
                }
                default -> endBatch();
            }
        }
        if (random.nextBoolean()) {
            module.close(DisconnectReason.QUIT);
            expect(id -> true, "closed: module_ended");
        }
        endBatch();
        assertThat(clients.stream().map(client -> List.copyOf(client.heard)).toList())
                .isEqualTo(expected);
    }

    private void join(Router router) {
        Recorder client = new Recorder();
        router.connectGuest("guest", "m", client);
        clients.add(client);
        expected.add(new ArrayList<>());
        present.add(client.session.id());
    }

    private void expect(Predicate<Integer> receives, String text) {
        present.stream().filter(receives).forEach(id -> expected.get(id - 1).add(text));
    }

    private void endBatch() {
        while (!batchEnd.isEmpty()) {
            batchEnd.remove().run();
        }
    }

    private final class BatchThread implements RouterThread {
        @Override
        public void execute(Runnable task) {
            batchEnd.add(task);
        }

        @Override
        public Scheduled schedule(Duration delay, Runnable task) {
            return () -> {};
        }

        @Override
        public boolean isCurrent() {
            return true;
        }

        @Override
        public long nanoTime() {
            return 0;
        }
    }

    private final class SilentModule implements ModuleLink {
        @Override
        public void accepted(ModuleSession session) {
            module = session;
        }

        @Override
        public void refused(Refusal refusal) {
            throw new AssertionError(refusal);
        }

        @Override
        public void join(ClientInfo client) {
            module.admit(client.id());
        }

        @Override
        public boolean hasRoomFor(ClientInfo client) {
            return true;
        }

        @Override
        public boolean overloaded() {
            return false;
        }

        @Override
        public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {}

        @Override
        public void leave(ClientInfo client) {}

        @Override
        public Optional<Boolean> hasUnhandled(ClientInfo client) {
            return Optional.empty();
        }

        @Override
        public void setPaused(boolean paused) {}

        @Override
        public long queuedBytes() {
            return 0;
        }

        @Override
        public void closed(DisconnectReason reason) {}
    }
}
