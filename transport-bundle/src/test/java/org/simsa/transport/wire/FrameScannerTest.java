package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameScannerTest {
    static Stream<Arguments> accepted() {
        return Stream.of(
                Arguments.of("<WHOIS> 1 , 2 </WHOIS>", "WHOIS 1 , 2"),
                Arguments.of("<whereis>ALL</WhereIs>", "WHEREIS ALL"),
                Arguments.of(
                        "<CONNECT>\r\n<MID> 1 </mid>\0 <Name>Kyle</NAME>\n</CONNECT>", "CONNECT {MID=1, NAME=Kyle}"),
                Arguments.of("\u00ef\u00bb\u00bf \r\n\0<COMMAND>QUIT</COMMAND>\r\n", "COMMAND QUIT"),
                Arguments.of("\u00e2\u0080\u009c<_msg>Hello</_msg>\u00e2\u0080\u009d\r\n", "message Hello"),
                Arguments.of("\"<_msg>Hello</_msg>\"", "message Hello"),
                Arguments.of(
                        "\u00ff\u00fb\u001f\u00ff\u00fe\u0001\u00ff\u00fa\u0018<x>\u00ff\u00f0<WHOIS>0</WHOIS>",
                        "WHOIS 0"),
                Arguments.of("x\b<whoos>\b\b\bis>12\u007f</whois>", "WHOIS 1"),
                Arguments.of("<whois>\b\b\b\bereis>a\u00c3\u00a9\b</whereis>", "WHEREIS a"),
                Arguments.of("<_MSG> \u00ff\b&amp;<a>_<_msgs>\r\n</_MSG>", "message  \u00ff\b&amp;<a>_<_msgs>\r\n"),
                Arguments.of("<_MSG></_MSG>", "message "),
                Arguments.of("<_MSG>" + "x".repeat(40) + "</_MSG>", "message " + "x".repeat(40)),
                Arguments.of("<_PKT><TO>3</TO><_MSG>hi</_MSG></_PKT>", "packet [3] hi"),
                Arguments.of("<_pkt>\n<_msg>hi</_msg>\n<to> 3 , 1 </to>\n</_pkt>", "packet [3, 1] hi"),
                Arguments.of("<_PKT><TO>! 7</TO><_MSG>hi</_MSG></_PKT>", "packet all but [7] hi"),
                Arguments.of(
                        "<_PKT><FROM>2</FROM><TO>0</TO><_MSG></_PKT ></_MSG></_PKT>", "packet all but [0] </_PKT >"),
                Arguments.of("<_PKT><TO>99999999999</TO><_MSG>hi</_MSG></_PKT>", "packet [-1] hi"));
    }

    @ParameterizedTest
    @MethodSource("accepted")
    void readsAFrameCutAtAnyByte(String input, String expected) {
        // Twice, because the first frame of a connection never takes the short cut.
        assertAtEveryCut(input + input, List.of(expected, expected));
    }

    static Stream<Arguments> refused() {
        return Stream.of(
                Arguments.of("hello there\r\n", "but found 'hello there'"),
                Arguments.of("<BOGUS>1</BOGUS>", "but found '<BOGUS>1'"),
                Arguments.of("<_MSG>a<_pKt>b</_MSG>", "server's own tags"),
                Arguments.of("<_MSG>a</_LEAVE></_MSG>", "server's own tags"),
                Arguments.of("<_PKT><TO>1</TO><_MSG><_KICK></_MSG>\n</_PKT>", "server's own tags"),
                Arguments.of("<_MSG>" + "x".repeat(41) + "</_MSG>", "40 bytes (limit.payload)"),
                Arguments.of("<WHOIS>" + "1".repeat(200) + "</WHOIS>", "(limit.command)"),
                Arguments.of("<_PKT><TO>1,2,3,4,5</TO><_MSG></_MSG></_PKT>", "4 ids (limit.ids)"),
                Arguments.of("<_PKT><TO>!1,2</TO><_MSG></_MSG></_PKT>", "TO must be"),
                Arguments.of("<_PKT><_MSG></_MSG></_PKT>", "needs TO"),
                Arguments.of("<_PKT><TO>1</TO></_PKT>", "needs _MSG"),
                Arguments.of("<CONNECT><NAME>a</NAME>", "CONNECT was not closed"),
                Arguments.of("<CONNECT><NAME>a</CONNECT>", "NAME in CONNECT has no closing tag"),
                Arguments.of("<CONNECT><MID>1</MID><MID>2</MID></CONNECT>", "MID twice"),
                Arguments.of("<CONNECT><NAME>Jos\u00e9</NAME></CONNECT>", "not UTF-8"),
                Arguments.of("GET /index.html HTTP/1.1\r\n", "HTTP this port speaks SIMSA"));
    }

    @ParameterizedTest
    @MethodSource("refused")
    void explainsOnceAndFindsTheNextFrame(String input, String explanation) {
        String stream = "<_MSG>before</_MSG>" + input + "<_MSG>after</_MSG>";
        List<String> events = ScanRecorder.whole(stream);
        assertThat(events).hasSize(3).startsWith("message before").endsWith("message after");
        assertThat(events.get(1)).contains(explanation);
        assertAtEveryCut(stream, events);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM"})
    void namesUtf16(String charset) {
        String input = new String("<WHOIS>0</WHOIS>".getBytes(Charset.forName(charset)), ISO_8859_1);
        assertAtEveryCut(input, List.of("WHOLE_STREAM the input is UTF-16; send UTF-8"));
    }

    @Test
    void answersInLowerCaseOnlyIfTheFirstTagWasAllLowerCase() {
        Map.of("<whois>0</WHOIS><WHOIS>", true, "<Whois>0</whois><whois>", false)
                .forEach((input, lowerCase) -> {
                    ScanRecorder heard = new ScanRecorder();
                    heard.feed(input);
                    assertThat(heard.scanner.speaksLowerCase()).isEqualTo(lowerCase);
                });
    }

    @Test
    void aPauseReportsStrayTextButNotATagBeingTyped() {
        ScanRecorder heard = new ScanRecorder();
        heard.feed("<conn");
        heard.scanner.reportStrayText();
        assertThat(heard.events).isEmpty();
        heard.feed("x");
        heard.scanner.reportStrayText();
        assertThat(heard.events).singleElement().asString().contains("'<connx'");
    }

    @Test
    void anEndlessPayloadHoldsNoMemory() {
        ScanRecorder heard = new ScanRecorder();
        heard.feed("<_MSG>");
        for (int i = 0; i < 1000; i++) {
            heard.feed("x".repeat(10_000));
        }
        assertThat(heard.scanner.heldBytes()).isLessThan(200);
        assertThat(heard.events).hasSize(1);
    }

    @Test
    void aRefusedPayloadIsNotHeldWhileItsPacketGoesOn() {
        ScanRecorder heard = new ScanRecorder();
        heard.feed("<_PKT><_MSG>" + "x".repeat(3000) + "</_MSG>");
        assertThat(heard.scanner.heldBytes()).isLessThan(200);
    }

    private static void assertAtEveryCut(String input, List<String> expected) {
        for (int cut = 0; cut <= input.length(); cut++) {
            assertThat(ScanRecorder.cut(input, List.of(cut)))
                    .as("cut at %d", cut)
                    .isEqualTo(expected);
        }
        assertThat(ScanRecorder.cut(
                        input, IntStream.range(0, input.length()).boxed().toList()))
                .isEqualTo(expected);
    }
}
