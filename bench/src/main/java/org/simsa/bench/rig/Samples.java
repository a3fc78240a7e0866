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

    /** Empty if the contender did not take part. */
    public Optional<Double> median(String measure, C contender) {
        return Optional.ofNullable(byMeasure.getOrDefault(measure, Map.of()).get(contender))
                .map(ResultTable::median);
    }
}
