package org.simsa.e2e.play;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ServerProcess;

/** The library in real browsers and bundlers. The steps and their assertions are in {@code src/test/js/library}. */
@Tag("external")
class JavaScriptLibraryIT {
    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder().shortLived().start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aFrozenOrCachedPageKeepsItsSession() {
        NodeScript.run(server, "library/lifecycle.mjs");
    }

    @Test
    void firefoxReturnsFromAnOutage() {
        NodeScript.run(server, "library/outage.mjs");
    }

    @Test
    void thePackageBuildsInWebpackAndVite(@TempDir Path folder) {
        NodeScript.run(server, "library/bundlers.mjs", folder.toString());
    }
}
