package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.counterBundle;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.WirePeer;

@Tag("external")
class FailedSwapIT extends SharedServer {
    private static final String TICKING = """
            public void onStart(ModuleContext c) { c.every(Duration.ofMillis(50), () -> c.broadcast("tick")); }
            """;
    private static final String FAIL = "static void fail() { throw new IllegalStateException(\"on purpose\"); }";
    /** It ignores interrupts, as an endless loop does. */
    private static final String HANG =
            "static void fail() { new java.util.concurrent.Semaphore(0).acquireUninterruptibly(); }";

    private static final String DS = "org.osgi.service.component.annotations.";

    /** Each step of a start, as the members of a class that calls {@code fail} in it. */
    private static final Map<String, String> STEPS = Map.of(
            "Constructor", "{ fail(); }",
            "Activate", "@" + DS + "Activate void activate() { fail(); }",
            "Immediate", "@" + DS + "Activate void activate() { fail(); }",
            "Restore", "public void restore(byte[] state) { fail(); }",
            "Start",
                    "public void onStart(ModuleContext c) { c.every(Duration.ofMillis(9), () -> c.broadcast(\"new\")); fail(); }");

    private static String failing(String name, String step, String failure) {
        String component = "@" + DS + "Component(immediate = " + step.equals("Immediate") + ") @ModuleInfo";
        return counter(name, "\"new\"", STEPS.get(step) + failure).replace("@ModuleInfo", component);
    }

    private WirePeer startTicking(String name) {
        folder.deploy(name + ".java", counter(name, "\"old\"", TICKING));
        WirePeer client = clientOf(name);
        assertAnswersAndTicks(client, "old 1");
        return client;
    }

    private static void assertAnswersAndTicks(WirePeer client, String answer) {
        client.sendMessage("?");
        assertThat(Stream.generate(client::readMessage)
                        .filter(message -> !message.equals("tick"))
                        .findFirst())
                .contains(answer);
        assertThat(client.readMessage()).isEqualTo("tick");
    }

    @Test
    void theOldVersionKeepsStateAndTimersThroughEveryKindOfFailure() {
        WirePeer client = startTicking("Steady");
        int count = 1;
        for (String step : List.of("Constructor", "Restore", "Activate", "Start", "Immediate")) {
            folder.refuse("Steady.java", failing("Steady", step, FAIL), "on purpose", "Steady.java:9", "last good");
            assertAnswersAndTicks(client, "old " + ++count);
        }
        assertThat(diag()).contains("Steady.java", "on purpose");
        folder.refuse("Steady.java", "class Steady {", "does not compile");
        assertAnswersAndTicks(client, "old " + ++count);
        folder.refuse(
                "Steady.java", failing("Steady", "Start", FAIL + "@" + DS + "Reference java.sql.Driver d;"), "Driver");
        assertAnswersAndTicks(client, "old " + ++count);
        byte[] unresolved = counterBundle("Steady", "2.0.0")
                .header("Import-Package", "org.simsa.api, absent")
                .bytes();
        folder.delete("Steady.java").refuse("steady.jar", unresolved, "the package absent");
        assertAnswersAndTicks(client, "old " + ++count);

        folder.deploy("steady.jar", counterBundle("Steady", "2.0.0").bytes());
        String answer = "2.0.0 " + ++count;
        client.sendMessage("?");
        assertThat(Stream.generate(client::readMessage)
                        .filter(message -> !message.equals("tick"))
                        .findFirst())
                .contains(answer);
        eventually(() -> assertThat(server.admin("lb -s").outOrFail()).containsOnlyOnce(".Steady"));
    }

