package org.simsa.spi.guard;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Writes the small files that must be whole after a crash. */
public final class AtomicFiles {
    private AtomicFiles() {}

    /** Blocks until the content is on disk. A crash leaves the old content or the new. One writer at a time. */
    public static void write(Path file, byte[] content) throws IOException {
        Path draft = file.resolveSibling(file.getFileName() + ".new");
        // Unlike a channel, a stream is not closed by an interrupt.
        try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
            out.write(content);
            out.getFD().sync();
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
