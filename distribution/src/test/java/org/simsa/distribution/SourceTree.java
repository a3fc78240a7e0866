package org.simsa.distribution;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;

/** The repository, without hidden folders and those that .gitignore names. */
final class SourceTree {
    private static final Path ROOT = Path.of("").toAbsolutePath().getParent();

    private SourceTree() {}

    /** Relative to the repository. */
    static List<Path> files() throws IOException {
        List<String> ignored = Files.readAllLines(ROOT.resolve(".gitignore"));
        List<Path> files = new ArrayList<>();
        Files.walkFileTree(ROOT, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                String name = folder.getFileName() + "/";
                boolean skipped = !folder.equals(ROOT) && (name.startsWith(".") || ignored.contains(name));
                return skipped ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                files.add(ROOT.relativize(file));
                return FileVisitResult.CONTINUE;
            }
        });
        return files;
    }
}
