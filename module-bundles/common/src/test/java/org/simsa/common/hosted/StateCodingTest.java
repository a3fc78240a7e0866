package org.simsa.common.hosted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class StateCodingTest {
    /** UPC's persistent attributes are stored this way. */
    @Test
    void theBytesStayAsTheyAre() {
        StateWriter out = new StateWriter(1).flag(true).longNumber(-2);
        byte[] written = out.each(List.of("é"), out::text).bytes();
        assertThat(HexFormat.of().formatHex(written))
                .isEqualTo("00000001" + "00000001" + "fffffffffffffffe" + "00000001" + "00000002c3a9");

        StateReader in = new StateReader(written, 1);
        assertThat(in.flag()).isTrue();
        assertThat(in.longNumber()).isEqualTo(-2);
        List<String> texts = new ArrayList<>();
        in.each(() -> texts.add(in.text()));
        assertThat(texts).containsExactly("é");
    }

    @Test
    void anotherFormatIsRefused() {
        assertThatThrownBy(() -> new StateReader(new StateWriter(2).bytes(), 1)).hasMessageContaining("format 2");
    }
}
