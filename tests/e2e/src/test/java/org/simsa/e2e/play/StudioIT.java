package org.simsa.e2e.play;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ServerProcess;

/** The studio and the teacher's view, in Chromium. */
@Tag("external")
class StudioIT {
    @Test
    void studentsWriteDeployAndTryModulesWhileTheTeacherWatches() {
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            NodeScript.run(server, "pages/studio.mjs");
        }
    }
}
