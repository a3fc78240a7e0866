package org.simsa.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class FrameReaderTest {
    @Property(seed = "7", tries = 200)
    void payloadsComeOutByteForByte(@ForAll List<byte[]> payloads) throws IOException {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (byte[] payload : payloads) {
            stream.writeBytes("<_PKT><FROM>3</FROM><_MSG><FROM>9</FROM>".getBytes(UTF_8));
            stream.writeBytes(payload);
            stream.writeBytes("</_MSG></_PKT>\r\n".getBytes(UTF_8));
        }
        FrameReader reader = new FrameReader(new ByteArrayInputStream(stream.toByteArray()), 1 << 20);
        for (byte[] payload : payloads) {
            Frame frame = reader.next().orElseThrow();
            assertThat(frame.number("FROM")).isEqualTo(3);
            assertThat(new String(frame.payload(), ISO_8859_1))
                    .isEqualTo("<FROM>9</FROM>" + new String(payload, ISO_8859_1));
        }
        assertThat(reader.next()).isEmpty();
    }

    @Test
    void anotherProtocolIsNamedAsSuch() {
        FrameReader reader = new FrameReader(new ByteArrayInputStream("HTTP/1.1 400".getBytes(UTF_8)), 100);
        assertThatThrownBy(reader::next).hasMessageContaining("not SIMSA");
    }

    @Test
    void aFrameThatNeverEndsIsCutOff() {
        FrameReader reader =
                new FrameReader(new ByteArrayInputStream(("<_MSG>" + "x".repeat(200)).getBytes(UTF_8)), 100);
        assertThatThrownBy(reader::next).hasMessageContaining("more than 100 bytes");
    }
}