    @Test
    void versionsThatHangAreNamedAndHoldUpNothing() {
        Map<String, WirePeer> clients = new TreeMap<>();
        STEPS.keySet().forEach(step -> clients.put(step, startTicking("Hang" + step)));
        String stop = "public void onStop() { fail(); }" + HANG;
        folder.deploy("HangStop.java", counter("HangStop", "\"old\"", stop));
        WirePeer stopClient = clientOf("HangStop");
        byte[] activator = new JarBuilder("""
                        import org.osgi.framework.*;
                        public class Activator implements BundleActivator {
                          public void start(BundleContext context) { fail(); }
                          public void stop(BundleContext context) {}
                        """ + HANG + "}")
                .bundle("test.activator", "1.0.0")
                .header("Bundle-Activator", "Activator")
                .header("Import-Package", "org.osgi.framework")
                .bytes();
        byte[] prompt = counterBundle("Prompt", "1.0.0").bytes();

        folder.mark().write("activator.jar", activator).write("HangStop.java", counter("HangStop", "\"new\"", stop));
        STEPS.keySet().forEach(step -> folder.write("Hang" + step + ".java", failing("Hang" + step, step, HANG)));
        folder.write("prompt.jar", prompt).awaitServing("prompt.jar");
        folder.awaitProblem("activator.jar", "did not return", "Activator.java");
        assertThat(folder.log()).containsSubsequence("Deployed prompt.jar", "activator.jar: its activation");
        clients.forEach((step, client) -> {
            folder.awaitProblem("Hang" + step + ".java", "did not return", "Hang" + step + ".java:9");
            assertAnswersAndTicks(client, "old 2");
        });
        folder.awaitServing("HangStop.java");
        assertThat(ask(stopClient)).isEqualTo("new 1");
        assertThat(diag()).contains("activator.jar", "HangConstructor.java", "HangImmediate.java", "HangStart.java");

        folder.deploy("HangImmediate.java", counter("HangImmediate", "\"mended\"", ""));
        folder.deploy("HangConstructor.java", counter("HangConstructor", "\"mended\"", ""));
    }

    @Test
    void aHungActivationIsNamedAtItsLineWhicheverThreadEnteredIt() {
        // Holds the thread that starts a bundle until the core's thread is in the activation.
        byte[] holder = new JarBuilder("""
                        import org.osgi.framework.*;
                        public class Holder implements BundleActivator {
                          public void start(BundleContext context) throws Exception {
                            // Only the listeners of one bundle are called in a known order.
                            Bundle core = FrameworkUtil.getBundle(org.simsa.api.SimsaModule.class);
                            core.getBundleContext().addServiceListener(event -> {
                              while (System.getProperty("entered") == null) Thread.yield();
                            }, "(component.name=Raced)");
                          }
                          public void stop(BundleContext context) {}
                        }""")
                .bundle("test.holder", "1.0.0")
                .header("Bundle-Activator", "Holder")
                .header("Import-Package", "org.osgi.framework, org.simsa.api")
                .bytes();
        folder.deploy("holder.jar", holder);
        String hang = HANG.replace("{ new", "{ System.setProperty(\"entered\", \"\"); new");
        folder.refuse("Raced.java", failing("Raced", "Immediate", hang), "did not return", "Raced.java:9");
    }

    @Test
    void anActivationThatReturnsTooLateDoesNotTakeOver() {
        WirePeer client = startTicking("Late");
        String untilInterrupted = "static void fail() { java.util.concurrent.locks.LockSupport.parkNanos(1L << 40); }";
        folder.refuse("Late.java", failing("Late", "Immediate", untilInterrupted), "did not return");
        eventually(() -> assertThat(server.admin("lb -s").outOrFail()).containsOnlyOnce("module.Late"));
        assertAnswersAndTicks(client, "old 2");
    }

    @Test
    void aFirstVersionThatDeclinedToStartCanBeLoadedLater() {
        String shy = """
                public void onStart(ModuleContext c) {
                  if (System.setProperty("shy", "no more") == null) throw new IllegalStateException("not yet");
                }
                """;
        folder.refuse("Shy.java", counter("Shy", "\"here\"", shy), "not yet");
        server.admin("load", "Shy").outOrFail();
        folder.awaitServing("Shy.java");
        assertThat(ask(clientOf("Shy"))).isEqualTo("here 1");
    }
}
