package org.simsa.e2e.deploy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.Option;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** The server's bundles in Pax Exam's container, with an empty home and free ports. */
final class ExamPlatform {
    /** The framework property that holds the clients' port. */
    static final String PORT = "test.port";

    private ExamPlatform() {}

    static Option[] options() throws IOException {
        int offset = PortOffsets.free();
        Path home = Files.createTempDirectory(Simsa.distribution().getParent(), "exam-home");
        Files.createDirectories(home.resolve("etc"));
        List<Option> options = new ArrayList<>(List.of(
                CoreOptions.junitBundles(),
                CoreOptions.systemPackage(WirePeer.class.getPackageName()),
                CoreOptions.frameworkProperty("simsa.home").value(home.toString()),
                CoreOptions.frameworkProperty("simsa.overrides").value("port.offset=" + offset + "\ndeploy.grace=2s"),
                CoreOptions.frameworkProperty(PORT).value(String.valueOf(ServerProcess.CLIENT_PORT + offset)),
                CoreOptions.frameworkProperty("org.ops4j.pax.logging.DefaultServiceLog.level")
                        .value("WARN")));
        try (Stream<Path> bundles = Files.list(Simsa.distribution().resolve("bundles"))) {
            // No Gogo shell: it would take over this JVM's standard streams.
            bundles.filter(jar -> !jar.getFileName().toString().matches(".*(gogo\\.shell|logback).*"))
                    .sorted()
                    .forEach(jar -> options.add(CoreOptions.bundle(jar.toUri().toString())));
        }
        return options.toArray(Option[]::new);
    }
}
