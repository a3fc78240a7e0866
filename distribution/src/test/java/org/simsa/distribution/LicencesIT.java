package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Compares what the package holds with THIRD-PARTY.md and {@code licenses/}. */
class LicencesIT {
    private static final Path LICENSES = Unpacked.FOLDER.resolve("licenses");
    private static final Map<Path, List<String>> ENTRIES = new HashMap<>();

    private static List<ShippedLibrary> libraries;

    @BeforeAll
    static void read() throws IOException {
        libraries = ShippedLibrary.listedIn(Unpacked.FOLDER);
        for (Path jar : Unpacked.files("**.jar")) {
            try (ZipFile zip = new ZipFile(jar.toFile())) {
                ENTRIES.put(
                        Unpacked.FOLDER.relativize(jar),
                        zip.stream().map(ZipEntry::getName).toList());
            }
        }
    }

    @Test
    void allCodeThatIsNotOursBelongsToAListedLibrary() throws IOException {
        Set<String> ourFiles = SourceTree.files().stream()
                .map(file -> file.getFileName().toString())
                .collect(Collectors.toSet());
        Set<String> unlisted = new TreeSet<>();
        ENTRIES.forEach((jar, entries) -> entries.stream()
                .filter(entry -> isForeign(jar.getFileName().toString(), entry, ourFiles))
                .filter(entry -> libraries.stream().noneMatch(library -> library.holds(jar, entry)))
                .findFirst()
                .ifPresent(entry -> unlisted.add(jar + "!" + entry)));
        assertThat(ENTRIES).isNotEmpty();
        assertThat(unlisted).as("what needs a row in THIRD-PARTY.md").isEmpty();
    }

    /** The Javadoc's scripts are the JDK's, which puts their licences beside them in {@code legal/}. */
    private static boolean isForeign(String jar, String entry, Set<String> ourFiles) {
        if (!jar.startsWith("simsa-")) {
            return true;
        }
        if (entry.endsWith(".class")) {
            return !entry.startsWith("org/simsa/");
        }
        return !jar.endsWith("-javadoc.jar")
                && entry.matches(".*\\.(m?js|css|wasm|woff2?|jar)")
                && !ourFiles.contains(entry.substring(entry.lastIndexOf('/') + 1));
    }

    @Test
    void everyListedPlaceIsInThePackage() {
        assertThat(libraries)
                .isNotEmpty()
                .allSatisfy(library -> assertThat(library.places())
                        .allMatch(place -> ENTRIES.entrySet().stream()
                                .anyMatch(jar ->
                                        jar.getValue().stream().anyMatch(entry -> place.holds(jar.getKey(), entry)))));
    }

    @Test
    void everyLicenceHasItsTextOrIsNamedAsMissing() throws IOException {
        String gaps = Files.readString(LICENSES.resolve("README.md"));
        for (ShippedLibrary library : libraries) {
            for (String licence : library.licences()) {
                if (licence.startsWith(LicenceCollector.UNLISTED)) {
                    assertThat(gaps).contains("| " + library.name() + " | the text of " + licence);
                } else {
                    assertThat(LICENSES.resolve(library.folderName()).resolve(licence + ".txt"))
                            .isNotEmptyFile();
                }
            }
        }
        assertThat(LICENSES.resolve("asm/BSD-3-Clause.txt")).content().contains("Redistribution and use in source");
    }

    @Test
    void aLibrarysOwnFilesAreCopiedOrNamedAsMissing() throws IOException {
        String gaps = Files.readString(LICENSES.resolve("README.md"));
        for (ShippedLibrary library : libraries) {
            assertThat(gaps.contains("| " + library.name() + " | its own"))
                    .as(library.name())
                    .isEqualTo(Unpacked.files("licenses/" + library.folderName() + "/*/*")
                            .isEmpty());
        }
        assertThat(LICENSES.resolve("bndlib/simsa-deploy/LICENSE")).isNotEmptyFile();
    }
}
