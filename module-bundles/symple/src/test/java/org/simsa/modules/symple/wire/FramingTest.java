package org.simsa.modules.symple.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;

class FramingTest {
    @Property(seed = "1", tries = 200)
    void joinedPacketsSplitAgain(@ForAll @Size(min = 1, max = 5) List<String> texts) {
        List<String> packets =
                texts.stream().map(text -> "4😀" + text.replace("\u001e", "")).toList();
        for (SympleDialect dialect : List.of(SympleDialect.SIO2, SympleDialect.SIO4)) {
            assertThat(PollingBody.split(dialect, PollingBody.join(dialect, packets)))
                    .contains(packets);
        }
    }

    @Property(seed = "2", tries = 2000)
    void aBodyIsRefusedOrWhollyUsed(
            @ForAll @StringLength(max = 12) @Chars({'1', '2', '4', '9', ':', '-'}) String body) {
        PollingBody.split(SympleDialect.SIO2, body)
                .ifPresent(packets -> assertThat(PollingBody.join(SympleDialect.SIO2, packets))
                        .isEqualTo(body));
    }

    @Property(seed = "3", tries = 2000)
    void aPacketIsRefusedOrEndsInItsJson(
            @ForAll @StringLength(max = 8) @Chars({'0', '2', '5', '/', ',', '?', '['}) String rest) {
        try {
            SocketIoPacket packet = SocketIoPacket.parse("4" + rest);
            assertThat(rest).endsWith(packet.ack() + packet.json());
        } catch (SympleRejection rejection) {
            assertThat(rejection.status()).isEqualTo(400);
        }
    }
}
