package org.simsa.modules.mq.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.api.Message;

class MqWireTest {
    private static final HexFormat HEX = HexFormat.of();

    @ParameterizedTest
    @CsvSource({
        "68656c6c6f,0167646b6b6e,2370397181",
        "0001277cff,02feff257afd,4249973683",
        "617d62,01607c61,1745884269",
        "'',78,2363233923"
    })
    void matchesTheOriginalEncoder(String plain, String encoded, String crc) {
        assertThat(BinaryCoding.encode(HEX.parseHex(plain))).isEqualTo(HEX.parseHex(encoded));
        byte[] packet = new Packet(1, PacketType.ACK, 0, HEX.parseHex(encoded)).toBytes();
        assertThat(new String(packet, ISO_8859_1)).startsWith("1|ACK|1|" + encoded.length() / 2 + "|0|" + crc + "|");
    }

    @Test
    void escapesWhenEveryKeyNeedsItAndTakesBothEscapesOfTheApostrophe() {
        byte[] all = new byte[256];
        IntStream.range(0, 256).forEach(i -> all[i] = (byte) i);
        byte[] packet = new Packet(1, PacketType.ACK, 0, BinaryCoding.encode(all)).toBytes();
        assertThat(new String(packet, ISO_8859_1)).startsWith("1|ACK|1|260|0|2961838853|");
        assertThat(BinaryCoding.decode(HEX.parseHex("0201030128"), false)).isEqualTo(HEX.parseHex("2929"));
        for (String bad : List.of("", "0201", "020104", "02013d")) {
            assertThatThrownBy(() -> BinaryCoding.decode(HEX.parseHex(bad), false))
                    .isInstanceOf(MqRejection.class);
        }
    }

    @Property(seed = "8", tries = 500)
    void anyMessageSurvivesTheWire(
            @ForAll @LongRange(max = 999_999_999_999_999_999L) long mid, @ForAll PacketType type, @ForAll byte[] body) {
        byte[] encoded = BinaryCoding.encode(body);
        assertThat(encoded).doesNotContain(0, 0x27);
        byte[] bytes = Packet.carrying(mid, type, 3, "ann 7", encoded).toBytes();
        Packet read = Packet.parse(Arrays.copyOf(bytes, bytes.length + 2));
        assertThat(List.of(read.mid(), read.type(), read.flags())).isEqualTo(List.of(mid, type, 3));
        assertThat(Packet.midOf(bytes)).isEqualTo(mid);
        assertThat(read.content(2).words()).containsExactly("ann", "7");
        assertThat(BinaryCoding.decode(read.content(2).encoded(), false)).isEqualTo(body);
    }

    @Property(seed = "8", tries = 300)
    void hiddenTagsDecodeToTheSameBytes(
            @ForAll @Chars({'<', '/', '_', 'M', 'x'}) String around, @ForAll boolean tagFirst) {
        byte[] encoded = ((tagFirst ? "" : "k" + around) + "<_MSG>" + around + "</_msg>").getBytes(US_ASCII);
        byte[] hidden = BinaryCoding.hideTags(encoded);
        assertThat(Message.of(hidden).holdsEnvelopeTag()).isFalse();
        assertThat(BinaryCoding.decode(hidden, true)).isEqualTo(BinaryCoding.decode(encoded, true));
    }

    @Property(seed = "8", tries = 300)
    void anyNameIsOneWord(@ForAll @Chars({' ', '%', '2', '0', '5', ',', '#', '*', '$', '\\', 'é'}) String name) {
        assertThat(NameEncoding.escape(name)).doesNotContain(" ", ",", "#", "*");
        assertThat(NameEncoding.unescape(NameEncoding.escape(name))).isEqualTo(name);
    }

    @Test
    void aMutatedPacketIsRejectedOrStillHasItsData() {
        Random random = new Random(8);
        Packet good =
                Packet.carrying(42, PacketType.SENDTOQUEUE, 1, "jobs", BinaryCoding.encode("a}b c".getBytes(UTF_8)));
        Set<ErrorId> seen = EnumSet.noneOf(ErrorId.class);
        for (int round = 0; round < 200_000; round++) {
            StringBuilder text = new StringBuilder(new String(good.toBytes(), ISO_8859_1));
            for (int edits = 1 + random.nextInt(4); edits > 0 && !text.isEmpty(); edits--) {
                int at = random.nextInt(text.length());
                char any = random.nextBoolean() ? "|0919 -\0".charAt(random.nextInt(8)) : (char) random.nextInt(256);
                switch (random.nextInt(4)) {
                    case 0 -> text.setCharAt(at, any);
                    case 1 -> text.insert(at, String.valueOf(any).repeat(1 + random.nextInt(30)));
                    case 2 -> text.deleteCharAt(at);
                    default -> text.setLength(at);
                }
            }
            byte[] bytes = text.toString().getBytes(ISO_8859_1);
            try {
                assertThat(Packet.parse(bytes).data()).isEqualTo(good.data());
            } catch (MqRejection rejection) {
                seen.add(rejection.id());
                assertThat(Packet.parse(rejection.answering(Packet.midOf(bytes)).toBytes())
                                .type())
                        .isEqualTo(PacketType.ERROR);
            }
        }
        assertThat(seen)
                .containsExactly(ErrorId.EPACKET, ErrorId.ETYPE, ErrorId.EVERSION, ErrorId.ELENGTH, ErrorId.ECRC);
    }
}
