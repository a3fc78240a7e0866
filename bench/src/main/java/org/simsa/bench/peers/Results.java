package org.simsa.bench.peers;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Samples;

/** The comparisons' samples, and their table. */
final class Results {
    private final Samples<ServerUnderTest.Kind> samples = new Samples<>();

    void add(String measure, ServerUnderTest.Kind kind, double value) {
        samples.add(measure, kind, value);
    }

    ResultTable medians() {
        ResultTable table = new ResultTable("Measure", "SIMSA", "NATS", "Redis", "SIMSA / NATS", "SIMSA / Redis");
        samples.measures().forEach(measure -> {
            List<Optional<Double>> medians = Stream.of(ServerUnderTest.Kind.values())
                    .map(kind -> samples.median(measure, kind))
                    .toList();
            Stream<Optional<Double>> ratios = medians.stream()
                    .skip(1)
                    .map(peer -> peer.filter(value -> value > 0)
                            .flatMap(value -> medians.get(0).map(ours -> ours / value)));
            table.add(Stream.concat(
                            Stream.of(measure),
                            Stream.concat(medians.stream(), ratios)
                                    .map(value -> value.map(ResultTable::figure).orElse("-")))
                    .toList());
        });
        return table;
    }
}
