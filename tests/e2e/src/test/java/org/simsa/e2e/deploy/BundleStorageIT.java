package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** What a deployed bundle keeps through OSGi: configurations and data files. */
@Tag("external")
class BundleStorageIT {
    /** Takes "set WORD", and answers with its version, its configuration as it was given twice, and its file. */
    private static final String NOTES = """
            import java.nio.file.*;
            import java.util.*;
            import org.osgi.framework.*;
            import org.osgi.service.cm.*;
            import org.osgi.service.component.annotations.*;
            import org.simsa.api.*;

            @Component(service = SimsaModule.class, configurationPid = "notes", configurationPolicy = ConfigurationPolicy.%3$s)
            @ModuleInfo(name = "Notes")
            public class %1$s implements SimsaModule {
              @Reference ConfigurationAdmin admin;
              BundleContext bundle;
              volatile Object injected, managed;

              @Activate void activate(BundleContext context, Map<String, Object> properties) {
                bundle = context;
                modified(properties);
                ManagedService service = given -> managed = given == null ? null : given.get("word");
                context.registerService(ManagedService.class, service, new Hashtable<>(Map.of("service.pid", "notes (2)")));
              }
              @Modified void modified(Map<String, Object> properties) { injected = properties.get("word"); }
              public void onStart(ModuleContext context) { %2$s }

              public void onMessage(Client from, Message message) {
                try {
                  java.util.function.Function<String, java.io.File> files = bundle.getBundle()::getDataFile;
                  if (message.text().startsWith("set ")) {
                    Hashtable<String, Object> values = new Hashtable<>(Map.of("word", message.text().substring(4)));
                    admin.getConfiguration("notes").update(values);
                    admin.getConfiguration("notes (2)", bundle.getBundle().getLocation()).update(values);
                    Files.writeString(bundle.getDataFile("word.txt").toPath(), message.text().substring(4));
                  }
                  from.send("%1$s " + injected + " " + managed + " " + Files.readString(files.apply("word.txt").toPath()));
                } catch (Exception e) { from.send("" + e); }
              }
            }""";

    private static void expect(WirePeer client, String answer) {
        eventually(() -> assertThat(ask(client)).isEqualTo(answer));
    }

    @Test
    void configurationsAndDataFilesOutlastSwapsFailedSwapsAndRestarts() throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.secret", "hunter2-hunter2")
                .start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("Notes.java", NOTES.formatted("First", "", "OPTIONAL"));
            WirePeer client = server.client("Ann", "Notes");
            client.sendMessage("set tea").readMessage();
            expect(client, "First tea tea tea");

            folder.deploy("Notes.java", NOTES.formatted("Second", "", "REQUIRE"));
            expect(client, "Second tea tea tea");
            folder.refuse(
                    "Notes.java", NOTES.formatted("Third", "throw new Error(\"no\");", "REQUIRE"), "did not start");
            expect(client, "Second tea tea tea");
            client.sendMessage("set milk").readMessage();
            expect(client, "Second milk milk milk");

            server.kill();
            server.restart();
            expect(server.client("Ann", "Notes"), "Second milk milk milk");
            assertThat(server.home().resolve("data/bundles/module.notes/word.txt"))
                    .hasContent("milk");
            try (Stream<Path> saved = Files.list(server.home().resolve("data/configurations"))) {
                assertThat(saved)
                        .hasSize(2)
                        .allSatisfy(file -> assertThat(file).content().doesNotContain("hunter2"));
            }
        }
    }
}
