package org.simsa.core.typed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.CharBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.api.Message;

class TypedRequestTest {
    private static final String DATA = """
            {"a":1,"b":2.5,"c":3,"d":4e2,"e":"x","f":"DAYS","g":[5,6],"h":{"k":[true,null]},"i":[7],"j":null}""";

    private static final List<String> PIECES = List.of(
            "{",
            "}",
            "[",
            "]",
            "\"",
            ":",
            ",",
            "-",
            ".",
            " ",
            "0",
            "null",
            "\\",
            "\\ud800",
            "\0",
            "\u00ff",
            "\u00c3",
            "e999999999",
            "e-2147483648",
            "e2147483647",
            "e99999999999",
            "9".repeat(30),
            "9".repeat(990),
            "[".repeat(200));

    record Everything(
            int a,
            float b,
            BigInteger c,
            BigDecimal d,
            char e,
            TimeUnit f,
            long[] g,
            Map<String, Object> h,
            Set<Byte> i,
            Optional<Everything> j) {}

    @Property(seed = "19")
    void aDamagedRequestIsBoundOrIsAMismatch(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(
                random.nextBoolean() ? "go " + DATA : "{\"type\":\"go\",\"id\":1,\"data\":" + DATA + "}");
        for (int i = random.nextInt(3); i > 0; i--) {
            int at = random.nextInt(text.length());
            text.replace(at, at + random.nextInt(2), PIECES.get(random.nextInt(PIECES.size())));
        }
        try {
            TypedRequest request = TypedRequest.parse(Message.of(text.toString().getBytes(ISO_8859_1)));
            assertThat(request.bind(null, Everything.class)).hasSize(2);
        } catch (JsonMismatch refusal) {
            assertThat(refusal).message().isNotBlank().hasSizeLessThan(2000);
        }
    }

    @Example
    void theLargestExponentIsOutOfRange() {
        assertThatThrownBy(
                        () -> TypedRequest.parse(Message.of("go 12e2147483647")).bind(null, int.class))
                .hasMessageContaining("out of range");
    }

    @Example
    void theDataIsFoundWhereverItStandsAndTheLastOfTwoMembersCounts() {
        for (String data : List.of("1", "-0", "1.5e3", "\"é\\\"\"", "true", "[]", "{\"a\":1,\"a\":2}")) {
            Object alone = TypedRequest.parse(Message.of("go " + data)).bind(null, Object.class)[1];
            for (String request :
                    List.of("{\"data\":%s,\"type\":\"go\"}", " {\"é\":[{}], \"data\" : %s }", "{\"data\":%s}")) {
                assertThat(TypedRequest.parse(Message.of(request.formatted(data)))
                                .bind(null, Object.class)[1])
                        .isEqualTo(alone);
            }
        }
        assertThat(TypedRequest.parse(Message.of("go {\"a\":1,\"a\":2}")).bind(null, Object.class)[1])
                .isEqualTo(Map.of("a", 2L));
    }

    @Example
    void dataThatWouldTakeMoreThanTheBudgetIsRefused() {
        CharBuffer json = CharBuffer.wrap(("[" + "{},".repeat(1000) + "{}]").toCharArray());
        assertThat((List<?>) JsonText.parse(json, parser -> new JsonBinder(parser, 100_000, "data").bind(Object.class)))
                .hasSize(1001);
        assertThatThrownBy(
                        () -> JsonText.parse(json, parser -> new JsonBinder(parser, 50_000, "data").bind(Object.class)))
                .hasMessageContaining("data is too large");
    }

    record Point(int x, int y) {}

    record Points(Set<Point> all) {}

    @Example
    void aSetWhoseElementsAllCollideIsRefused() {
        String points = IntStream.range(0, 3000)
                .mapToObj(i -> "{\"x\":" + i + ",\"y\":" + -31 * i + "}")
                .collect(Collectors.joining(","));
        assertThatThrownBy(() -> TypedRequest.parse(Message.of("go {\"all\":[" + points + "]}"))
                        .bind(null, Points.class))
                .hasMessageContaining("same hash code");
    }
}
