package org.simsa.bench.rig;

import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.simsa.bench.load.Opened;
import org.simsa.bench.load.Workload;

/** Lets servers take turns at one workload, and adds its rate and its cost to two tables. SIMSA comes first. */
public final class Contest {
    /** A running server with its connections open. */
    public record Contender(String name, long pid, Workload load) {}

    private static final int ROUNDS = 7;

    /** On one core a JIT compiler shares its time with the load, and needs this long. */
    private static final Duration WARM_UP = Duration.ofSeconds(12);

    private static final Duration PEER_WARM_UP = Duration.ofSeconds(3);
    private static final Duration ROUND = Duration.ofMillis(700);

    private final ResultTable rates;
    private final ResultTable costs;
    private final List<String> names;

    public Contest(List<String> names) {
        this.names = names;
        rates = new ResultTable("Thousands a second", names, "SIMSA / fastest other");
        costs = new ResultTable("Server CPU ns each", names, "SIMSA / cheapest other");
    }

    /** SIMSA must warm up last, since it closes WebSockets that leave its pings unanswered for long. All are closed after. */
    public void hold(String title, List<Contender> contenders) throws IOException {
        System.err.println(title);
        Samples<String> samples = new Samples<>();
        try (Opened loads = new Opened()) {
            contenders.forEach(each -> loads.add(each.load()));
            Rounds.alternate(
                    ROUNDS,
                    contenders,
                    each -> each.load().run(each.name().equals(names.get(0)) ? WARM_UP : PEER_WARM_UP),
                    each -> sample(each, samples));
        }
        rates.add(title, cells(samples, "rate", Comparator.naturalOrder()));
        costs.add(title, cells(samples, "cost", Comparator.reverseOrder()));
    }

    private static void sample(Contender contender, Samples<String> samples) throws IOException {
        Rounds.Speed speed = Rounds.time(1, ROUND, contender.load(), contender.pid());
        samples.add("rate", contender.name(), speed.rate() / 1e3);
        samples.add("cost", contender.name(), speed.cost());
    }

    private List<?> cells(Samples<String> samples, String measure, Comparator<Double> better) {
        List<Optional<Double>> medians = samples.medians(measure, names);
        Optional<Double> best =
                medians.stream().skip(1).flatMap(Optional::stream).max(better);
        return List.of(medians, Samples.ratio(medians.get(0), best));
    }

    @Override
    public String toString() {
        return rates + "\n\n" + costs;
    }
}
