package org.simsa.monitoring;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.deploy.Deployments;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.HealthReport;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.ModuleStatus;

/** Reads the counts that the server keeps anyway, so that metrics add nothing to a message's path. */
record ServerMetrics(Administration administration, Listeners listeners, Deployments deployments, HealthReport health)
        implements MultiCollector {
    /** These show as 0 while all is well, so that an alert on them has data. */
    private static final List<String> KINDS =
            List.of("file", "module", "port", "store", "thread", "tls", "origin", "class", "cluster");

    @Override
    public MetricSnapshots collect() {
        return new MetricSnapshots(Stream.of(network(), routing(), modules(), deploys(), problems())
                .flatMap(List::stream)
                .toList());
    }

    private List<MetricSnapshot> network() {
        Listeners.Totals totals = listeners.totals();
        return List.of(
                gauge(
                        "connections",
                        "Open connections.",
                        each(
                                listeners.ports(),
                                port -> Labels.of("listener", port.name()),
                                Listeners.Port::connections)),
                counter("connections_accepted", "Connections accepted.", one(totals.accepted())),
                counter(
                        "disconnects",
                        "Connections ended, by reason.",
                        each(
                                List.of(DisconnectReason.values()),
                                reason -> Labels.of("reason", reason.label()),
                                reason -> totals.disconnects().getOrDefault(reason, 0L))),
                counter("read_bytes", "Bytes read from the network.", one(totals.bytesRead())),
                counter("written_bytes", "Bytes written to the network.", one(totals.bytesWritten())),
                gauge("buffered_bytes", "What all connections' buffers hold.", one(listeners.bufferedBytes())));
    }

    private List<MetricSnapshot> routing() {
        MessageCounts traffic = administration.traffic();
        return List.of(
                counter(
                        "cluster_sent_bytes",
                        "Bytes of messages sent to the cluster's other nodes.",
                        one(administration
                                .cluster()
                                .map(ClusterAdministration::bytesSent)
                                .orElse(0L))),
                counter("messages_received", "Messages from clients to modules.", one(traffic.received())),
                counter(
                        "messages_delivered",
                        "Messages from modules, once for each receiver.",
                        one(traffic.delivered())));
    }

    private List<MetricSnapshot> modules() {
        List<ModuleStatus> all = administration.modules();
        List<ModuleStatus> registered =
                all.stream().filter(module -> module.mid() != 0).toList();
        Function<ModuleStatus, Labels> labels =
                module -> Labels.of("module", module.name(), "mid", String.valueOf(module.mid()));
        return List.of(
                gauge(
                        "modules",
                        "Modules, by state.",
                        each(
                                List.of(ModuleStatus.State.values()),
                                state -> Labels.of("state", state.name().toLowerCase(Locale.ROOT)),
                                state -> all.stream()
                                        .filter(module -> module.state() == state)
                                        .count())),
                gauge(
                        "module_rooms",
                        "A module's rooms.",
                        each(
                                List.copyOf(administration.states().rooms().entrySet()),
                                rooms -> Labels.of("module", rooms.getKey()),
                                rooms -> rooms.getValue().size())),
                gauge(
                        "module_state_problems",
                        "Rooms, or modules without rooms, whose state is unstored, unsent or set_aside.",
                        stateProblems(registered)),
                gauge("module_clients", "A module's clients.", each(registered, labels, ModuleStatus::clients)),
                gauge(
                        "module_queued_bytes",
                        "What waits for a module.",
                        each(registered, labels, ModuleStatus::queuedBytes)),
                counter(
                        "module_messages_received",
                        "Messages to a module.",
                        each(registered, labels, module -> module.traffic().received())),
                counter(
                        "module_messages_delivered",
                        "Messages from a module, once for each receiver.",
                        each(registered, labels, module -> module.traffic().delivered())),
                counter(
                        "module_errors",
                        "Exceptions thrown by a hosted module.",
                        each(registered, labels, ModuleStatus::errors)));
    }

    private Map<Labels, Long> stateProblems(List<ModuleStatus> modules) {
        Map<Labels, Long> counts = new HashMap<>();
        for (ModuleStates.Trouble trouble : ModuleStates.Trouble.values()) {
            modules.stream()
                    .filter(ModuleStatus::hosted)
                    .forEach(module -> counts.put(labelsOf(module.name(), trouble), 0L));
        }
        counts.putAll(each(
                administration.states().problems(),
                problem -> labelsOf(problem.module(), problem.trouble()),
                problem -> 1));
        return counts;
    }

    private static Labels labelsOf(String module, ModuleStates.Trouble trouble) {
        return Labels.of("module", module, "kind", trouble.name().toLowerCase(Locale.ROOT));
    }

    private List<MetricSnapshot> deploys() {
        Deployments.Totals totals = deployments.totals();
        return List.of(counter(
                "deploys",
                "Deployments, by outcome.",
                Map.of(
                        Labels.of("outcome", "succeeded"),
                        totals.succeeded(),
                        Labels.of("outcome", "failed"),
                        totals.failed())));
    }

    private List<MetricSnapshot> problems() {
        List<HealthCheck.Problem> problems = health.problems();
        Map<Labels, Long> byKind = new HashMap<>(each(KINDS, kind -> Labels.of("kind", kind), kind -> 0));
        byKind.putAll(each(problems, problem -> Labels.of("kind", problem.kind()), problem -> 1));
        long notServing = problems.stream()
                .filter(problem -> List.of("file", "module", "port").contains(problem.kind()))
                .count();
        boolean ready = deployments.ready().toCompletableFuture().isDone()
                && problems.stream().noneMatch(HealthCheck.Problem::blocksReadiness);
        return List.of(
                gauge("deploy_problems", "Files in deploy/, modules and ports that do not serve.", one(notServing)),
                gauge("problems", "What diag lists, by kind.", byKind),
                gauge("ready", "1 while /ready answers 200.", one(ready ? 1 : 0)));
    }

    private static Map<Labels, Long> one(long value) {
        return Map.of(Labels.EMPTY, value);
    }

    private static <T> Map<Labels, Long> each(List<T> items, Function<T, Labels> labels, ToLongFunction<T> value) {
        return items.stream().collect(Collectors.groupingBy(labels, Collectors.summingLong(value)));
    }

    private static MetricSnapshot gauge(String name, String help, Map<Labels, Long> values) {
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name("simsa_" + name).help(help);
        values.forEach((labels, value) -> gauge.dataPoint(
                GaugeDataPointSnapshot.builder().labels(labels).value(value).build()));
        return gauge.build();
    }

    private static MetricSnapshot counter(String name, String help, Map<Labels, Long> values) {
        CounterSnapshot.Builder counter =
                CounterSnapshot.builder().name("simsa_" + name).help(help);
        values.forEach((labels, value) -> counter.dataPoint(
                CounterDataPointSnapshot.builder().labels(labels).value(value).build()));
        return counter.build();
    }
}
