package org.simsa.modules.upc.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.w3c.dom.NodeList;

class UpcWireTest {
    @Provide
    Arbitrary<String> hostile() {
        return Arbitraries.of(
                        "<U>",
                        "</U>",
                        "<M>",
                        "u7",
                        "</M>",
                        "<L>",
                        "</L>",
                        "<A>",
                        "</A>",
                        "<a>",
                        "</a>",
                        "<A/>",
                        "<![CDATA[",
                        "]]>",
                        "]",
                        ">",
                        "<",
                        "&",
                        "&amp;",
                        "&#x0;",
                        "&#9999999;",
                        "<f t=\"A\">",
                        "|",
                        " ",
                        "\n",
                        "\r",
                        "é",
                        "😀",
                        "<?xml")
                .list()
                .ofMaxSize(14)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "1")
    void anXmlParserAndTheScannerReadExactlyWhatWasWritten(
            @ForAll("hostile") String first, @ForAll("hostile") String second) throws Exception {
        Upc message = UpcMessageId.RECEIVE_MESSAGE.with(first, second);
        String written = UpcWriter.write(message, ArgumentEscaping.XML);
        NodeList arguments = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(written.getBytes(UTF_8)))
                .getElementsByTagName("A");
        assertThat(IntStream.range(0, arguments.getLength())
                        .mapToObj(i -> arguments.item(i).hasChildNodes()
                                ? arguments.item(i).getFirstChild().getNodeValue()
                                : ""))
                .containsExactly(first, second);
        assertThat(new UpcScanner(written).next(ArgumentEscaping.XML)).isEqualTo(message);
    }

    @Property(seed = "2")
    void noValueEndsItsArgumentMessageOrFrameForAClientThatSearchesForTags(
            @ForAll("hostile") String value, @ForAll ArgumentEscaping markup) {
        String written = UpcWriter.write(UpcMessageId.RECEIVE_MESSAGE.with(value + "\0", "last"), markup);
        assertThat(written.split("</A>", -1)).hasSize(3);
        assertThat(written).containsOnlyOnce("</U>").doesNotContain("\0");
    }

    @Property(seed = "3", tries = 5000)
    void anyInputGivesMessagesOrAComplaint(
            @ForAll("hostile") String noise, @ForAll int cut, @ForAll ArgumentEscaping markup) {
        String valid = "<U><M>u1</M><L><A>a</A><A><![CDATA[<]]></A></L></U>";
        int at = Math.floorMod(cut, valid.length());
        UpcScanner scanner = new UpcScanner(valid.substring(0, at) + noise + valid.substring(at));
        try {
            while (scanner.hasNext()) {
                int before = scanner.rest().length();
                scanner.next(markup);
                assertThat(scanner.rest().length()).isLessThan(before);
            }
        } catch (Refused refusal) {
            assertThat(refusal.reason()).startsWith("This is not a UPC message: expected ");
        }
    }

    @Test
    void takesOrbitersTextLiterally() {
        assertThat(new UpcScanner("<U><M>u1</M><L><A>fish & chips &amp;</A><A><![CDATA[a]]>b</A>]]></A><A></A></L></U>")
                        .next(ArgumentEscaping.LITERAL)
                        .arguments())
                .containsExactly("fish & chips &amp;", "a]]>b</A>", "");
    }

    @Test
    void readsTheSpecificationsIndentedLowerCaseWithAFilter() {
        String filter = "<f t=\"A\">\n<a c=\"eq\"><n>x</n><v>y</v></a>\n</f>";
        assertThat(new UpcScanner("<u>\n <m>u2</m>\n <l>\n  <a>&lt;&#233;</a>\n  <a/>\n  <a>" + filter
                                + "</a>\n </l>\n</u>")
                        .next(ArgumentEscaping.XML))
                .isEqualTo(UpcMessageId.SEND_MESSAGE_TO_CLIENTS.with("<é", "", filter));
    }

    @Test
    void readsTheEndOfASectionAsText() {
        for (ArgumentEscaping markup : ArgumentEscaping.values()) {
            assertThat(new UpcScanner("<U><M>u1</M><L><A><![CDATA[a]]>b]]></A></L></U>")
                            .next(markup)
                            .arguments())
                    .containsExactly("a]]>b");
        }
        assertThat(new UpcScanner("<U><M>u1</M><L><A><![CDATA[a]]]]><![CDATA[>b]]></A></L></U>")
                        .next(ArgumentEscaping.CDATA)
                        .arguments())
                .containsExactly("a]]>b");
    }

    @Test
    void boundsTheArguments() {
        UpcScanner scanner = new UpcScanner("<U><M>u1</M><L>" + "<A/>".repeat(1025) + "</L></U>");
        assertThatThrownBy(() -> scanner.next(ArgumentEscaping.XML)).hasMessage("A message may have 1024 arguments.");
    }
}
