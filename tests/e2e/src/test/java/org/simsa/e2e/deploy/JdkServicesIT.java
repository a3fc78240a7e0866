package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** What the JDK and the platform do behind a module's back: look for providers, and start threads that all share. */
@Tag("external")
class JdkServicesIT {
    private static final String FINDER = """
            import java.util.*;
            import java.util.concurrent.*;
            import java.util.random.*;
            import org.simsa.api.*;

            @ModuleInfo(name = "Finder") %s
            public class Finder implements SimsaModule {
              static final String AT_FIRST = find();
              String atStart;
              public void onStart(ModuleContext context) { atStart = find(); }
              public void onMessage(Client from, Message message) {
                String ownThread = CompletableFuture.supplyAsync(Finder::find, task -> new Thread(task).start()).join();
                from.send(String.join(" ", AT_FIRST, atStart, find(), ownThread));
              }

              static String find() {
                try {
                  RandomGenerator.getDefault().nextInt();
                  RandomGenerator.of("Xoshiro256PlusPlus").nextInt();
                  ServiceLoader.load(java.util.spi.ToolProvider.class).findFirst().orElseThrow();
                  ServiceLoader.load(javax.tools.JavaCompiler.class, Finder.class.getClassLoader()).findFirst().orElseThrow();
                  ServiceLoader.load(java.nio.file.spi.FileSystemProvider.class).stream()
                      .filter(provider -> provider.type().getName().contains("Zip")).findFirst().orElseThrow();
                  javax.xml.parsers.DocumentBuilderFactory.newInstance().newDocumentBuilder();
                  javax.sql.rowset.RowSetProvider.newFactory().createCachedRowSet();
                  javax.imageio.ImageIO.getImageWritersByFormatName("png").next();
                  Thread.currentThread().getContextClassLoader().loadClass("com.sun.net.httpserver.HttpServer");
                  Class.forName("javax.script.ScriptEngineManager");
                  return "found";
                } catch (Exception e) { return "" + e; }
              }
            }""";

    private static final String ALL_FOUND = "found found found found";

    @Test
    void aModuleFindsTheJdksProvidersOnEveryThreadDeployedOrPushed() {
        try (ServerProcess server =
                ServerProcess.builder().shortLived().set("class.sandbox", "off").start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("Finder.java", FINDER.formatted(""));
            assertThat(ask(server.client("Ann", "Finder"))).isEqualTo(ALL_FOUND);
            folder.deploy("Roomy.java", FINDER.formatted("@Rooms(size = 1)").replace("Finder", "Roomy"));
            assertThat(ask(server.client("Bob", "Roomy"))).isEqualTo(ALL_FOUND);
            ClassMember.add(server, "cy")
                    .get(0)
                    .push("finder", FINDER.formatted(""))
                    .orFail();
            assertThat(ask(server.client("Cy", "cy:Finder"))).isEqualTo(ALL_FOUND);
        }
    }

    @Test
    void sharedThreadsThatAModuleHappenedToStartAreNotItsOwn() {
        // SCR's timer ends when it is idle, and whoever next changes a component starts it again.
        String source = """
                import org.osgi.service.component.annotations.*;
                import org.simsa.api.*;
                @Component(service = SimsaModule.class)
                @ModuleInfo(name = "Starter")
                public class Starter implements SimsaModule {
                  @Activate org.osgi.framework.BundleContext context;
                  @Component(service = Runnable.class, property = "lazy=true")
                  public static class Lazy implements Runnable { public void run() {} }

                  public void onMessage(Client from, Message message) {
                    try {
                      if (Thread.getAllStackTraces().keySet().stream().anyMatch(t -> t.getName().equals("SCR Component Registry"))) {
                        from.send("not yet");
                        return;
                      }
                      new ProcessBuilder(System.getProperty("java.home") + "/bin/java", "-version").start().waitFor();
                      java.nio.channels.AsynchronousSocketChannel.open().close();
                      context.getService(context.getServiceReferences(Runnable.class, "(lazy=true)").iterator().next());
                      new java.util.Timer("left running", true).schedule(new java.util.TimerTask() { public void run() {} }, 600_000);
                      from.send("started");
                    } catch (Exception e) { from.send("" + e); }
                  }
                }""";
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("Starter.java", source);
            WirePeer client = server.client("Ann", "Starter");
            eventually(() -> assertThat(ask(client)).isEqualTo("started"));
            folder.deploy("Starter.java", source + "\n");
            assertThat(server.admin("diag").out())
                    .contains("the thread left running")
                    .containsOnlyOnce("the thread ");
        }
    }
}
