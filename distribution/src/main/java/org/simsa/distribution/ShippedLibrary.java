package org.simsa.distribution;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** A row of the table in THIRD-PARTY.md. */
record ShippedLibrary(String name, List<Place> places, List<String> licences, String source) {
    private static final Pattern QUOTED = Pattern.compile("`([^`]+)`");

    /** {@code GLOB} or {@code GLOB!PATH}. The glob is for a jar's name, or for its path in the package. */
    record Place(PathMatcher jars, String entryPrefix) {
        static Place parse(String text) {
            String[] parts = text.split("!", 2);
            return new Place(
                    FileSystems.getDefault().getPathMatcher("glob:" + parts[0]), parts.length > 1 ? parts[1] : "");
        }

        /** The jar's path is relative to the package. */
        boolean holds(Path jar, String entry) {
            return entry.startsWith(entryPrefix) && (jars.matches(jar) || jars.matches(jar.getFileName()));
        }
    }

    static List<ShippedLibrary> listedIn(Path packageFolder) throws IOException {
        return Files.readAllLines(packageFolder.resolve("THIRD-PARTY.md")).stream()
                .filter(line -> line.startsWith("|"))
                .skip(2)
                .map(ShippedLibrary::parse)
                .toList();
    }

    private static ShippedLibrary parse(String row) {
        String[] cells = row.split("\\s*\\|\\s*", -1);
        if (cells.length != 6 || quoted(cells[2]).isEmpty() || quoted(cells[3]).isEmpty()) {
            throw new IllegalArgumentException(
                    "A row of THIRD-PARTY.md must read | name | `where` | `licence` | source |, unlike " + row);
        }
        return new ShippedLibrary(
                cells[1], quoted(cells[2]).stream().map(Place::parse).toList(), quoted(cells[3]), cells[4]);
    }

    private static List<String> quoted(String cell) {
        return QUOTED.matcher(cell).results().map(match -> match.group(1)).toList();
    }

    boolean holds(Path jar, String entry) {
        return places.stream().anyMatch(place -> place.holds(jar, entry));
    }

    /** The name of its folder in {@code licenses/}. */
    String folderName() {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
    }
}
