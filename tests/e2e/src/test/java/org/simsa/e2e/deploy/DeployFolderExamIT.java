package org.simsa.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Function;
import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.simsa.deploy.Deployments;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** Drives the deploy folder and Gogo, and looks at what they do to the framework's bundles. */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class DeployFolderExamIT {
    private static final String SOURCE = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Answer")
            public class Answer implements SimsaModule {
              public void onMessage(Client from, Message message) {
                from.send(%s);
              }
            }
            """;

    @Inject
    BundleContext context;

    @Inject
    Deployments deployments;

    @Inject
    CommandProcessor gogo;

    private Path folder;
    private int port;

    @Configuration
    public Option[] platform() throws IOException {
        return ExamPlatform.options();
    }

    @Before
    public void findFolderAndPort() {
        folder = Path.of(context.getProperty("simsa.home"), "deploy");
        port = Integer.parseInt(context.getProperty(ExamPlatform.PORT));
    }

    @Test
    public void aJarInTheFolderIsABundleUntilItIsDeleted() throws Exception {
        Files.copy(shipped("echo"), folder.resolve("echo.jar"));
        Bundle echo = awaitServing("echo.jar");
        try (WirePeer caller = connect("Caller", "EchoUpper")) {
            assertEquals("ONE", caller.sendMessage("one").readMessage());
            Files.delete(folder.resolve("echo.jar"));
            caller.expectQuit();
        }
        await(() -> echo.getState() == Bundle.UNINSTALLED);
    }

    @Test
    public void aSavedSourceSwapsTheBundleUnderItsClientAndABrokenOneDoesNot() throws Exception {
        Path source = folder.resolve("Answer.java");
        Files.writeString(source, SOURCE.formatted("\"first\""));
        Bundle first = awaitServing("Answer.java");
        try (WirePeer client = connect("Ann", "Answer")) {
            assertEquals("first", client.sendMessage("?").readMessage());

            Files.writeString(source, SOURCE.formatted("\"second\""));
            await(() -> first.getState() == Bundle.UNINSTALLED);
            Bundle second = awaitServing("Answer.java");
            assertEquals("second", client.sendMessage("?").readMessage());

            Files.writeString(source, SOURCE.formatted("undeclared"));
            await(() -> gogo("diag").contains("undeclared"));
            assertEquals(List.of(second), bundlesOf("Answer.java"));
            assertEquals("second", client.sendMessage("?").readMessage());
        }
    }

    @Test
    public void gogoLoadsListsReloadsAndKillsAModule() throws Exception {
        await(() -> !context.getServiceReferences(Function.class, "(osgi.command.function=load)")
                .isEmpty());
        gogo("load '" + shipped("chat") + "'");
        Bundle chat = awaitServing("simsa-chat.jar");
        assertTrue(gogo("simsa:modules").contains("SmartChat"));
        assertTrue(gogo("lb -s").contains(chat.getSymbolicName()));
        try (WirePeer bob = connect("Bob", "SmartChat")) {
            gogo("reload SmartChat");
            assertTrue(gogo("clients SmartChat").contains("Bob"));
            gogo("kill SmartChat");
            List<String> last = bob.readToEnd();
            assertEquals(WirePeer.QUIT, last.get(last.size() - 1));
        }
        assertFalse(gogo("whereis ALL").contains("SmartChat"));
    }

    private static Path shipped(String module) {
        return Simsa.distribution().resolve("modules/simsa-" + module + ".jar");
    }

    private WirePeer connect(String name, String module) {
        return WirePeer.open(port).connect(name, WirePeer.midOf(port, module));
    }

    /** Returns what the line printed, and its value. */
    private String gogo(String line) throws Exception {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (CommandSession session = gogo.createSession(InputStream.nullInputStream(), out, out)) {
            Object value = session.execute(line);
            return out.toString(UTF_8) + (value == null ? "" : value);
        }
    }

    private Bundle awaitServing(String file) throws Exception {
        await(() ->
                deployments.files().stream().anyMatch(status -> status.name().equals(file) && status.serving()));
        List<Bundle> bundles = bundlesOf(file);
        assertEquals(1, bundles.size());
        assertEquals(Bundle.ACTIVE, bundles.get(0).getState());
        return bundles.get(0);
    }

    private List<Bundle> bundlesOf(String file) {
        return Stream.of(context.getBundles())
                .filter(bundle -> bundle.getLocation().startsWith(Deployments.LOCATION + file))
                .toList();
    }

    /** Awaitility is not in the container. */
    private static void await(Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (!condition.call()) {
            assertTrue("the condition did not come true", System.nanoTime() < deadline);
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }
}
