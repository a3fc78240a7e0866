package org.simsa.bench.rig;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Results, printed as a Markdown table with aligned columns. */
public final class ResultTable {
    private final List<List<String>> rows = new ArrayList<>();

    public ResultTable(Object... headings) {
        add(headings);
    }

    /** A {@code Double} is shown as a {@link #figure} and an empty value as a dash. A list stands for its elements. */
    public void add(Object... cells) {
        rows.add(textsOf(List.of(cells)).toList());
    }

    private static Stream<String> textsOf(Object cell) {
        if (cell instanceof List<?> several) {
            return several.stream().flatMap(ResultTable::textsOf);
        }
        if (cell instanceof Optional<?> maybe) {
            return textsOf(maybe.isPresent() ? maybe.get() : "-");
        }
        return Stream.of(cell instanceof Double value ? figure(value) : cell.toString());
    }

    public static double median(Collection<Double> values) {
        double[] sorted = values.stream().mapToDouble(value -> value).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** Three significant digits, which is more than a shared machine deserves. */
    public static String figure(double value) {
        return new BigDecimal(value).round(new MathContext(3)).toPlainString();
    }

    @Override
    public String toString() {
        int[] widths = new int[rows.get(0).size()];
        rows.forEach(row -> Arrays.setAll(
                widths, column -> Math.max(widths[column], row.get(column).length())));
        String layout =
                IntStream.of(widths).mapToObj(width -> "| %-" + width + "s ").collect(Collectors.joining("", "", "|"));
        List<String> lines = new ArrayList<>();
        rows.forEach(row -> lines.add(layout.formatted(row.toArray())));
        lines.add(1, lines.get(0).replaceAll("[^|]", "-"));
        return String.join("\n", lines);
    }
}
