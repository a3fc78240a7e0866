package org.simsa.common.child;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UTFDataFormatException;
import java.net.ProtocolException;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ChildMessageTest {

    @Property(seed = "20", tries = 200)
    void aMessageArrivesWholeOrNotAtAll(@ForAll String name, @ForAll byte[] value) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ChildMessage.of("save", name, value).writeTo(out);
        byte[] bytes = out.toByteArray();

        assertThat(ChildMessage.readFrom(new ByteArrayInputStream(bytes), 1 << 20)
                        .bytes(name))
                .isEqualTo(value);
        assertThatThrownBy(() -> ChildMessage.readFrom(new ByteArrayInputStream(bytes), value.length))
                .isInstanceOf(ProtocolException.class);
        assertThatThrownBy(() -> ChildMessage.readFrom(new ByteArrayInputStream(bytes, 0, bytes.length - 1), 1 << 20))
                .isInstanceOf(EOFException.class);
    }

    @Property(seed = "20")
    void damagedBytesStayWithinTheLimitOrAreRefused(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ChildMessage.of("save", "key", seed, "é", new byte[random.nextInt(20)]).writeTo(out);
        byte[] bytes = out.toByteArray();
        for (int i = random.nextInt(3); i >= 0; i--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        try {
            ChildMessage message = ChildMessage.readFrom(new ByteArrayInputStream(bytes), 1000);
            assertThat(message.parts().values()).allMatch(part -> part.length < bytes.length);
            assertThat(message.number("key")).isNotNegative();
        } catch (IOException refusal) {
            assertThat(refusal)
                    .isInstanceOfAny(ProtocolException.class, EOFException.class, UTFDataFormatException.class);
        }
    }
}
