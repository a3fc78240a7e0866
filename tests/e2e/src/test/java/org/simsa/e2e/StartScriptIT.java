package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

/** What {@code bin/simsa} makes of its environment. */
class StartScriptIT {
    private static final String DEBUGGER = "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:";
    private static final String JMX = "-Dcom.sun.management.jmxremote.host=127.0.0.1"
            + " -Dcom.sun.management.jmxremote.authenticate=false -Dcom.sun.management.jmxremote.ssl=false"
            + " -Dcom.sun.management.jmxremote.port=";

    @ParameterizedTest
    @ValueSource(strings = {"admin", "--home elsewhere admin", "mq", "chat", "new-module"})
    void aToolLeavesTheServersDebuggerAndJmxPortsAlone(String tool) throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            ProcessBuilder command = Simsa.command(Simsa.distribution(), List.of((tool + " --help").split(" ")));
            command.environment().put("JAVA_OPTS", DEBUGGER + taken.getLocalPort() + " " + JMX + taken.getLocalPort());
            assertThat(Simsa.run(command, "").outOrFail()).startsWith("Usage: simsa");
        }
    }

    @Tag("external")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theServerOpensThem(boolean debug) {
        int debugger = PortOffsets.freePort();
        int jmx = PortOffsets.freePort();
        ServerProcess.Builder builder =
                ServerProcess.builder().detectLeaks(false).javaOptions(DEBUGGER + debugger + " " + JMX + jmx);
        try (ServerProcess server = (debug ? builder.arguments("--debug=" + debugger) : builder).start()) {
            assertThat(List.of(debugger, jmx)).as(server.output()).noneMatch(PortOffsets::isFree);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFileNameNeedNotBeAsciiInTheCLocale(@TempDir Path folder) throws IOException {
        Files.writeString(
                folder.resolve("source"), Manual.page("modules/modules.md").example("java"));
        // The shell spells the name, since this JVM may be in the C locale itself.
        String script = "name=$(printf 'Gr\\303\\274\\303\\237e.java'); cp source $name; \"$@\" $name; status=$?;"
                + " rm -f $name \"$0/deploy/$name\"; exit $status";
        try (ServerProcess server =
                ServerProcess.builder().shortLived().environment("LC_ALL", "C").start()) {
            ProcessBuilder load = server.adminCommand("load").directory(folder.toFile());
            load.command().addAll(0, List.of("sh", "-c", script, server.home().toString()));
            load.environment().put("LC_ALL", "C");
            assertThat(Simsa.run(load, "").outOrFail()).contains("Module loaded");
            server.awaitOutput("Deployed Grüße.java");
        }
    }
}
