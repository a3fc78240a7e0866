package org.simsa.core;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.simsa.api.Message;
import org.simsa.core.hosting.Hosting;
import org.simsa.core.routing.LocalRouter;
import org.simsa.core.routing.RouterView;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.admin.Trace;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.Cluster;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries an administrator's requests to the threads that own the answers, and waits for them. */
final class CoreAdministration implements Administration {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.admin");
    private static final Duration ROUTER_PATIENCE = Duration.ofSeconds(10);

    private static final Duration LONGEST_STORING = Duration.ofSeconds(45);

    /** A reload has this many steps, each of which may take {@code module.start-time}. */
    private static final int MOST_STEPS = 8;

    private final LocalRouter local;
    private final Router router;
    private final Optional<Cluster> cluster;
    private final RouterView view;
    private final Hosting hosting;
    private final RouterThread thread;
    private final Supplier<Settings> settings;
    private final AtomicBoolean shutDown = new AtomicBoolean();

    CoreAdministration(
            LocalRouter local,
            Router router,
            Hosting hosting,
            RouterThread thread,
            Supplier<Settings> settings,
            Optional<Cluster> cluster) {
        this.local = local;
        this.router = router;
        this.cluster = cluster;
        this.view = new RouterView(local);
        this.hosting = hosting;
        this.thread = thread;
        this.settings = settings;
    }

    @Override
    public List<ModuleStatus> modules() {
        return hosting.describe(ask(() -> view.modules().stream()
                .map(module -> isHostedInCluster(module.mid()) ? module.asHosted() : module)
                .toList()));
    }

    private boolean isHostedInCluster(int mid) {
        return cluster.filter(joined -> joined.isHosted(mid)).isPresent();
    }

    @Override
    public List<ClientStatus> clients() {
        return ask(() -> Stream.concat(
                        view.clients().stream(), cluster.stream().flatMap(joined -> joined.clientsElsewhere().stream()))
                .sorted(Comparator.comparingInt(ClientStatus::id))
                .toList());
    }

    @Override
    public MessageCounts traffic() {
        return ask(view::traffic);
    }

    @Override
    public void kick(int clientId) {
        if (!ask(() -> router.disconnectClient(clientId, DisconnectReason.ADMINISTRATOR))) {
            throw new AdminException("There is no client with ID " + clientId + ".");
        }
    }

    @Override
    public int broadcast(int mid, Message message) {
        if (message.holdsEnvelopeTag()) {
            throw new AdminException("The text must not hold the server's own tags, such as <_MSG>.");
        }
        if (message.length() > settings.get().get(LimitSettings.PAYLOAD)) {
            throw new AdminException("The text is longer than limit.payload allows.");
        }
        return ask(() -> view.broadcast(mid, message.bytes()));
    }

    @Override
    public void kill(int mid) {
        hosting.kill(mid).ifPresentOrElse(this::awaitModule, () -> {
            if (!ask(() -> router.disconnectModule(mid, DisconnectReason.ADMINISTRATOR))) {
                throw new AdminException("No module with MID " + mid + " runs on this server.");
            }
        });
    }

    @Override
    public void load(String name, StatePolicy policy) {
        awaitModule(hosting.load(name, policy));
    }

    @Override
    public void reload(int mid, StatePolicy policy) {
        awaitModule(hosting.reload(mid, policy));
    }

    @Override
    public ModuleStates states() {
        return hosting.states();
    }

    @Override
    public Trace traceModule(int mid) {
        return ask(() -> view.traceModule(mid));
    }

    @Override
    public Trace traceClient(int clientId) {
        return ask(() -> view.traceClient(clientId));
    }

    @Override
    public Optional<ClusterAdministration> cluster() {
        return cluster.map(Cluster::administration);
    }

    @Override
    public void shutdown() {
        if (shutDown.getAndSet(true)) {
            return;
        }
        tell(local::stopAdmitting);
        Duration limit = Deadline.unlessDebugging(
                settings.get().get(HostingSettings.START_TIME).plusSeconds(1));
        // It waits for as long as state is being stored, but not for ever.
        long latest = System.nanoTime() + LONGEST_STORING.toNanos();
        if (!new Deadline(limit, () -> System.nanoTime() - latest < 0 ? Copying.progressOfAll() : 0)
                .await(hosting.stopAll())) {

            List<String> stuck = modules().stream()
                    .filter(module -> module.hosted() && module.mid() != 0)
                    .map(ModuleStatus::name)
                    .toList();
            LOG.warn("Not waiting any longer for these modules to stop: {}", String.join(", ", stuck));
        }
        tell(local::closeAll);
        cluster.ifPresent(Cluster::leave);
        List<String> losses = hosting.lossesOfStop();
        if (!losses.isEmpty()) {
            throw new AdminException(String.join(" ", losses));
        }
    }

    private <T> T ask(Supplier<T> question) {
        return await(thread.call(question), ROUTER_PATIENCE);
    }

    private void tell(Runnable order) {
        await(CompletableFuture.runAsync(order, thread), ROUTER_PATIENCE);
    }

    private void awaitModule(Future<?> change) {
        Duration stuck = settings.get().get(HostingSettings.STUCK_TIME).multipliedBy(2);
        await(
                change,
                settings.get()
                        .get(HostingSettings.START_TIME)
                        .multipliedBy(MOST_STEPS)
                        .plus(stuck));
    }

    private static <T> T await(Future<T> answer, Duration patience) {
        try {
            return answer.get(Deadline.unlessDebugging(patience).toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException failure) {
            throw failure.getCause() instanceof AdminException explained
                    ? explained
                    : new AdminException("The server failed: " + failure.getCause(), failure);
        } catch (TimeoutException late) {
            throw new AdminException("There was no answer within " + patience.toSeconds() + " s.", late);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new AdminException("The request was interrupted.", interrupted);
        }
    }
}
