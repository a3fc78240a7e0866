package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.constraints.Size;

/** For a long run, add {@code -Djqwik.tries.default=1000000}. */
class FrameScannerPropertiesTest {
    private static final Pattern OWN_TAG = Pattern.compile("(?i)</?_(MSG|PKT|JOIN|LEAVE|KICK)>");

    @Provide
    Arbitrary<String> streams() {
        Arbitrary<String> token = Arbitraries.of(
                "<_MSG>",
                "</_MSG>",
                "<_msg>",
                "</_Msg>",
                "<_PKT>",
                "</_PKT>",
                "<TO>",
                "</TO>",
                "<_PKT><TO>1</TO><_MSG>",
                "<_PKT><TO>",
                "</TO><_MSG>",
                "</_MSG></_PKT>",
                "<_PKT><_MSG>first</_MSG>",
                "<TO>1,2</TO></_PKT>",
                "<_PKT><_MSG>first</_MSG> <TO>!3</TO></_PKT>",
                "<_MSG>ok</_MSG>",
                "<_KICK>",
                "</_LEAVE>",
                "<CONNECT>",
                "</CONNECT>",
                "<NAME>",
                "</NAME>",
                "<WHOIS>",
                "</WHOIS>",
                "<",
                "</",
                "_",
                ">",
                "0",
                "12",
                ",",
                "!",
                " ",
                "\r\n",
                "\b",
                "\0",
                "\"",
                "\u00ff",
                "\u00ff\u00fa",
                "\u00ff\u00f0",
                "\u00e2\u0080",
                "\u009c",
                "x".repeat(17),
                " ".repeat(50));
        Arbitrary<String> anyByte = Arbitraries.chars().range('\0', '\u00ff').map(String::valueOf);
        return Arbitraries.frequencyOf(Tuple.of(12, token), Tuple.of(1, anyByte))
                .list()
                .ofMaxSize(40)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "12345")
    void cutsChangeNothing(@ForAll("streams") String input, @ForAll Random random) {
        List<String> uncut = ScanRecorder.whole(input);
        assertThat(ScanRecorder.cut(
                        input, random.ints(3, 0, input.length() + 1).boxed().toList()))
                .isEqualTo(uncut);
        assertThat(ScanRecorder.cut(
                        input, IntStream.range(0, input.length()).boxed().toList()))
                .isEqualTo(uncut);
    }

    @Property(seed = "12346")
    void noPayloadCanForgeAnEnvelopeOrOutgrowItsLimit(@ForAll("streams") String input) {
        ScanRecorder heard = new ScanRecorder();
        heard.feed(input);
        assertThat(heard.scanner.heldBytes())
                .isLessThan(2 * (ScanRecorder.LIMITS.payload() + ScanRecorder.LIMITS.command()) + 64);
        assertThat(heard.events)
                .filteredOn(event -> event.startsWith("message ") || event.startsWith("packet "))
                .allSatisfy(event -> {
                    assertThat(event).doesNotContainPattern(OWN_TAG);
                    assertThat(event.replaceFirst("^(message|packet[^]]*]) ", ""))
                            .hasSizeLessThanOrEqualTo(ScanRecorder.LIMITS.payload());
                });
    }

    @Property(seed = "12347")
    void anyOtherPayloadPassesByteForByte(@ForAll @Size(max = 40) byte[] bytes) {
        String payload = new String(bytes, ISO_8859_1);
        Assume.that(!OWN_TAG.matcher(payload).find());
        assertThat(ScanRecorder.whole(
                        "<_MSG>" + payload + "</_MSG><_PKT><TO>5</TO><_MSG>" + payload + "</_MSG></_PKT>"))
                .containsExactly("message " + payload, "packet [5] " + payload);
    }
}
