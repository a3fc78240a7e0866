package org.simsa.classroom.process;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TimeZone;
import java.util.stream.Collectors;

/** The command line of a child JVM. */
final class JavaCommand {

    static final Path JDK = Path.of(System.getProperty("java.home"));
    static final String ARCHIVE = "-XX:SharedArchiveFile=";

    private static final List<String> JARS = List.of(
            "lib/simsa-launcher.jar",
            "lib/simsa-runner.jar",
            "lib/slf4j-api.jar",
            "lib/slf4j-simple.jar",
            "bundles/simsa-core.jar",
            "bundles/simsa-carrier.jar",
            "bundles/simsa-deploy.jar",
            "bundles/org.osgi.service.component.jar",
            "bundles/jackson-core.jar",
            "bundles/org.osgi.util.promise.jar",
            "bundles/org.osgi.util.function.jar");

    /** Small and quick to start. Standard output is the server's, so the JVM's own messages must stay off it. */
    private static final String OPTIONS =
            "-Xms8m -Xss512k -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ActiveProcessorCount=2"
                    + " -XX:MaxMetaspaceSize=96m -XX:MaxDirectMemorySize=16m -XX:ReservedCodeCacheSize=32m -XX:+ExitOnOutOfMemoryError"
                    + " -XX:-UsePerfData -XX:+DisableAttachMechanism -XX:+DisplayVMOutputToStderr -Xlog:disable"
                    + " -Dfile.encoding=UTF-8 -Djava.awt.headless=true";

    private JavaCommand() {}

    /** @param distribution where that JVM finds it */
    static List<String> of(JvmPlan plan, Path distribution, List<String> moreOptions) {
        List<String> words = new ArrayList<>();
        words.add(JDK.resolve("bin").resolve("java").toString());
        words.addAll(List.of(OPTIONS.split(" ")));
        words.add("-Xmx" + (plan.heap() >> 20) + "m");
        words.add("-Duser.timezone=" + TimeZone.getDefault().getID());
        words.addAll(moreOptions);
        String classPath = JARS.stream()
                .map(jar -> distribution.resolve(jar).toString())
                .collect(Collectors.joining(File.pathSeparator));
        words.addAll(List.of("-cp", classPath, "org.simsa.launcher.run.ChildMain", plan.role()));
        return words;
    }
}
