package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCertificate;
import org.simsa.harness.WirePeer;
import org.simsa.spi.DisconnectReason;

class TlsTest extends ServerTest {
    private static TestCertificate first;
    private static TestCertificate second;

    @BeforeAll
    static void makeCertificates(@TempDir Path folder) {
        first = TestCertificate.make(folder.resolve("first"), "EC");
        second = TestCertificate.make(folder.resolve("second"), "RSA");
    }

    private WirePeer secure(String listener, TestCertificate trusted) throws IOException {
        SSLSocket socket = (SSLSocket)
                server.closing(trusted.trust().getSocketFactory().createSocket("localhost", server.port(listener)));
        socket.startHandshake();
        return new WirePeer(socket);
    }

    @Test
    void everyListenerCanSpeakTls() throws Exception {
        first.install(home);
        restartWith("tls.listeners=client, module, http");
        WirePeer alien = secure("module", first).register("A", "T", "");
        WirePeer client = secure("client", first).connect("c", 1);
        Browser browser = server.closing(new Browser(
                HttpClient.newBuilder().sslContext(first.trust()).build(),
                "wss://localhost:" + server.port("http") + "/simsa",
                "https://localhost"));
        assertThat(browser.send("<CONNECT><NAME>web</NAME><MID>1</MID></CONNECT>")
                        .read())
                .startsWith("<CONACK>");
        String large = "x".repeat(500_000);
        client.sendMessage(large);
        alien.send(packet(0, alien.readMessage())).send(QUIT);
        assertThat(client.readToEnd()).containsExactly("<_MSG>" + large + "</_MSG>", QUIT);
        assertThat(browser.read()).contains(large);

        server.open("client").send("<WHOIS>0</WHOIS>");
        await().until(() -> server.disconnects(DisconnectReason.TLS_ERROR) == 1);
    }

    @Test
    void aRefusalIsReadableOverTls() throws Exception {
        first.install(home);
        restartWith("tls.listeners=client", "limit.connections=1");
        server.alien("A", "");
        assertThat(secure("client", first).readToEnd())
                .containsExactly(error(DisconnectReason.TOO_MANY_CONNECTIONS), QUIT);
    }

    @Test
    void newFilesAreUsedForNewConnectionsOnly() throws Exception {
        first.install(home);
        restartWith("tls.listeners=client");
        server.alien("A", "");
        WirePeer before = secure("client", first).connect("c", 1);
        second.install(home);
        await().ignoreExceptions()
                .until(() ->
                        secure("client", second).send("<WHOIS>1</WHOIS>").read().startsWith("<WHO>"));
        assertThat(before.send("<WHOIS>1</WHOIS>").read()).startsWith("<WHO>");
    }

    @Test
    void badFilesAreNamed() throws Exception {
        assertThat(problemAtStart()).contains("certificate.pem (tls.certificate)");
        first.install(home);
        Files.writeString(home.resolve("etc/key.pem"), "-----BEGIN RSA PRIVATE KEY-----");
        assertThat(problemAtStart()).contains("PKCS #8");
        Files.writeString(
                home.resolve("etc/key.pem"),
                TestCertificate.make(home.resolve("other"), "EC").keyPem());
        assertThat(problemAtStart()).contains("is not the key of the certificate");
    }

    private String problemAtStart() throws Exception {
        restartWith("tls.listeners=client");
        return server.ports
                .ready()
                .handle((ready, failure) -> String.valueOf(failure))
                .toCompletableFuture()
                .join();
    }

    @Test
    void aKeyThatChangesWithoutItsSizeOrTimeIsTakenAndItsFailureShown() throws Exception {
        first.install(home);
        restartWith("tls.listeners=client");
        second.install(home);
        Path key = Files.writeString(
                home.resolve("etc/key.pem"), "x".repeat(second.keyPem().length()));
        FileTime written = Files.getLastModifiedTime(key);
        await().until(() -> server.ports.problems().toString().contains("Keeping the old TLS certificate"));

        Files.setLastModifiedTime(Files.writeString(key, second.keyPem()), written);

        await().until(() -> server.ports.problems().isEmpty());
        secure("client", second).send("<WHOIS>0</WHOIS>").expectQuit();
    }

    @Tag("external")
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "rsa:2048; rsa -traditional",
                "rsa:2048; rsa -outform DER",
                "ec -pkeyopt ec_paramgen_curve:P-256; ec",
                "ec -pkeyopt ec_paramgen_curve:P-384; pkcs8 -topk8 -passout pass:hush",
                "ed25519; pkey",
                "rsa:2048; pkcs12 -export -inkey new.pem -passout pass:hush"
            })
    void keysAreTakenAsOpenSslWritesThem(String algorithm, String conversion) throws Exception {
        Files.createDirectories(home.resolve("etc"));
        openssl("req -x509 -days 3 -nodes -subj /CN=localhost -keyout new.pem -out etc/certificate.pem -newkey "
                + algorithm);
        openssl(conversion + (conversion.startsWith("pkcs12") ? " -in etc/certificate.pem" : " -in new.pem")
                + " -out etc/key.pem");
        restartWith("tls.listeners=client", "tls.password=hush");

        assertThat(openssl("s_client -quiet -connect 127.0.0.1:" + server.port("client")))
                .contains(QUIT);
        assertThat(server.ports.problems()).singleElement().asString().contains("expires at");
    }

    private String openssl(String words) {
        return Simsa.run(
                        new ProcessBuilder(("openssl " + words).split(" ")).directory(home.toFile()),
                        "<WHOIS>0</WHOIS>")
                .outOrFail();
    }

    @Test
    void aKeyStoreServesAsBothFiles() throws Exception {
        TestCertificate stored = TestCertificate.make(home.resolve("store.p12"), "EC");
        restartWith("tls.listeners=client", "tls.certificate=store.p12");
        assertThat(server.ports.ready())
                .failsWithin(Duration.ZERO)
                .withThrowableThat()
                .withMessageContaining("tls.password");
        restartWith("tls.listeners=client", "tls.certificate=store.p12", "tls.password=changeit");
        secure("client", stored).send("<WHOIS>0</WHOIS>").expectQuit();
    }
}
