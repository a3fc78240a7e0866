package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import com.sun.jdi.event.EventSet;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** {@code --debug}, with a real debugger. */
@Tag("external")
class DebugIT {
    private static final Duration PAST_THE_DEADLINES = Duration.ofMillis(1500);

    private static ServerProcess.Builder impatient(String debugOption) {
        return ServerProcess.builder()
                .shortLived()
                .detectLeaks(false)
                .arguments(debugOption)
                .set("module.start-time", "1s")
                .set("module.callback-time", "1s")
                .set("module.stuck-time", "1s");
    }

    @Test
    void breakpointsInAMessageAndInASwapTripNoDeadline() throws Exception {
        try (ServerProcess server = impatient("--debug").start();
                AttachedDebugger debugger = new AttachedDebugger(server.port(5005))) {
            assertThat(server.output()).contains("Debugger: attach to 127.0.0.1:" + server.port(5005));
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("Held.java", counter("Held", "\"old\"", ""));
            WirePeer ann = server.client("Ann", "Held");

            EventSet held = debugger.stopIn("Held", "onMessage", () -> ann.sendMessage("?"));
            folder.mark().write("Held.java", counter("Held", "\"new\"", ""));
            assertThat(ann.poll(PAST_THE_DEADLINES)).isEmpty();
            held = debugger.stopIn("Held", "snapshot", held::resume);
            assertThat(ann.readMessage()).isEqualTo("old 1");
            assertThat(ann.poll(PAST_THE_DEADLINES)).isEmpty();
            held.resume();

            folder.awaitServing("Held.java");
            assertThat(ask(ann)).isEqualTo("new 2");
            assertThat(server.stop()).isZero();
            assertThat(server.output()).doesNotContain("WARN", "ERROR");
        }
    }

    @Test
    void aPortThatIsWrongOrTakenIsExplained(@TempDir Path home) throws Exception {
        CommandResult wrong = Simsa.run("--home", home.toString(), "--debug=yes");
        assertThat(wrong.exitCode()).isEqualTo(2);
        assertThat(wrong.err()).contains("--debug needs a port");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Path settings = Files.createDirectory(home.resolve("etc")).resolve("simsa.conf");
            Files.writeString(settings, "port.offset = " + (taken.getLocalPort() - 5005));
            CommandResult refused = Simsa.run("--home", home.toString(), "--debug");
            assertThat(refused.exitCode()).isEqualTo(1);
            assertThat(refused.err()).contains("port " + taken.getLocalPort(), "--debug=PORT");
        }
    }

    @Test
    void aBreakpointHoldsTheStartPastItsLimits(@TempDir Path home) throws Exception {
        String waits = "public void onStart(ModuleContext c) { while (!new java.io.File(\"%s\").exists()) nap(); }"
                + " static void nap() { java.util.concurrent.locks.LockSupport.parkNanos(10_000_000); }";
        Path go = home.resolve("go");
        Files.writeString(
                Files.createDirectory(home.resolve("deploy")).resolve("Slow.java"),
                counter("Slow", "\"up\"", waits.formatted(go)));
        int port = PortOffsets.freePort();
        try (ServerProcess server = impatient("--debug=" + port).home(home).launch()) {
            eventually(() -> assertThat(home.resolve("log/simsa.log")).exists());
            try (AttachedDebugger debugger = new AttachedDebugger(port)) {
                EventSet held = debugger.stopIn("Slow", "nap", () -> {});
                assertThat(server.process().waitFor(92, TimeUnit.SECONDS)).isFalse();
                Files.createFile(go);
                held.resume();
                server.awaitOutput("SIMSA ready");
                assertThat(ask(server.client("Ann", "Slow"))).isEqualTo("up 1");
            }
        }
    }

    @Test
    void killEndsAHeldModuleAndAKilledLauncherLeavesNoServer() throws Exception {
        int port = PortOffsets.freePort();
        try (ServerProcess server = impatient("--debug=" + port).start();
                AttachedDebugger debugger = new AttachedDebugger(port)) {
            new DeployFolder(server).deploy("Held.java", counter("Held", "\"old\"", ""));
            WirePeer ann = server.client("Ann", "Held");
            debugger.stopIn("Held", "onMessage", () -> ann.sendMessage("?"));
            assertThat(server.admin("kill", "Held").outOrFail()).contains("Module killed");

            server.kill();
            eventually(() -> assertThat(PortOffsets.isFree(server.port(ServerProcess.CLIENT_PORT)))
                    .isTrue());
        }
    }

    @Test
    void aModuleUnderSimsaRunIsDebuggedToo(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(folder.resolve("Far.java"), counter("Far", "\"far\"", ""));
        try (ServerProcess server = ServerProcess.start()) {
            List<String> words = List.of(
                    "run",
                    "--debug",
                    "--port-offset",
                    "" + server.portOffset(),
                    "--set",
                    "module.callback-time=1s",
                    source.toString());
            Process runner = Simsa.command(Simsa.distribution(), words)
                    .redirectErrorStream(true)
                    .start();
            try {
                Transcript output = new Transcript(runner.getInputStream());
                output.await("Debugger: attach to 127.0.0.1:" + server.port(5005));
                try (AttachedDebugger debugger = new AttachedDebugger(server.port(5005))) {
                    WirePeer ann = server.client("Ann", "Far");
                    EventSet held = debugger.stopIn("Far", "onMessage", () -> ann.sendMessage("?"));
                    assertThat(ann.poll(PAST_THE_DEADLINES)).isEmpty();
                    held.resume();
                    assertThat(ann.readMessage()).isEqualTo("far 1");
                    assertThat(output.soFar()).doesNotContain("WARN", "ERROR");
                }
            } finally {
                runner.destroy();
            }
        }
    }
}
