package org.simsa.testkit.clock;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.tools.attach.VirtualMachine;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * Gets this JVM's {@link Instrumentation}. A JVM may not attach to itself, so a short-lived second one does it, with a jar
 * that holds this class alone.
 */
public final class ClockAgent {
    public static volatile @Nullable Instrumentation given;

    /** Remembered, since a JVM that does not answer takes ten seconds to tell. */
    private static @Nullable IOException refusal;

    private ClockAgent() {}

    /** Runs in the second JVM, with the first one's process id and the jar. */
    public static void main(String[] arguments) throws Exception {
        VirtualMachine target = VirtualMachine.attach(arguments[0]);
        try {
            target.loadAgent(arguments[1]);
        } finally {
            target.detach();
        }
    }

    public static void agentmain(String options, Instrumentation instrumentation) {
        given = instrumentation;
    }

    static Instrumentation attach() throws IOException, ReflectiveOperationException {
        if (refusal != null) {
            throw refusal;
        }
        String name = ClockAgent.class.getName();
        String jar = writeJar(name).toString();
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        ProcessBuilder command = new ProcessBuilder(
                java, "-cp", jar, name, "" + ProcessHandle.current().pid(), jar);
        command.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        Process helper = command.redirectErrorStream(true).start();
        String output = new String(helper.getInputStream().readAllBytes(), UTF_8);
        if (helper.onExit().join().exitValue() != 0) {
            refusal = new IOException("the testkit cannot attach to this JVM. Run the test on a JDK, with"
                    + " -XX:+EnableDynamicAgentLoading and without -XX:+DisableAttachMechanism. "
                    + output.lines().findFirst().orElse(""));
            throw refusal;
        }
        // An agent belongs to the system class loader, which need not be the testkit's.
        return (Instrumentation) Objects.requireNonNull(ClassLoader.getSystemClassLoader()
                .loadClass(name)
                .getField("given")
                .get(null));
    }

    private static Path writeJar(String name) throws IOException {
        Path jar = Files.createTempFile("simsa-clock", ".jar");
        jar.toFile().deleteOnExit();
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        manifest.getMainAttributes().putValue("Agent-Class", name);
        manifest.getMainAttributes().putValue("Can-Retransform-Classes", "true");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
            out.putNextEntry(new JarEntry(name.replace('.', '/') + ".class"));
            out.write(ClockWeaver.classFile(ClockAgent.class));
        }
        return jar;
    }
}
