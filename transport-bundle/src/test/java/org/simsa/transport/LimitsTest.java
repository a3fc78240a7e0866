package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.harness.WirePeer;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.MemoryHolder;
import org.simsa.transport.connection.Network;

class LimitsTest extends ServerTest {
    @Test
    void connectionsBeyondTheLimitAreToldWhy() {
        server.set("limit.connections=2");
        WirePeer alien = server.alien("A", "");
        WirePeer first = server.client("first", alien.id());
        assertThat(server.open("client").readToEnd())
                .containsExactly(error(DisconnectReason.TOO_MANY_CONNECTIONS), QUIT);
        assertThat(server.open("http").read()).isEqualTo("HTTP/1.1 503 Service Unavailable");
        first.send(QUIT).expectQuit();
        first.close();
        await().untilAsserted(() ->
                assertThat(server.ask("client", "<WHOIS>0</WHOIS>")).containsExactly(QUIT));
    }

    @Test
    void loopbackIsExemptFromTheLimitPerAddress() {
        server.set("limit.connections-per-address=1");
        assertThat(server.client("second connection", server.alien("A", "").id())
                        .id())
                .isOne();
    }

    @Test
    void anotherAddressIsNot() throws UnknownHostException {
        // Only the counting is tried: no packet goes to this documentation address.
        MemoryHolder remote = new Resident(InetAddress.getByName("2001:db8::1"));
        MemoryHolder neighbour = new Resident(InetAddress.getByName("2001:db8::2"));
        Settings one = new Settings(Map.of("limit.connections-per-address", "1"));
        List<Optional<DisconnectReason>> refusals = server.thread
                .call(() -> {
                    Network network = new Network(server.broker.router(), server.thread, server.thread.allocator, one);
                    Optional<DisconnectReason> first = network.admit(remote);
                    Optional<DisconnectReason> second = network.admit(neighbour);
                    network.forget(remote);
                    network.forget(neighbour);
                    return List.of(first, second, network.admit(neighbour));
                })
                .join();
        assertThat(refusals)
                .containsExactly(
                        Optional.empty(), Optional.of(DisconnectReason.TOO_MANY_FROM_ADDRESS), Optional.empty());
    }

    @Test
    void modulesBeyondTheLimitAreToldWhy() {
        server.set("limit.modules=1");
        server.alien("A", "");
        assertThat(server.ask("module", "<CONNECT><NAME>B</NAME><MTYPE>T</MTYPE></CONNECT>")
                        .get(0))
                .contains("limit.modules");
    }

    @Test
    void aLongListIsRefused() {
        server.set("limit.ids=2");
        assertThat(server.ask("client", "<WHOIS>1,2,3</WHOIS>").get(0)).contains("2 entries (limit.ids)");
    }

    @Test
    void aStrangerMustConnectInTimeButAClientMayIdleUnlessThatIsLimited() {
        WirePeer client = server.client("c", server.alien("A", "").id());
        server.set("limit.connect-time=100ms");
        assertThat(server.ask("client", "<CONN")).containsExactly(error(DisconnectReason.CONNECT_TIMEOUT), QUIT);
        assertThat(client.send("<WHOIS>1</WHOIS>").read()).startsWith("<WHO>");
        server.set("limit.idle-time=100ms");
        assertThat(client.readToEnd()).containsExactly(error(DisconnectReason.IDLE_TIMEOUT), QUIT);
    }

    @Test
    void guessingKeysIsCutShort() {
        server.set("limit.wrong-keys=2");
        WirePeer victim = server.client("victim", server.alien("A", "").id());
        server.ask("client", "<DISCONNECT><ID>1</ID><KEY>0</KEY></DISCONNECT>");
        server.ask("client", "<CONNECT><NAME>victim</NAME><MID>1</MID><KEY>0</KEY></CONNECT>");
        assertThat(server.ask("client", "<DISCONNECT><ID>1</ID><KEY>" + victim.key() + "</KEY></DISCONNECT>"))
                .containsExactly(error(DisconnectReason.TOO_MANY_GUESSES), QUIT);
        assertThat(server.client("classmate without a key", 1).id()).isEqualTo(2);
    }

    @Test
    void aRateLimitSlowsAClientAndDropsNothing() {
        int echo = server.host("Echo", Client::send);
        server.set("limit.message-rate=50");
        long began = System.nanoTime();
        WirePeer client = server.client("c", echo).send("<_MSG>m</_MSG>".repeat(100));
        assertThat(Stream.generate(client::readMessage).limit(100)).containsOnly("m");
        assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThan(Duration.ofMillis(900));
    }

    @Test
    void aModuleNeedsTheSecretWhenOneIsSet() {
        server.set("module.secret=s3cret");
        for (String guess : List.of("", "<SECRET>s3cre</SECRET>")) {
            assertThat(server.ask("module", "<CONNECT><NAME>A</NAME><MTYPE>T</MTYPE>" + guess + "</CONNECT>"))
                    .containsExactly(error(DisconnectReason.WRONG_SECRET), QUIT);
        }
        assertThat(server.alien("A", "<SECRET>s3cret</SECRET>").id()).isOne();
    }

    @Test
    void bindingBeyondLoopbackGeneratesALastingSecretUnlessOpen() throws Exception {
        Path file = home.resolve("etc/module-secret");
        assertThat(file).doesNotExist();
        restartWith("bind=0.0.0.0");
        String secret = Files.readString(file).strip();
        if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                    .isEqualTo("rw-------");
        }
        restartWith("bind=0.0.0.0");
        assertThat(server.ask("module", "<CONNECT><NAME>A</NAME><MTYPE>T</MTYPE></CONNECT>"))
                .contains(error(DisconnectReason.WRONG_SECRET));
        assertThat(server.alien("A", "<SECRET>" + secret + "</SECRET>").id()).isOne();
        server.set("module.open=true");
        assertThat(server.alien("Legacy", "").id()).isEqualTo(2);
    }

    private record Resident(InetAddress address) implements MemoryHolder {
        @Override
        public String listener() {
            return "client";
        }

        @Override
        public void tick(long now) {}

        @Override
        public long heldBytes() {
            return 0;
        }

        @Override
        public void evict() {}

        @Override
        public void close(DisconnectReason reason) {}
    }
}
