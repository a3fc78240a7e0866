package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.simsa.harness.Folders;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

@Tag("external")
class HealthIT {
    private static final int UPC_PORT = 9100;

    private static String get(ServerProcess server, String path) throws IOException, InterruptedException {
        URI page = URI.create("http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + path);
        HttpResponse<String> response = HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(page).build(), HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body();
    }

    @Test
    void aTakenPortAndAShippedModuleThatIsDownShowEverywhere() throws Exception {
        int offset = PortOffsets.free();
        ServerSocket squatter = new ServerSocket(UPC_PORT + offset, 1, InetAddress.getLoopbackAddress());
        try (squatter;
                ServerProcess server =
                        ServerProcess.builder().shortLived().portOffset(offset).start()) {
            server.awaitOutput("Console:");
            assertThat(server.output()).contains("with 1 problem", "Problem:  upc: ");
            assertThat(get(server, "/health")).startsWith("200");
            assertThat(get(server, "/ready")).startsWith("503 port upc");
            assertThat(get(server, "/metrics"))
                    .contains("simsa_deploy_problems 1", "simsa_problems{kind=\"port\"} 1", "simsa_ready 0");
            squatter.close();
            eventually(() -> assertThat(get(server, "/ready")).startsWith("200"));

            new DeployFolder(server).refuse("broken.jar", "no jar");
            assertThat(get(server, "/ready")).startsWith("200");
            server.admin("kill", "SmartChat").outOrFail();
            assertThat(get(server, "/ready")).startsWith("503 module SmartChat");
        }
    }

    @Test
    void midsLastAndAreNeverGivenToAnotherModule() {
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            int port = server.port(ServerProcess.CLIENT_PORT);
            assertThat(Stream.of("SmartChat", "EchoUpper", "Spong", "Files", "MQServer", "UPC", "Symple")
                            .map(name -> WirePeer.midOf(port, name)))
                    .containsExactly(1, 2, 3, 4, 5, 6, 7);
            DeployFolder folder = new DeployFolder(server);
            List<String> names = List.of("Zed", "Mid", "Abe");
            names.forEach(name -> folder.deploy(
                    name + ".jar", DeployFolder.counterBundle(name, "1.0.0").bytes()));
            server.alien("Visitor", "X").close();
            folder.delete("Mid.jar");
            server.restart();
            server.alien("Newcomer", "X");
            server.alien("Visitor", "X");
            assertThat(Stream.of("Zed", "Abe", "Visitor", "Newcomer").map(name -> WirePeer.midOf(port, name)))
                    .containsExactly(8, 10, 11, 12);
        }
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void aPauseOfTheProcessDoesNotCountAgainstAStart() throws Exception {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.start-time", "2s")
                .start()) {
            DeployFolder folder = new DeployFolder(server);
            folder.deploy("Paused.java", counter("Paused", "\"old\"", ""));
            String pause = """
                    public void onStart(ModuleContext c) {
                      try {
                        String self = "" + ProcessHandle.current().pid();
                        new ProcessBuilder("sh", "-c", "kill -STOP $0; sleep 3; kill -CONT $0", self).start().waitFor();
                        Thread.sleep(200);
                      } catch (Exception e) { throw new IllegalStateException(e); }
                    }""";
            folder.deploy("Paused.java", counter("Paused", "\"new\"", pause));
            assertThat(ask(server.client("Ann", "Paused"))).isEqualTo("new 1");
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "user.name", matches = "root")
    void aHomeThatRootHasUsedIsExplainedToTheServicesUser() throws Exception {
        Path folder = Files.createTempDirectory("simsa-rights");
        Path home = folder.resolve("home");
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        Simsa.run(new ProcessBuilder("cp", "-r", Simsa.distribution().toString(), folder + "/simsa"), "")
                .outOrFail();
        ServerProcess.builder().home(home).shortLived().start().close();
        Simsa.run(new ProcessBuilder("chown", "nobody", home.toString(), home + "/data", home + "/log"), "")
                .outOrFail();
        try (ServerProcess server = ServerProcess.builder()
                .home(home)
                .distribution(folder.resolve("simsa"))
                .adjust(process -> process.command().addAll(0, List.of("setpriv", "--reuid=nobody")))
                .launch()) {
            assertThat(server.awaitExit()).isEqualTo(1);
            assertThat(server.output().lines())
                    .singleElement()
                    .asString()
                    .contains("belongs to root", "chown -R nobody");
        } finally {
            Folders.delete(folder);
        }
    }
}
