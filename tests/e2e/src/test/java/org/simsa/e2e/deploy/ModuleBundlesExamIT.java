package org.simsa.e2e.deploy;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.inject.Inject;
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
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;
import org.simsa.spi.admin.HostedBundles;

/** Installs, updates and uninstalls module bundles through the framework itself, under live connections. */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class ModuleBundlesExamIT {
    @Inject
    BundleContext context;

    @Inject
    HostedBundles hosted;

    private int port;

    @Configuration
    public Option[] platform() throws IOException {
        return ExamPlatform.options();
    }

    @Before
    public void findPort() {
        port = Integer.parseInt(context.getProperty(ExamPlatform.PORT));
    }

    @Test
    public void anUpdateKeepsClientsMidAndHistory() throws Exception {
        Bundle chat = start("chat");
        int mid = WirePeer.midOf(port, "SmartChat");
        try (WirePeer ann = WirePeer.open(port).connect("Ann", mid);
                WirePeer bob = WirePeer.open(port).connect("Bob", mid)) {
            bob.sendMessage("/help");
            Stream.generate(bob::readMessage)
                    .filter(line -> line.contains("/help"))
                    .findFirst();
            ann.sendMessage("before");
            String before = bob.readMessage();

            chat.update();
            assertEquals(before, bob.sendMessage("/history").readMessage());
            assertEquals(mid, WirePeer.midOf(port, "SmartChat"));

            chat.stop();
            ann.sendMessage("meanwhile");
            chat.start();
            assertEquals(before.replace("before", "meanwhile"), bob.readMessage());
        } finally {
            chat.uninstall();
        }
    }

    @Test
    public void uninstallingEndsItsClientsAloneAndInstallingBringsItBack() throws Exception {
        Bundle chat = start("chat");
        Bundle echo = start("echo");
        try (WirePeer chatter = WirePeer.open(port).connect("Chatter", WirePeer.midOf(port, "SmartChat"));
                WirePeer first = WirePeer.open(port).connect("Caller", WirePeer.midOf(port, "EchoUpper"))) {
            assertEquals("ONE", first.sendMessage("one").readMessage());
            echo.uninstall();
            first.expectQuit();

            echo = start("echo");
            try (WirePeer second = WirePeer.open(port).connect("Caller", WirePeer.midOf(port, "EchoUpper"))) {
                assertNotEquals(first.id(), second.id());
                assertEquals("TWO", second.sendMessage("two").readMessage());
            }
            assertEquals(
                    "<id>0</id><said>Chatter is here, with id " + chatter.id() + "</said>",
                    chatter.sendMessage("/who").readMessage());
        } finally {
            chat.uninstall();
            echo.uninstall();
        }
    }

    private Bundle start(String module) throws Exception {
        Path jar = Simsa.distribution().resolve("modules/simsa-" + module + ".jar");
        Bundle bundle = context.installBundle(jar.toUri().toString());
        bundle.start();
        hosted.starts(bundle.getBundleId()).get(0).toCompletableFuture().get(1, TimeUnit.MINUTES);
        return bundle;
    }
}
