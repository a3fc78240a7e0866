package org.simsa.classroom.files;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;

/** Reads students' names from a list or a table, as editors and spreadsheets save those. */
public final class RosterFile {

    public static final int MOST_BYTES = 1024 * 1024;

    private static final String SEPARATORS = ",;\t|";
    private static final int LONGEST_NAME = 32;
    private static final String LOGIN =
            "user(name|id)?|login(name|id)?|(sis)?loginid|netid|account|benutzer(name)?|anmeldename";
    private static final String FULL = "(student|full)?names?|students?|pupils?|learner|schüler(in)?|nombre|élève";
    private static final String FIRST = "firstname|first|givenname|forename|vorname|prénom";
    private static final String LAST = "lastname|last|surname|familyname|nachname|nom|name|apellidos?";
    private static final String MAIL = "e?mail(address|adresse)?|courriel";
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub)?totals?\\b.*|summe|average|points possible");

    private record Row(long line, List<String> cells) {

        String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }

        int find(String heading) {
            return IntStream.range(0, cells.size())
                    .filter(i -> plain(cell(i)).matches(heading))
                    .findFirst()
                    .orElse(-1);
        }

        long filled() {
            return cells.stream().filter(cell -> !cell.isEmpty()).count();
        }
    }

    private static final Pattern STUDENT_NAME =
            Pattern.compile("[\\p{L}\\p{N}]([\\p{L}\\p{M}\\p{N}._-]{0,30}[\\p{L}\\p{M}\\p{N}_])?");

    private RosterFile() {}

    /** Whether a student may have this name. */
    public static boolean isName(String text) {
        return STUDENT_NAME.matcher(text).matches() && Names.isVisible(text);
    }

    /**
     * @param column the heading or the number of the column with the names; empty to find it
     * @throws ClassFailure that names the line, wherever a guess could add the wrong student
     */
    public static List<String> names(byte[] bytes, String column) {
        String text = decode(bytes).replaceFirst("^\uFEFF+", "").replace("\u001a", "");
        Matcher declared = Pattern.compile("(?i)\"?sep=([,;\t|])\"?(?=[\r\n])").matcher(text);
        boolean isDeclared = declared.lookingAt();
        String table = isDeclared ? text.substring(declared.end()) : text;
        List<List<Row>> readings = (isDeclared ? declared.group(1) : SEPARATORS)
                .chars()
                .mapToObj(c -> rows(table, (char) c))
                .sorted(Comparator.comparingLong(rows ->
                        -rows.stream().filter(row -> row.cells().size() > 1).count()))
                .toList();
        for (List<Row> rows : readings) {
            for (int i = 0; i < rows.size(); i++) {
                List<Integer> columns = columnsIn(rows.get(i), column);
                if (!columns.isEmpty() && !isTitle(rows, i, column)) {
                    // Below a lone heading, a comma is part of a name.
                    boolean isList = rows.get(i).cells().size() == 1;
                    return namesIn(rows.subList(i + 1, rows.size()), isList ? List.of() : columns, rows.get(i));
                }
            }
        }
        return withoutHeadings(readings.get(0), column);
    }

    /** A lone word such as "Students" may stand above the real headings. */
    private static boolean isTitle(List<Row> rows, int index, String column) {
        return rows.get(index).filled() == 1
                && rows.stream()
                        .skip(index + 1L)
                        .anyMatch(row ->
                                row.filled() > 1 && !columnsIn(row, column).isEmpty());
    }

    private static List<Integer> columnsIn(Row row, String column) {
        if (column.matches("\\d+")) {
            return columnsIn(row, "").isEmpty() ? List.of() : List.of(numbered(column));
        }
        List<List<Integer>> choices = column.isEmpty()
                ? List.of(
                        List.of(row.find(LOGIN)),
                        List.of(row.find(FIRST), row.find(LAST)),
                        List.of(row.find(FULL)),
                        List.of(row.find(MAIL)),
                        List.of(row.find(FIRST)))
                : List.of(List.of(row.find(Pattern.quote(plain(column)))));
        return choices.stream()
                .filter(choice -> !choice.contains(-1))
                .findFirst()
                .orElse(List.of());
    }

    private static int numbered(String column) {
        if (!column.matches("[1-9]\\d{0,3}")) {
            throw refusal("Columns are counted from 1.");
        }
        return Integer.parseInt(column) - 1;
    }

    private static List<String> withoutHeadings(List<Row> rows, String column) {
        if (column.matches("\\d+")) {
            return namesIn(rows, List.of(numbered(column)), new Row(0, List.of()));
        }
        if (!column.isEmpty()) {
            throw refusal("No column is headed '" + column + "'.");
        }
        rows.stream().filter(row -> row.filled() > 1).findFirst().ifPresent(row -> {
            throw refusal(
                    "Line " + row.line()
                            + " has several columns, and none is headed Name, Username or Email. Choose one with --column HEADING or --column NUMBER.");
        });
        return namesIn(rows, List.of(), new Row(0, List.of()));
    }

    /** @param columns empty for the whole of each row */
    private static List<String> namesIn(List<Row> rows, List<Integer> columns, Row headings) {
        Map<String, Long> lines = new HashMap<>();
        List<String> names = new ArrayList<>();
        for (Row row : rows) {
            String first = row.cells().stream()
                    .filter(cell -> !cell.isEmpty())
                    .findFirst()
                    .orElse("");
            boolean isNote = row.filled() == 1
                    && headings.filled() > 1
                    && (first.contains(":") || (!row.cell(0).isEmpty() && !columns.contains(0)));
            if (row.cells().equals(headings.cells())
                    || (headings.filled() > 1 && TOTAL.matcher(first).matches())
                    || isNote) {
                continue;
            }
            String cell = String.join(
                            " ",
                            columns.isEmpty()
                                    ? row.cells()
                                    : columns.stream().map(row::cell).toList())
                    .strip();
            String name = nameOf(cell);
            // A line break means a quote that was never closed, which would join several students.
            if (!isName(name)
                    || cell.lines().count() > 1
                    || cell.matches("(?i)#?n/a|null|none|#\\w+[!?]|\\d[.,]\\d+e\\+\\d+")) {
                throw refusal("Line " + row.line()
                        + (cell.isEmpty()
                                ? " has no name."
                                : ": '" + cell + "' gives no name of up to " + LONGEST_NAME + " letters and digits."));
            }
            Long earlier = lines.put(Names.fold(name), row.line());
            if (earlier != null) {
                throw refusal("Lines " + earlier + " and " + row.line() + " both give the name " + name
                        + ". Change one, or choose another column with --column.");
            }
            names.add(name);
        }
        if (names.isEmpty()) {
            throw refusal("The file holds no name.");
        }
        return names;
    }

    /** "Ann O'Neil" becomes Ann.ONeil, and an e-mail address loses its domain. */
    private static String nameOf(String cell) {
        return cell.replaceFirst("^=\"(.*)\"$", "$1")
                .replaceFirst("^(\\S+)@\\S+$", "$1")
                .replaceAll("['’]", "")
                .replaceAll("\\.?[\\s,]+", ".")
                .replaceFirst("\\.$", "");
    }

    private static String plain(String heading) {
        return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }

    private static List<Row> rows(String text, char separator) {
        List<Row> rows = new ArrayList<>();
        try (CsvReader<CsvRecord> reader = CsvReader.builder()
                .fieldSeparator(separator)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .allowExtraCharsAfterClosingQuote(true)
                .trimWhitespacesAroundQuotes(false)
                .ofCsvRecord(text)) {
            for (CsvRecord record : reader) {
                Row row = new Row(
                        record.getStartingLineNumber(),
                        record.getFields().stream().map(RosterFile::cleaned).toList());
                boolean isComment = row.cell(0).matches("(?s)#( .*)?") && row.filled() == 1;
                if (row.filled() > 0 && !isComment) {
                    rows.add(row);
                }
            }
        } catch (IOException | CsvParseException e) {
            throw refusal("The file is not a table: " + e.getMessage() + ".");
        }
        return rows;
    }

    private static String cleaned(String cell) {
        return Normalizer.normalize(cell, Normalizer.Form.NFC)
                .replaceAll("\\p{Cf}", "")
                .replaceAll("\\p{Z}", " ")
                .strip()
                .replaceFirst("^\"(.*)\"$", "$1");
    }

    private static String decode(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (start.equals("504b0304") || start.equals("d0cf11e0")) {
            throw refusal("This is a workbook. In the spreadsheet, save it as CSV.");
        }
        if (start.matches("(fffe|..00).*")) {
            return new String(bytes, StandardCharsets.UTF_16LE);
        }
        if (start.matches("(feff|00).*")) {
            return new String(bytes, StandardCharsets.UTF_16BE);
        }
        // What is not UTF-8 is most likely from Excel on Windows.
        return PushedFiles.textOf(bytes).orElseGet(() -> new String(bytes, Charset.forName("windows-1252")));
    }

    private static ClassFailure refusal(String sentence) {
        return new ClassFailure(400, Printable.of(sentence) + " Nobody was added.");
    }
}
