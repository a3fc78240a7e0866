package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PlainJsonTest {
    private record Card(DayOfWeek suit, int rank, char mark) {}

    private record Hand(
            List<Card> cards, Map<Integer, Set<String>> notes, Optional<RoomClient.Member> turn, double share) {}

    @Property(seed = "1", tries = 1000)
    void whatIsWrittenReadsBackThroughUtf8AndHoldsNoTag(@ForAll long seed) {
        Object value = RandomJson.value(new Random(seed), 4);
        String json = PlainJson.write(value);
        assertThat(json).doesNotContain("<");
        assertThat(PlainJson.parse(new String(json.getBytes(UTF_8), UTF_8))).isEqualTo(value);
    }

    @Property(seed = "2", tries = 2000)
    void damagedTextIsRefusedWithItsPlaceOrIsAnotherValue(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder json = new StringBuilder(PlainJson.write(RandomJson.map(random, 3)));
        int at = random.nextInt(json.length());
        json.replace(at, at + random.nextInt(9), "" + "{}[]\",:\\u-e.0 ".charAt(random.nextInt(14)));
        Object read;
        try {
            read = PlainJson.parse(json.toString());
        } catch (IllegalArgumentException refused) {
            assertThat(refused).hasMessageMatching("this is not valid JSON: expected .* at character \\d+");
            return;
        }
        assertThat(PlainJson.parse(PlainJson.write(read))).isEqualTo(read);
    }

    @Test
    void itReadsEveryFormOfTheStandard() {
        assertThat(PlainJson.parse(" [ -0 ,1E2,\t1.5e-1,\r\n9223372036854775807, 9223372036854775808, 1e999,"
                        + "\"\\\"\\\\\\/\\b\\f\\n\\r\\t\\u00E9\", { \"a\" : 1, \"a\" : true }, null ] "))
                .isEqualTo(Arrays.asList(
                        0L,
                        100.0,
                        0.15,
                        Long.MAX_VALUE,
                        BigInteger.TWO.pow(63),
                        new BigDecimal("1e999"),
                        "\"\\/\b\f\n\r\té",
                        Map.of("a", true),
                        null));
    }

    @Test
    void itReadsNothingElse() {
        List<String> texts = new ArrayList<>(List.of(
                "|01|1.|.5|+1|-|NaN|tru|[1,]|[1 2]|{a:1}|{\"a\"}|{\"a\":1,}|'a'|\"a|\"\n\"|\"\\x\"|\"\\u12\"|\"\\|1 1"
                        .split("\\|", -1)));
        texts.addAll(List.of("[".repeat(100_000), "1".repeat(10_001), "1e99999999999"));
        assertThat(texts)
                .allSatisfy(text -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> PlainJson.parse(text))
                        .withMessageStartingWith("this is not valid JSON"));
    }

    @Test
    void aRecordGoesOutAndComesBack() {
        Hand hand = new Hand(
                List.of(new Card(DayOfWeek.MONDAY, 8, 'x')),
                Map.of(-3, Set.of("note")),
                Optional.of(new RoomClient.Member(1, "Ann")),
                0.5);
        String json = PlainJson.write(hand);
        assertThat(json)
                .isEqualTo("{\"cards\":[{\"suit\":\"MONDAY\",\"rank\":8,\"mark\":\"x\"}],\"notes\":{\"-3\":[\"note\"]},"
                        + "\"turn\":{\"id\":1,\"name\":\"Ann\"},\"share\":0.5}");
        assertThat(PlainJson.as(PlainJson.parse(json), Hand.class)).isEqualTo(hand);
        assertThat(PlainJson.as(PlainJson.parse(PlainJson.write(new int[][] {{1}, {}})), int[][].class))
                .isDeepEqualTo(new int[][] {{1}, {}});
        assertThat(PlainJson.write(Duration.ofSeconds(1))).isEqualTo("\"PT1S\"");
    }

    @Test
    void aRecordNeedsOnlyTheMembersThatItUses() {
        assertThat(PlainJson.as(Map.of("share", 1L, "other", "x"), Hand.class))
                .isEqualTo(new Hand(null, null, Optional.empty(), 1));
    }

    @Test
    void whatDoesNotFitIsNamed() {
        Map.of(
                        "{}", "data.share is null or missing, which is no double",
                        "[]", "data is a list, which is no Hand",
                        "null", "data is null, which is no Hand",
                        "{\"cards\":[{\"rank\":1.5}]}", "data.cards[0].rank is 1.5, which is no int",
                        "{\"cards\":[{\"rank\":3000000000}]}", "data.cards[0].rank is 3000000000, which is no int",
                        "{\"cards\":[{\"suit\":\"X\"}]}", "data.cards[0].suit is \"X\", which is no DayOfWeek",
                        "{\"notes\":{\"a\":[]}}", "a key of data.notes is \"a\", which is no Integer")
                .forEach((json, message) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> PlainJson.as(PlainJson.parse(json), Hand.class))
                        .withMessage(message));
    }

    @Test
    void whatJsonCannotHoldIsNamed() {
        List<Object> cycle = new ArrayList<>();
        cycle.add(cycle);
        Map.of("a cycle", cycle, "NaN", Double.NaN, "java.lang.Object", new Object(), "key", Map.of(List.of(), 1))
                .forEach((named, value) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> PlainJson.write(value))
                        .withMessageContaining(named));
    }
}
