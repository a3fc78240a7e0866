package org.simsa.e2e.contract;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;

/** One {@code simsa run} for each module. */
final class RunnerHost extends ServedHost {
    private record Run(Process process, Transcript output) {}

    private final Map<String, Run> runs = new HashMap<>();

    RunnerHost() {
        super(ServerProcess.builder().shortLived().start());
    }

    @Override
    public Place place() {
        return Place.RUNNER;
    }

    @Override
    public boolean offer(String module, byte[] jar) throws IOException {
        Run run = runs.get(module);
        int before = run == null ? 0 : run.output().soFar().length();
        Path file = Files.move(
                Files.write(front.home().resolve("next.tmp"), jar),
                front.home().resolve(module + ".jar"),
                StandardCopyOption.ATOMIC_MOVE);
        if (run == null) {
            start(module, file);
            return true;
        }
        return eventually()
                .until(
                        () -> run.output().soFar().substring(before),
                        news -> news.contains("was swapped") || news.contains("The running version goes on"))
                .contains("was swapped");
    }

    private void start(String module, Path file) throws IOException {
        ProcessBuilder command = Simsa.command(
                Simsa.distribution(),
                List.of(
                        "run",
                        file.toString(),
                        "--port-offset",
                        "" + front.portOffset(),
                        "--set",
                        "module.Probe.colour=green"));
        command.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        Process process = command.redirectErrorStream(true).start();
        Run run = new Run(process, new Transcript(process.getInputStream()));
        runs.put(module, run);
        run.output().await(module + " is module");
    }

    @Override
    public void close() {
        for (Run run : runs.values()) {
            run.process().descendants().forEach(ProcessHandle::destroyForcibly);
            run.process().destroyForcibly().onExit().join();
        }
        super.close();
    }
}
