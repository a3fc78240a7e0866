package org.simsa.bench.rig;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Every sample taken, by measure and contender.
 *
 * @param <C> what names a contender
 */
public final class Samples<C> {
    private final Map<String, Map<C, List<Double>>> byMeasure = new LinkedHashMap<>();

    public void add(String measure, C contender, double value) {
        byMeasure
                .computeIfAbsent(measure, first -> new HashMap<>())
                .computeIfAbsent(contender, first -> new ArrayList<>())
                .add(value);
    }

    /** In the order in which they were first taken. */
    public List<String> measures() {
        return List.copyOf(byMeasure.keySet());
    }

    /** Empty for a contender that did not take part. */
    public List<Optional<Double>> medians(String measure, List<C> contenders) {
        Map<C, List<Double>> taken = byMeasure.getOrDefault(measure, Map.of());
        return contenders.stream()
                .map(each -> Optional.ofNullable(taken.get(each)).map(ResultTable::median))
                .toList();
    }

    public static Optional<Double> ratio(Optional<Double> ours, Optional<Double> theirs) {
        return theirs.filter(value -> value > 0).flatMap(value -> ours.map(own -> own / value));
    }
}
