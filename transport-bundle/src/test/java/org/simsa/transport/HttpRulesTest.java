package org.simsa.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;

/** RFC 9112 and RFC 6455. */
class HttpRulesTest extends ServerTest {
    private static final String PAGE = "text ".repeat(100);
    private static final String UPGRADE = "GET /simsa HTTP/1.1|Host: x|Upgrade: websocket|Connection: Upgrade|"
            + "Sec-WebSocket-Version: 13|Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==||";

    @BeforeEach
    void servePage() {
        server.ports.addHandler(new WebHandler() {
            @Override
            public String path() {
                return "/page";
            }

            @Override
            public WebResponse handle(WebRequest request) {
                return new WebResponse(200, "text/plain", PAGE.getBytes(UTF_8), Map.of("Cache-Control", "no-cache"));
            }
        });
    }

    /** A pipe stands for CRLF, and each character for a byte. */
    private String http(String request) throws IOException {
        Socket socket = server.open("http")
                .send(request.replace("|", "\r\n").getBytes(ISO_8859_1))
                .socket();
        socket.shutdownOutput();
        return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }

    @ParameterizedTest
    @CsvSource({
        "200, GET http://x/page HTTP/1.1|Host: x||",
        "200, GET /page HTTP/1.0||",
        "200, GET /page HTTP/1.1||",
        "400, GET /page HTTP/1.1|Host: a b||",
        "400, GET /page HTTP/1.1|Host: x|Host: y||",
        "400, GET /page HTTP/1.1|Host : x||",
        "400, GET  HTTP/1.1|Host: x||",
        "505, GET /page HTTP/2.0|Host: x||",
        "400, POST /page HTTP/1.1|Host: x|Content-Length: 5|Transfer-Encoding: chunked||0||",
        "400, POST /page HTTP/1.1|Host: x|Transfer-Encoding: gzip||",
        "501, 'POST /page HTTP/1.1|Host: x|Transfer-Encoding: gzip, chunked||0||'"
    })
    void aRequestGetsItsStatus(int status, String request) throws IOException {
        assertThat(http(request)).startsWith("HTTP/1.1 " + status).containsPattern("Date: .* GMT");
    }

    @Test
    void aRequestTypedIntoNetcatIsAnswered() throws IOException {
        assertThat(http("GET /page HTTP/1.1\n\n")).endsWith(PAGE);
    }

    @Test
    void aChunkedBodyNeedsCrlf() throws IOException {
        for (String body : List.of("1\nx|0||", "1;a\nx|0||", "1|x\n0||")) {
            assertThat(http("GET /page HTTP/1.1|Host: x|Transfer-Encoding: chunked||" + body))
                    .startsWith("HTTP/1.1 400");
        }
    }

    @Test
    void anyPageMayAskWhetherTheWebSocketIsThere() throws IOException {
        assertThat(http("HEAD /simsa HTTP/1.1|Host: x|Origin: https://example.org||"))
                .startsWith("HTTP/1.1 204")
                .contains("Access-Control-Allow-Origin: *");
    }

    @Test
    void whatFollowsARequestDoesNotCostItItsAnswer() throws IOException {
        assertThat(http("GET /page HTTP/1.1|Host: x|Connection: close||\0")).endsWith(PAGE);
        assertThat(http("GET /page HTTP/1.1|Host: x||\0")).containsSubsequence(PAGE, "HTTP/1.1 400");
        assertThat(http("GET /page HTTP/1.1|Host: x||GET /" + "x".repeat(9000) + " HTTP/1.1||"))
                .containsSubsequence(PAGE, "HTTP/1.1 414");
    }

    @Test
    void aFileIsCompressedAndNotSentTwice() throws IOException {
        String[] answer =
                http("GET /page HTTP/1.1|Host: x|Accept-Encoding: br, gzip||").split("\r\n\r\n", 2);
        assertThat(answer[0]).contains("Content-Encoding: gzip", "Vary: Accept-Encoding");
        assertThat(new GZIPInputStream(new ByteArrayInputStream(answer[1].getBytes(ISO_8859_1))))
                .hasContent(PAGE);
        String tag = answer[0].replaceFirst("(?s).*ETag: (\\S+).*", "$1");

        assertThat(http("GET /page HTTP/1.1|Host: x|If-None-Match: " + tag + "||"))
                .startsWith("HTTP/1.1 304")
                .endsWith("\r\n\r\n");
        assertThat(http("GET /page HTTP/1.1|Host: x|If-None-Match: \"old\"|Accept-Encoding: gzip;q=0||"))
                .endsWith(PAGE);
    }

    @ParameterizedTest
    @CsvSource({
        "400, GET, POST",
        "400, dGhlIHNhbXBsZSBub25jZQ==, x",
        "426, 13, 8",
        "400, 1.1, 1.0",
        "400, Connection: Upgrade, Connection: close"
    })
    void aWrongHandshakeIsRefused(int status, String right, String wrong) throws IOException {
        assertThat(http(UPGRADE.replace(right, wrong))).startsWith("HTTP/1.1 " + status);
    }

    /** The frames are masked with zeros. */
    @ParameterizedTest
    @CsvSource({
        "88820000000003e9, 880203e9",
        "818100000000ff, 880203ef",
        "018100000000c3808000000000, 880203ef",
        "88820000000003ed, 880203ea",
        "810161, 880203ea"
    })
    void aWebSocketClosesWithTheRightCode(String sent, String last) throws IOException {
        String answer = http(UPGRADE + new String(HexFormat.of().parseHex(sent), ISO_8859_1));
        assertThat(answer).contains("s3pPLMBiTxaQ9kYGzzhZRbK+xOo=");
        assertThat(HexFormat.of().formatHex(answer.getBytes(ISO_8859_1))).endsWith(last);
    }
}
