package org.simsa.e2e.play;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** What the playground serves, seen without a browser. */
class PagesIT {
    private static final Duration PATIENCE = Duration.ofSeconds(40);
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder().shortLived().start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static HttpResponse<String> get(String path) throws IOException, InterruptedException {
        URI address = URI.create("http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + path);
        return HTTP.send(
                HttpRequest.newBuilder(address).timeout(PATIENCE).build(), HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void theReadyMessageLeadsToThePlayground() throws Exception {
        server.awaitOutput("http://localhost:" + server.port(ServerProcess.HTTP_PORT) + "/");
        assertThat(get("/").headers().firstValue("Content-Security-Policy").orElseThrow())
                .startsWith("default-src 'self'");
        assertThat(get("/simsa.mjs").body()).isEqualTo(Files.readString(Path.of("../../sdk/javascript/simsa.mjs")));
    }

    @Test
    void aPageComesWithItsJarFollowsASwapAndGoes() throws Exception {
        Path jar = server.home().resolve("deploy/shout.jar");
        Files.write(
                jar, Shout.jar().file("simsa-page/img/v.txt", new byte[] {'1'}).bytes());
        await().atMost(PATIENCE).until(() -> get("/modules.json").body().contains("\"page\":\"/modules/Shout/\""));
        assertThat(get("/modules/shout").headers().firstValue("Location")).contains("../modules/Shout/");
        assertThat(get("/modules/Shout/img").statusCode()).isEqualTo(404);

        Files.write(
                jar, Shout.jar().file("simsa-page/img/v.txt", new byte[] {'2'}).bytes());
        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(1)).until(() -> {
            String version = get("/modules/Shout/img/v.txt").body();
            assertThat(version).isIn("1", "2");
            return version.equals("2");
        });

        Files.delete(jar);
        await().atMost(PATIENCE).until(() -> get("/modules/Shout/").statusCode() == 404);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/modules/Spong/../META-INF/MANIFEST.MF",
                "/%2e%2e/META-INF/MANIFEST.MF",
                "/modules/EchoUpper/",
                "/modules/"
            })
    void nothingOutsideAPageIsServed(String path) throws Exception {
        assertThat(get(path).statusCode()).isEqualTo(404);
    }

    @Test
    void spongLoadsByItsOldName() {
        server.admin("kill", "Spong").outOrFail();
        assertThat(server.admin("load", "Modules.Spong").outOrFail()).contains("Module loaded: Modules.Spong");
        try (WirePeer player = server.client("player", "Spong")) {
            assertThat(player.sendMessage("<play></play>").readMessage())
                    .isEqualTo("<table>1</table><left>player</left><right></right>");
        }
    }
}
