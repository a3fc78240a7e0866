package org.simsa.e2e.upc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.harness.UpcPeer.upc;

import java.io.ByteArrayInputStream;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.UpcPeer;
import org.w3c.dom.NodeList;

/** Text passes unchanged between clients that write and read it in different ways. */
class UpcTextIT {
    private static final List<String> TEXTS =
            List.of("a]]>b", "]]>", "<b>]]>]]</b>]", "a\r\nb\r", " edges\t", "&amp; & &#13;", "<![CDATA[a]]>", "é😀");

    private enum Make {
        ORBITER("Orbiter", "1.10.3"),
        PHP("PHP", "1.10.3"),
        CLASSIC("Old", "1.6.2");

        private final String hello;

        Make(String type, String version) {
            hello = upc("u65", type, "test", version);
        }

        String write(String text) {
            if (this == CLASSIC) {
                return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
            }
            return this == PHP || text.contains("<") ? "<![CDATA[" + text + "]]>" : text;
        }

        /** Like many a program, the XML clients take only an argument's first node. */
        String lastArgument(String message) throws Exception {
            if (this == ORBITER) {
                String raw = message.substring(message.lastIndexOf("<A>") + 3, message.lastIndexOf("</A>"));
                return raw.startsWith("<![CDATA[") ? raw.substring(9, raw.length() - 3) : raw;
            }
            NodeList arguments = DocumentBuilderFactory.newInstance()
                    .newDocumentBuilder()
                    .parse(new ByteArrayInputStream(message.getBytes(UTF_8)))
                    .getElementsByTagName("A");
            return arguments.item(arguments.getLength() - 1).getFirstChild().getNodeValue();
        }
    }

    @Test
    void messagesAttributesAndFiltersKeepTheirText() throws Exception {
        Map<Make, UpcPeer> peers = new EnumMap<>(Make.class);
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            for (Make make : Make.values()) {
                peers.put(make, new UpcPeer(server).send(make.hello + upc("u24", "r") + upc("u4", "r")));
                peers.get(make).next("u6");
            }
            for (Make from : Make.values()) {
                for (String text : TEXTS) {
                    String written = from.write(text);
                    peers.get(from)
                            .send(upc("u1", "SAY", "r", "true", "", written) + upc("u5", "r", "a", written, "4"));
                    for (Make to : Make.values()) {
                        assertThat(to.lastArgument(peers.get(to).next("u7"))).isEqualTo(text);
                        assertThat(to.lastArgument(peers.get(to).next("u9"))).isEqualTo(text);
                    }
                }
            }

            peers.get(Make.PHP)
                    .send(upc("u3", "", "", "team", "a]]>b", "", "4"))
                    .next("u73");
            for (Make from : List.of(Make.ORBITER, Make.CLASSIC)) {
                String value = from == Make.ORBITER ? "<![CDATA[a]]>b]]>" : from.write("a]]>b");
                String filter = "<f t=\"A\"><a c=\"eq\"><n>team</n><v>" + value + "</v></a></f>";
                peers.get(from).send(upc("u1", "SAY", "r", "true", filter, "team"));
                assertThat(Make.PHP.lastArgument(peers.get(Make.PHP).next("u7")))
                        .isEqualTo("team");
            }
        } finally {
            for (UpcPeer peer : peers.values()) {
                peer.close();
            }
        }
    }
}
