package org.simsa.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Clears up after a test or a benchmark. */
public final class Folders {
    private Folders() {}

    /** Deletes as much of the folder as it can. It need not exist. */
    public static void delete(Path folder) {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Unchecked.get(() -> Files.walk(folder))) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }
}
