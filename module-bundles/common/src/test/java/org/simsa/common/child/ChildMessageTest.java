package org.simsa.common.child;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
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
}
