package org.simsa.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpClient;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.simsa.harness.WirePeer;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;

class WebTest extends ServerTest {
    private Browser browser(String origin) {
        return server.closing(
                new Browser(HttpClient.newHttpClient(), "ws://127.0.0.1:" + server.port("http") + "/simsa", origin));
    }

    private String http(String request) throws IOException {
        Socket socket = server.open("http").send(request).socket();
        socket.shutdownOutput();
        return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }

    @Test
    void aWebSocketCarriesTheClientProtocolOneFramePerMessage() throws InterruptedException {
        WirePeer alien = server.alien("A", "");
        Browser browser = browser("http://localhost:3000").send("<connect><name>web</name><mid>1</mid></connect>");
        assertThat(browser.read()).startsWith("<conack><id>1</id>");
        browser.socket.sendText("<_msg>frag", false).join();
        browser.send("mented é</_msg>");
        assertThat(alien.readMessage()).isEqualTo("fragmented é");

        String large = "é".repeat(100_000);
        alien.send(packet(0, "a") + packet(0, "b".repeat(200)) + packet(1, large) + "<_PKT><TO>0</TO><_MSG>")
                .send(new byte[] {-1})
                .send("</_MSG></_PKT>");

        assertThat(browser.read()).isEqualTo("<_msg>a</_msg>\r\n");
        assertThat(browser.read()).isEqualTo("<_msg>" + "b".repeat(200) + "</_msg>\r\n");
        assertThat(browser.read()).isEqualTo("<_msg>" + large + "</_msg>\r\n");
        assertThat(browser.read())
                .as("what is not UTF-8 comes as a binary message")
                .contains("3eff3c");
        browser.socket.sendPing(UTF_8.encode("hi"));
        assertThat(browser.read()).isEqualTo("pong hi");
        alien.close();
        assertThat(List.of(browser.read(), browser.read()))
                .containsExactly("<command>QUIT</command>\r\n", "closed 1000");
    }

    @Test
    void closingAWebSocketEndsItsClientAfterItsLastMessage() throws InterruptedException {
        WirePeer alien = server.alien("A", "<EVENTS>1</EVENTS>");
        Browser browser = browser("http://127.0.0.1")
                .send("<CONNECT><NAME>web</NAME><MID>1</MID></CONNECT>")
                .send("<_MSG>last</_MSG>");
        browser.socket.sendClose(1000, "");
        assertThat(alien.read()).startsWith("<_JOIN>");
        assertThat(alien.readMessage()).isEqualTo("last");
        assertThat(alien.read()).startsWith("<_LEAVE>");
    }

    @Test
    void aWebSocketHasTheSameLimits() throws InterruptedException {
        server.set("limit.payload=100", "limit.command=256");
        server.alien("A", "");
        Browser browser = browser("http://localhost").send("<CONNECT><NAME>web</NAME><MID>1</MID></CONNECT>");
        browser.read();
        assertThat(browser.send("<_MSG>" + "x".repeat(101) + "</_MSG>").read()).contains("100 bytes (limit.payload)");
        assertThat(browser.send("x".repeat(1000)).read()).contains("larger than limit.payload");
        assertThat(browser.read()).startsWith(QUIT);
        assertThat(browser.read()).as("message too big").isEqualTo("closed 1009");
    }

    @Test
    void foreignPagesNeedToBeListed() throws InterruptedException, IOException {
        assertThatThrownBy(() -> browser("http://localhost.example.org"))
                .hasMessageContaining("WebSocketHandshakeException");
        assertThat(http("GET /simsa HTTP/1.1\r\nHost: rebound.example\r\nOrigin: http://rebound.example\r\n\r\n"))
                .startsWith("HTTP/1.1 403")
                .contains("http.origins");
        server.set("http.origins=https://Example.org/");
        assertThat(browser("https://example.org").send("<WHOIS>0</WHOIS>").read())
                .startsWith(QUIT);
    }

    @Test
    void handlersAnswerInOrderWithStrictHeaders() throws IOException {
        server.ports.addHandler(new Fixed("/a/", "folder"));
        server.ports.addHandler(new Fixed("/a/b", "exact"));
        String answers = http(
                "GET /a/b?q=1 HTTP/1.1\r\nHost: x\r\n\r\nGET /a/c HTTP/1.1\r\nHost: x\r\n\r\nHEAD /a/b HTTP/1.1\r\nHost: x\r\n\r\nGET /b HTTP/1.1\r\nHost: x\r\n\r\nPUT /a/b HTTP/1.1\r\nHost: x\r\n\r\nGET /a/fail HTTP/1.1\r\nHost: x\r\n\r\n");
        assertThat(answers)
                .containsSubsequence(
                        "200 OK",
                        "default-src 'self'",
                        "exact {q=1}",
                        "200 OK",
                        "folder {}",
                        "200 OK",
                        "404",
                        "405",
                        "500")
                .doesNotContain("exact {}");
    }

    @Test
    void badRequestsAreExplained() throws IOException {
        server.set("limit.payload=100");
        assertThat(http("<WHOIS>0</WHOIS>\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(http("GET /%zz HTTP/1.1\r\nHost: x\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(http("GET /simsa HTTP/1.1\r\nHost: x\r\n\r\n")).contains("needs a WebSocket handshake");
        assertThat(http("POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 200\r\n\r\n" + "x".repeat(200)))
                .startsWith("HTTP/1.1 413");
    }

    private record Fixed(String path, String text) implements WebHandler {
        @Override
        public WebResponse handle(WebRequest request) throws IOException {
            if (request.path().endsWith("fail")) {
                throw new IOException("as asked");
            }
            return WebResponse.text(200, text + " " + request.query());
        }
    }
}
