package org.simsa.resolver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One local server is every repository, the mirror of Central and the proxy. Each jar holds its repository's name. */
class MavenResolverTest {
    private static final String WRONG_CHECKSUM = "0".repeat(40);

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private final List<String> progress = new CopyOnWriteArrayList<>();
    private HttpServer server;

    @TempDir
    Path home;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        server.createContext("/", this::answer);
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        requests.add(exchange.getRequestURI().toString());
        String path = exchange.getRequestURI().getPath();
        String repository = path.split("/", -1)[1];
        String login = "Basic " + Base64.getEncoder().encodeToString("ann:word".getBytes(UTF_8));
        if (repository.equals("private")
                && !login.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
            exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"private\"");
            exchange.sendResponseHeaders(401, -1);
        } else if (path.endsWith(".jar") || (repository.equals("damaged") && path.endsWith(".sha1"))) {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write((path.endsWith(".jar") ? repository : WRONG_CHECKSUM).getBytes(UTF_8));
        } else {
            exchange.sendResponseHeaders(404, -1);
        }
        exchange.close();
    }

    private String url(String repository) {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/" + repository;
    }

    private String proxy(boolean active) {
        return "<proxies><proxy><active>%s</active><host>127.0.0.1</host><port>%d</port></proxy></proxies>"
                .formatted(active, server.getAddress().getPort());
    }

    private static String profile(String id, String url, String policies) {
        return """
                <profile><id>%s</id><activation><activeByDefault>true</activeByDefault></activation>
                <repositories><repository><id>%1$s</id><url>%s</url>%s</repository></repositories></profile>""".formatted(id, url, policies);
    }

    private Path resolve(String version, String profiles, String more) throws IOException {
        Files.writeString(Files.createDirectories(home.resolve(".m2")).resolve("settings.xml"), """
                <settings><mirrors><mirror><id>mirror</id><mirrorOf>central</mirrorOf><url>%s</url></mirror></mirrors>
                <profiles>%s</profiles>%s</settings>""".formatted(
                        url("central"), profiles, more));
        return Path.of(new MavenResolver(home, home.resolve("spare"), progress::add)
                .apply(List.of("test.school:words:" + version))
                .get(0));
    }

    @Test
    void offlineUsesTheLocalRepositoryAlone() throws IOException {
        Path jar = resolve("1", "", "");
        requests.clear();
        assertThat(resolve("1", "", "<offline>true</offline>")).isEqualTo(jar).hasContent("central");
        assertThatThrownBy(() -> resolve("2", "", "<offline>true</offline>")).hasMessageContaining("offline");
        assertThat(requests).isEmpty();
    }

    @Test
    void onlyAnActiveProxyIsUsed() throws IOException {
        resolve("1", "", proxy(false));
        assertThat(requests).allMatch(target -> target.startsWith("/"));
        requests.clear();
        resolve("2", "", proxy(true));
        assertThat(requests).isNotEmpty().allMatch(target -> target.startsWith("http://"));
    }

    @Test
    void theLastActiveProfileIsAskedFirstAndCentralLast() throws IOException {
        String idle = profile("idle", url("idle"), "").replace("true", "false");
        assertThat(resolve("1", profile("one", url("one"), "") + profile("two", url("two"), "") + idle, ""))
                .hasContent("two");
        assertThat(requests.stream().map(target -> target.split("/", -1)[1]).distinct())
                .containsExactly("two", "one", "central");
    }

    @Test
    void aRepositoryHasSnapshotsUnlessItSaysOtherwise() throws IOException {
        assertThat(resolve("1-SNAPSHOT", profile("one", url("one"), ""), "")).hasContent("one");
        String none = profile("one", url("one"), "<snapshots><enabled>false</enabled></snapshots>");
        assertThatThrownBy(() -> resolve("2-SNAPSHOT", none, "")).hasMessageContaining("words:jar:2-SNAPSHOT");
    }

    @Test
    void aWrongChecksumIsReportedOrRefusedAsTheRepositorySays() throws IOException {
        assertThat(resolve("1", profile("lax", url("damaged"), ""), "")).hasContent("damaged");
        assertThat(progress).anyMatch(line -> line.contains("words-1.jar") && line.contains(WRONG_CHECKSUM));
        String strict = profile("strict", url("damaged"), "<releases><checksumPolicy>fail</checksumPolicy></releases>");
        assertThat(resolve("2", strict, "")).hasContent("central");
    }

    @Test
    void aServersPasswordGoesToTheRepositoryWithItsId() throws IOException {
        String login =
                "<servers><server><id>own</id><username>ann</username><password>word</password></server></servers>";
        assertThat(resolve("1", profile("own", url("private"), ""), login)).hasContent("private");
    }

    @Test
    void plainHttpOnAnotherMachineIsNotAsked() throws IOException {
        assertThatThrownBy(() -> resolve("1", profile("plain", "http://repository.invalid/plain", ""), proxy(true)))
                .hasMessageContaining("Blocked mirror");
        assertThat(requests).noneMatch(target -> target.contains(".invalid"));
    }
}
