package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.spi.Printable;
import org.slf4j.LoggerFactory;

/** Finds a sandbox that works on this machine, by running a JVM in it. */
record SandboxTrial(ChildLauncher launcher, Path distribution, Path scratch) {

    private static final JvmPlan PLAN = new JvmPlan("trial", 32L << 20, 64, 1L << 20, Map.of(), 0);

    /** @throws IOException with the cause and its remedy, if there is none */
    Bubblewrap workingSandbox() throws IOException {
        if (!System.getProperty("os.name").equals("Linux")) {
            throw new IOException("a sandbox needs Linux");
        }
        if (!Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(0)) {
            return tried(false);
        }
        try {
            return tried(true);
        } catch (IOException e) {
            // The root of a container may have no other ids to give out.
            Bubblewrap lesser = tried(false);
            LoggerFactory.getLogger("org.simsa.class")
                    .warn(
                            "Students' JVMs cannot have users of their own; do not run a class as root: {}",
                            Printable.of(String.valueOf(e.getMessage())));
            return lesser;
        }
    }

    private Bubblewrap tried(boolean ownUser) throws IOException {
        Bubblewrap candidate = new Bubblewrap(launcher, distribution, scratch, ownUser);
        Optional<String> failure = launcher.failureOf(candidate.jvm(PLAN, List.of("-Dtrial.disk=" + PLAN.disk())));
        if (failure.isEmpty()) {
            return candidate;
        }
        boolean runsOtherPrograms =
                launcher.failureOf(candidate.smallProgram(PLAN)).isEmpty();
        throw new IOException(
                runsOtherPrograms
                        ? SandboxAdvice.HERE.forBrokenJvm(JavaCommand.JDK, failure.get())
                        : SandboxAdvice.HERE.forRefusal(failure.get()));
    }
}
