package org.simsa.modules.symple.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCertificate;

/** A real Redis with a plain port and a TLS port, and users that may only read sessions. */
@Tag("external")
class RedisTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final String KEY = "symple:session:t";

    private static Process server;
    private static SSLContext usualTrust;
    private static TestCertificate certificate;
    private static int plainPort;
    private static int tlsPort;

    private final Redis redis = new Redis();

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        usualTrust = SSLContext.getDefault();
        certificate = TestCertificate.make(folder.resolve("store"), "EC");
        certificate.install(folder);
        try (ServerSocket one = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            plainPort = one.getLocalPort();
            tlsPort = other.getLocalPort();
        }
        Files.writeString(folder.resolve("redis.conf"), """
                bind 127.0.0.1
                port %d
                tls-port %d
                tls-cert-file etc/certificate.pem
                tls-key-file etc/key.pem
                tls-auth-clients no
                user default on >sesame ~* +@all
                user app:reader on >pässword ~symple:session:* +get +select
                user open on nopass ~symple:session:* +get
                user blind on nopass +get
                """.formatted(plainPort, tlsPort));
        server = new ProcessBuilder("redis-server", "redis.conf")
                .directory(folder.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        ProcessBuilder set = new ProcessBuilder("redis-cli", "-p", "" + plainPort, "-n", "2", "SET", KEY, "ann");
        set.environment().put("REDISCLI_AUTH", "sesame");
        await().atMost(PATIENCE)
                .ignoreExceptions()
                .until(() -> Simsa.run(set, "").outOrFail().startsWith("OK"));
    }

    @AfterAll
    static void stop() throws InterruptedException {
        server.destroyForcibly().waitFor();
    }

    @AfterEach
    void hangUp() {
        redis.close();
        SSLContext.setDefault(usualTrust);
    }

    /** The value, or why there is none. A busy machine may take longer over a handshake than a look-up allows. */
    private String lookUp(String url, String password) {
        return await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .until(
                        () -> redis.get(url, password, KEY)
                                .thenApply(value -> value.orElse("nothing"))
                                .exceptionally(Throwable::toString)
                                .join(),
                        outcome -> !outcome.contains("Timeout"));
    }

    @Test
    void aUserLogsInWithItsOwnPasswordOrNone() {
        String host = "@127.0.0.1:" + plainPort;
        assertThat(lookUp("redis://app%3Areader" + host + "/2", "pässword")).isEqualTo("ann");
        assertThat(lookUp("redis://open" + host, "")).isEqualTo("nothing");
        assertThat(lookUp("redis://app%3Areader" + host, "sesame")).contains("AUTH", "WRONGPASS");
        assertThat(lookUp("redis://blind" + host, "")).contains("NOPERM").doesNotContain(KEY);
        assertThat(lookUp("redis://default:sesame" + host, ""))
                .contains("must be")
                .doesNotContain("sesame");
    }

    @Test
    void tlsNeedsATrustedCertificate() {
        assertThat(lookUp("rediss://127.0.0.1:" + tlsPort + "/2", "sesame")).contains("SSLHandshakeException");
        SSLContext.setDefault(certificate.trust());
        assertThat(lookUp("rediss://127.0.0.1:" + tlsPort + "/2", "sesame")).isEqualTo("ann");
        assertThat(lookUp("rediss://app%3Areader@127.0.0.1:" + tlsPort + "/2", "pässword"))
                .isEqualTo("ann");
    }

    @Test
    void aHostMayHaveAnUnderscore() {
        assertThat(Redis.checkedUrl("redis://app@redis_cache:6380/2")).contains("redis_cache");
    }
}
