package org.simsa.e2e;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.simsa.harness.ServerProcess;

/** The homes that releases made. If one fails to open, mend the server: never make the home again. */
final class ReleasedHome {
    private ReleasedHome() {}

    static ServerProcess start(String release, Path home) throws IOException {
        unpack(release + "/home.zip", home);
        return ServerProcess.builder().home(home).start();
    }

    static void unpack(String name, Path home) throws IOException {
        try (ZipInputStream zip =
                new ZipInputStream(ReleasedHome.class.getResourceAsStream("/compatibility/" + name))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Files.createDirectories(home.resolve(entry.getName()).getParent());
                Files.copy(zip, home.resolve(entry.getName()));
            }
        }
    }
}
