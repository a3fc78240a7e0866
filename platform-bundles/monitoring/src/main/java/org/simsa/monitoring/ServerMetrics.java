package org.simsa.monitoring;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
        Scrape scrape = new Scrape(new ArrayList<>());
        addNetwork(scrape);
        addRouting(scrape);
        addModules(scrape);
        addProblems(scrape);
        return new MetricSnapshots(
                scrape.metrics().stream().map(Metric::snapshot).toList());
    }

    private void addNetwork(Scrape scrape) {
        Listeners.Totals totals = listeners.totals();
        Metric connections = scrape.gauge("connections", "Open connections.");
        listeners.ports().forEach(port -> connections.add(port.connections(), "listener", port.name()));
        Metric disconnects = scrape.counter("disconnects", "Connections ended, by reason.");
        for (DisconnectReason reason : DisconnectReason.values()) {
            disconnects.add(totals.disconnects().getOrDefault(reason, 0L), "reason", reason.label());
        }
        scrape.counter("connections_accepted", "Connections accepted.").add(totals.accepted());
        scrape.counter("read_bytes", "Bytes read from the network.").add(totals.bytesRead());
        scrape.counter("written_bytes", "Bytes written to the network.").add(totals.bytesWritten());
        scrape.gauge("buffered_bytes", "What all connections' buffers hold.").add(listeners.bufferedBytes());
    }

    private void addRouting(Scrape scrape) {
        MessageCounts traffic = administration.traffic();
        Metric toNodes = scrape.counter("cluster_sent_bytes", "Bytes of messages sent to the cluster's other nodes.");
        toNodes.add(
                administration.cluster().map(ClusterAdministration::bytesSent).orElse(0L));
        scrape.counter("messages_received", "Messages from clients to modules.").add(traffic.received());
        scrape.counter("messages_delivered", "Messages from modules, once for each receiver.")
                .add(traffic.delivered());
    }

    private void addModules(Scrape scrape) {
        List<ModuleStatus> all = administration.modules();
        List<ModuleStatus> registered =
                all.stream().filter(module -> module.mid() != 0).toList();
        Metric states = scrape.gauge("modules", "Modules, by state.");
        Stream.of(ModuleStatus.State.values()).forEach(state -> states.add(0, "state", labelOf(state)));
        all.forEach(module -> states.add(1, "state", labelOf(module.state())));
        Metric rooms = scrape.gauge("module_rooms", "A module's rooms.");
        administration.states().rooms().forEach((module, own) -> rooms.add(own.size(), "module", module));
        Metric clients = scrape.gauge("module_clients", "A module's clients.");
        Metric queued = scrape.gauge("module_queued_bytes", "What waits for a module.");
        Metric received = scrape.counter("module_messages_received", "Messages to a module.");
        Metric sent = scrape.counter("module_messages_delivered", "Messages from a module, once for each receiver.");
        Metric errors = scrape.counter("module_errors", "Exceptions thrown by a hosted module.");
        Metric troubles = scrape.gauge(
                "module_state_problems",
                "Rooms, or modules without rooms, whose state is unstored, unsent or set_aside.");
        for (ModuleStatus module : registered) {
            String[] labels = {"module", module.name(), "mid", String.valueOf(module.mid())};
            clients.add(module.clients(), labels);
            queued.add(module.queuedBytes(), labels);
            received.add(module.traffic().received(), labels);
            sent.add(module.traffic().delivered(), labels);
            errors.add(module.errors(), labels);
            if (module.hosted()) {
                Stream.of(ModuleStates.Trouble.values())
                        .forEach(trouble -> troubles.add(0, "module", module.name(), "kind", labelOf(trouble)));
            }
        }
        for (var problem : administration.states().problems()) {
            troubles.add(1, "module", problem.module(), "kind", labelOf(problem.trouble()));
        }
    }

    private void addProblems(Scrape scrape) {
        Deployments.Totals totals = deployments.totals();
        Metric deploys = scrape.counter("deploys", "Deployments, by outcome.");
        deploys.add(totals.succeeded(), "outcome", "succeeded");
        deploys.add(totals.failed(), "outcome", "failed");
        List<HealthCheck.Problem> problems = health.problems();
        Metric byKind = scrape.gauge("problems", "What diag lists, by kind.");
        KINDS.forEach(kind -> byKind.add(0, "kind", kind));
        problems.forEach(problem -> byKind.add(1, "kind", problem.kind()));
        long notServing = problems.stream()
                .filter(problem -> List.of("file", "module", "port").contains(problem.kind()))
                .count();
        scrape.gauge("deploy_problems", "Files in deploy/, modules and ports that do not serve.")
                .add(notServing);
        boolean ready = deployments.ready().toCompletableFuture().isDone()
                && problems.stream().noneMatch(HealthCheck.Problem::blocksReadiness);
        scrape.gauge("ready", "1 while /ready answers 200.").add(ready ? 1 : 0);
    }

    private static String labelOf(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    private record Scrape(List<Metric> metrics) {
        Metric gauge(String name, String help) {
            return add(new Metric("simsa_" + name, help, false, new HashMap<>()));
        }

        Metric counter(String name, String help) {
            return add(new Metric("simsa_" + name, help, true, new HashMap<>()));
        }

        private Metric add(Metric metric) {
            metrics.add(metric);
            return metric;
        }
    }

    private record Metric(String name, String help, boolean isCounter, Map<Labels, Long> values) {
        /** Adds to the value that has these labels, given as name, value, name, value and so on. */
        void add(long amount, String... labels) {
            values.merge(Labels.of(labels), amount, Long::sum);
        }

        MetricSnapshot snapshot() {
            if (isCounter) {
                CounterSnapshot.Builder counter =
                        CounterSnapshot.builder().name(name).help(help);
                values.forEach(
                        (labels, value) -> counter.dataPoint(new CounterDataPointSnapshot(value, labels, null, 0)));
                return counter.build();
            }
            GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name(name).help(help);
            values.forEach((labels, value) -> gauge.dataPoint(new GaugeDataPointSnapshot(value, labels, null)));
            return gauge.build();
        }
    }
}
