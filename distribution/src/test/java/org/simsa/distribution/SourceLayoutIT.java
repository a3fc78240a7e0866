package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the tree easy to search. */
class SourceLayoutIT {
    @Test
    void thereAreAtMostTwelveTopLevelFolders() throws IOException {
        assertThat(SourceTree.files().stream()
                        .filter(file -> file.getNameCount() > 1)
                        .map(file -> file.getName(0).toString())
                        .distinct())
                .contains("core-bundle")
                .hasSizeLessThanOrEqualTo(12);
    }

    /** A file's name is its class's, since Checkstyle allows one top-level class in a file. */
    @Test
    void aClassNameIsUsedOnceOutsideThePublicPackages() throws IOException {
        Set<String> frozen = PublicSurfaceIT.promisedPackages();
        Map<String, List<Path>> byName = SourceTree.files().stream()
                .filter(file -> dotted(file).matches(".*\\.src\\.(main|test)\\.java\\..*(?<!-info)\\.java"))
                .filter(file -> frozen.stream()
                        .noneMatch(name -> dotted(file.getParent()).endsWith(".main.java." + name)))
                .collect(Collectors.groupingBy(file -> file.getFileName().toString()));
        assertThat(byName).containsKeys("Reconciler.java", "SourceLayoutIT.java");
        assertThat(byName.values().stream().filter(files -> files.size() > 1))
                .as("classes of the same name")
                .isEmpty();
    }

    private static String dotted(Path path) {
        return path.toString().replace(File.separatorChar, '.');
    }
}
