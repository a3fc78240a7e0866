package org.simsa.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Property(seed = "1", tries = 2000)
    void textIsRefusedOrSurvivesARoundTrip(
            @ForAll @StringLength(max = 8) @Chars({'{', '}', '[', ']', '"', ':', ',', '1', 'e', '-', '\\'})
                    String text) {
        Object value;
        try {
            value = Json.read(text);
        } catch (IllegalArgumentException refusal) {
            assertThat(refusal.getMessage()).contains("JSON");
            return;
        }
        assertThat(Json.read(Json.write(value))).isEqualTo(value);
    }

    @Property(seed = "2", tries = 300)
    void anyStringTravelsInAnEnvelope(@ForAll String before, @ForAll String after) {
        String text = before + "\\</_mSg><_PKT>\ud800" + after;
        org.simsa.api.Message message = Json.message(Json.write(text));
        assertThat(message.holdsEnvelopeTag()).isFalse();
        assertThat(Json.read(message.text())).isEqualTo(text);
    }

    @Test
    void numbersKeepEveryDigit() {
        String text = "[12345678901234567890123,1.10,1e400,-0,null]";
        assertThat(Json.write(Json.read(text))).isEqualTo(text);
    }

    @Test
    void depthIsLimitedAndErrorsQuoteNothing() {
        assertThat(Json.read("[".repeat(64) + "]".repeat(64))).isNotNull();
        assertThatThrownBy(() -> Json.read("[".repeat(65) + "]".repeat(65))).hasMessageContaining("64 deep");
        assertThatThrownBy(() -> Json.read("{\"token\":hush}")).hasMessageNotContaining("hush");
    }
}
