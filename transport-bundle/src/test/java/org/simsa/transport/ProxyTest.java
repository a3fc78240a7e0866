package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.Socket;
import java.net.http.HttpClient;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.TestCertificate;
import org.simsa.harness.WirePeer;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.ClientStatus;

class ProxyTest extends ServerTest {
    private static final String CONNECT = "<CONNECT><NAME>ann</NAME><MID>1</MID></CONNECT>";

    private void hostAddressTeller() {
        server.host("Teller", (from, message) -> from.send(from.address()));
    }

    private Browser through(String visitor) {
        return server.closing(new Browser(
                HttpClient.newHttpClient().newWebSocketBuilder().header("X-Forwarded-For", visitor),
                "ws://127.0.0.1:" + server.port("http") + "/simsa"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "localhost; 192.0.2.1; 192.0.2.1",
                "127.0.0.0/8, 10.0.0.0/8; 203.0.113.9, 192.0.2.1:77, 10.1.1.1; 192.0.2.1",
                "127.0.0.1; [2001:db8::1]:77; 2001:db8:0:0:0:0:0:1",
                "127.0.0.1; unknown; 127.0.0.1",
                "10.0.0.0/8, fd00::/8; 192.0.2.1; 127.0.0.1"
            })
    void onlyWhatTrustedProxiesWroteIsBelieved(String proxies, String header, String address) throws Exception {
        server.set("http.proxies=" + proxies);
        hostAddressTeller();
        Browser browser = through(header).send(CONNECT + "<_MSG></_MSG>");
        browser.read();
        assertThat(browser.read()).startsWith("<_MSG>" + address + "<");
    }

    @Test
    void theRealIpThatAProxyAppendedCountsAndNotTheVisitorsOwn() throws Exception {
        server.set("http.proxies=localhost");
        hostAddressTeller();
        Browser browser = server.closing(new Browser(
                HttpClient.newHttpClient()
                        .newWebSocketBuilder()
                        .header("X-Real-IP", "203.0.113.9")
                        .header("X-Real-IP", "192.0.2.1"),
                "ws://127.0.0.1:" + server.port("http") + "/simsa"));
        browser.send(CONNECT + "<_MSG></_MSG>").read();
        assertThat(browser.read()).startsWith("<_MSG>192.0.2.1<");
    }

    @Test
    void limitsCountEachVisitorAlone() throws Exception {
        server.set("http.proxies=localhost", "limit.wrong-keys=1");
        String guess = "<DISCONNECT><ID>1</ID><KEY>1</KEY></DISCONNECT>";
        through("192.0.2.1").send(guess).read();
        assertThat(through("192.0.2.1").send(guess).read()).contains("limit.wrong-keys");
        assertThat(through("192.0.2.2").send(guess).read()).startsWith("<ERROR><ID>");

        server.set("limit.connections-per-address=1");
        through("192.0.2.3");
        assertThatThrownBy(() -> through("192.0.2.3")).hasMessageContaining("WebSocketHandshakeException");
        through("192.0.2.4");
    }

    @Test
    void theProxyProtocolGivesTheAddress() {
        String text = "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n";
        hostAddressTeller();
        assertThat(server.ask("client", text).get(0)).contains("proxy.listeners");
        server.set("http.proxies=localhost", "proxy.listeners=client");
        byte[] binary = HexFormat.of().parseHex("0d0a0d0a000d0a515549540a2111000cc0000207c000020200010002");

        assertThat(server.open("client")
                        .send(text)
                        .connect("a", 1)
                        .sendMessage("")
                        .readMessage())
                .isEqualTo("192.0.2.1");
        assertThat(server.open("client")
                        .send(binary)
                        .connect("b", 1)
                        .sendMessage("")
                        .readMessage())
                .isEqualTo("192.0.2.7");
        assertThat(server.client("direct", 1).sendMessage("").readMessage()).isEqualTo("127.0.0.1");
        server.ask("client", "PROXY TCP4 nonsense\r\n" + CONNECT);
        assertThat(server.disconnects(DisconnectReason.BAD_PROXY_HEADER)).isOne();
    }

    @Test
    void theProxyProtocolComesBeforeTls() throws Exception {
        TestCertificate certificate = TestCertificate.make(home.resolve("store"), "EC");
        certificate.install(home);
        restartWith("http.proxies=localhost", "proxy.listeners=client", "tls.listeners=client");
        WirePeer module = server.alien("A", "");
        Socket plain = server.open("client")
                .send("PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n")
                .socket();

        new WirePeer(certificate.trust().getSocketFactory().createSocket(plain, "localhost", 0, true))
                .connect("a", module.id());

        assertThat(server.broker.administration().clients())
                .singleElement()
                .extracting(ClientStatus::address)
                .isEqualTo("192.0.2.1");
    }

    private boolean admits(String origin, String headers) {
        return server.open("http")
                .send("GET /simsa HTTP/1.1\r\nOrigin: " + origin + "\r\nUpgrade: websocket\r\n" + headers + "\r\n")
                .read()
                .startsWith("HTTP/1.1 400");
    }

    @ParameterizedTest
    @CsvSource({
        "class.test, https://class.test, https://class.test.example",
        "https://Class.test:443/chat/, https://class.test, http://class.test",
        "https://*.class.test, https://a.b.class.test, https://evilclass.test",
        "file://, null, http://null",
        "192.168.1.5:8000, http://192.168.1.5:8000, http://192.168.1.5"
    })
    void originsAreNormalised(String setting, String admitted, String refused) {
        assertThat(admits(admitted, "Host: x\r\n")).isFalse();
        assertThat(server.ports.problems()).singleElement().asString().contains("add " + admitted + " to http.origins");
        server.set("http.origins=" + setting);
        assertThat(server.ports.problems()).isEmpty();
        assertThat(admits(admitted, "Host: x\r\n")).isTrue();
        assertThat(admits(refused, "Host: x\r\n")).isFalse();
    }

    @Test
    void theServersOwnPageIsAdmittedBehindAProxyAndOnAnyLoopbackAddress() {
        assertThat(admits("http://class.test:8080", "Host: class.test\r\nX-Real-IP: 192.0.2.1\r\n"))
                .isTrue();
        assertThat(admits("http://other.test", "Host: class.test\r\nX-Real-IP: 192.0.2.1\r\n"))
                .isFalse();
        assertThat(admits("http://class.test", "Host: class.test\r\n")).isFalse();
        assertThat(admits("http://127.0.1.1:12380", "Host: 127.0.1.1:12380\r\n"))
                .isTrue();
    }
}
