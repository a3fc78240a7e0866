package org.simsa.launcher.checks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.launcher.cli.CommandFailure;

/** Finds the check files that a command line means. */
final class CheckPaths {
    private static final int DEEPEST = 16;
    private static final Set<String> BUILD_FOLDERS = Set.of("target", "out", "build", "node_modules");

    private CheckPaths() {}

    /** A folder stands for all the check files in it. */
    static List<Path> expand(List<Path> named) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path path : named) {
            List<Path> found = Files.isDirectory(path) ? below(path, DEEPEST) : List.of(path);
            if (found.isEmpty()) {
                throw new CommandFailure(path + " holds no " + CheckFiles.ENDING + " file.");
            }
            files.addAll(found);
        }
        return files;
    }

    /** A folder's own checks; for a file, the one of its name, or all beside it if no other module is there. */
    static List<Path> of(Path module) throws IOException {
        if (Files.isDirectory(module)) {
            return expand(List.of(module));
        }
        Path sameName = module.resolveSibling(FileNames.of(module).replaceFirst("\\.[^.]*$", "") + CheckFiles.ENDING);
        Path folder = module.resolveSibling("");
        boolean alone;
        try (Stream<Path> beside = Files.list(folder)) {
            alone = beside.map(FileNames::of)
                            .filter(name -> FileNames.isSource(name) || FileNames.isJar(name))
                            .count()
                    == 1;
        }
        List<Path> found = alone
                ? below(folder, 1)
                : Stream.of(sameName).filter(Files::exists).toList();
        if (found.isEmpty()) {
            throw new CommandFailure("There is no " + sameName + ". Write it, or name the checks after the module.");
        }
        return found;
    }

    private static List<Path> below(Path folder, int depth) throws IOException {
        List<Path> files = new ArrayList<>();
        try (Stream<Path> entries = Files.list(folder)) {
            for (Path entry : entries.sorted().toList()) {
                String name = FileNames.of(entry);
                if (FileNames.isHidden(name)) {
                    continue;
                }
                if (!Files.isDirectory(entry) && name.toLowerCase(Locale.ROOT).endsWith(CheckFiles.ENDING)) {
                    files.add(entry.normalize());
                } else if (Files.isDirectory(entry) && depth > 1 && !BUILD_FOLDERS.contains(name)) {
                    files.addAll(below(entry, depth - 1));
                }
            }
        }
        return files;
    }
}
