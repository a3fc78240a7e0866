package org.simsa.bench.rig;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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
        rates = table("Thousands a second", "SIMSA / fastest other");
        costs = table("Server CPU ns each", "SIMSA / cheapest other");
    }

    private ResultTable table(String first, String last) {
        return new ResultTable(Stream.of(List.of(first), names, List.of(last))
                .flatMap(List::stream)
                .toArray(String[]::new));
    }

    /** Closes the contenders' connections afterwards. */
    public void hold(String title, List<Contender> contenders) throws IOException {
        System.err.println(title);
        Samples<String> samples = new Samples<>();
        try {
            // SIMSA warms up last, since it closes WebSockets that leave its pings unanswered for long.
            List<Contender> inTurn = new ArrayList<>(contenders);
            Collections.reverse(inTurn);
            Rounds.alternate(
                    ROUNDS,
                    inTurn,
                    each -> each.load().run(each.name().equals(names.get(0)) ? WARM_UP : PEER_WARM_UP),
                    each -> sample(each, samples));
        } finally {
            for (Contender contender : contenders) {
                contender.load().close();
            }
        }
        rates.add(row(title, samples, "rate", Comparator.naturalOrder()));
        costs.add(row(title, samples, "cost", Comparator.reverseOrder()));
    }

    private static void sample(Contender contender, Samples<String> samples) throws IOException {
        long cpuBefore = Machine.cpuNanos(contender.pid());
        long began = System.nanoTime();
        long count = contender.load().run(ROUND);
        samples.add("rate", contender.name(), count * 1e6 / (System.nanoTime() - began));
        samples.add("cost", contender.name(), (double) (Machine.cpuNanos(contender.pid()) - cpuBefore) / count);
    }

    private List<String> row(String title, Samples<String> samples, String measure, Comparator<Double> better) {
        List<Optional<Double>> medians =
                names.stream().map(name -> samples.median(measure, name)).toList();
        Optional<Double> best =
                medians.stream().skip(1).flatMap(Optional::stream).max(better);
        Optional<Double> ratio = best.flatMap(theirs -> medians.get(0).map(ours -> ours / theirs));
        List<String> row = new ArrayList<>(List.of(title));
        Stream.concat(medians.stream(), Stream.of(ratio))
                .forEach(value -> row.add(value.map(ResultTable::figure).orElse("-")));
        return row;
    }

    @Override
    public String toString() {
        return rates + "\n\n" + costs;
    }
}
