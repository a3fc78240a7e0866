package org.simsa.shell.gogo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.simsa.console.Table;
import org.simsa.spi.Printable;

/** Lays out tables for a terminal. */
final class TableLayout {
    private static final String GAP = "  ";
    private static final Set<Character.UnicodeScript> WIDE_SCRIPTS = EnumSet.of(
            Character.UnicodeScript.HAN,
            Character.UnicodeScript.HIRAGANA,
            Character.UnicodeScript.KATAKANA,
            Character.UnicodeScript.HANGUL);
    private static final int FIRST_EMOJI = 0x1F300;

    private TableLayout() {}

    static List<String> of(Table table) {
        List<List<?>> rows = new ArrayList<>();
        rows.add(table.columns().stream()
                .map(name -> words(name).toUpperCase(Locale.ROOT))
                .toList());
        rows.addAll(table.rows());
        return align(rows, table.columns().size());
    }

    static List<String> of(Map<String, ?> fields) {
        List<List<?>> rows = new ArrayList<>();
        fields.forEach((name, value) -> rows.add(List.of(words(name).toLowerCase(Locale.ROOT), value)));
        return align(rows, 2);
    }

    private static String words(String camelCase) {
        return camelCase.replaceAll("(?<=[a-z])(?=[A-Z])", " ");
    }

    private static List<String> align(List<List<?>> rows, int columns) {
        List<List<String>> texts = rows.stream()
                .map(row -> row.stream().map(TableLayout::text).toList())
                .toList();
        int[] widths = new int[columns];
        for (List<String> row : texts) {
            Arrays.setAll(widths, column -> Math.max(widths[column], width(row.get(column))));
        }
        return texts.stream()
                .map(row -> IntStream.range(0, columns)
                        .mapToObj(column -> row.get(column) + " ".repeat(widths[column] - width(row.get(column))))
                        .collect(Collectors.joining(GAP))
                        .stripTrailing())
                .toList();
    }

    private static String text(Object cell) {
        String text = cell instanceof Boolean flag ? flag ? "yes" : "no" : Printable.of(cell.toString());
        return text.isEmpty() ? "-" : text;
    }

    private static int width(String text) {
        return text.codePoints().map(TableLayout::width).sum();
    }

    private static int width(int codePoint) {
        if (Character.getType(codePoint) == Character.NON_SPACING_MARK) {
            return 0;
        }
        return codePoint >= FIRST_EMOJI || WIDE_SCRIPTS.contains(Character.UnicodeScript.of(codePoint)) ? 2 : 1;
    }
}
