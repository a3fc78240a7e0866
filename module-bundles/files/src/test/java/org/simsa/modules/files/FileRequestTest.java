package org.simsa.modules.files;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class FileRequestTest {
    @Provide
    Arbitrary<String> jumbles() {
        return Arbitraries.of(
                        "<ack>1</ack>",
                        "<ack>",
                        "</ACK>",
                        "<name>",
                        "</name>",
                        "<",
                        ">",
                        " ",
                        "7",
                        "é",
                        "99999999999999999999")
                .list()
                .ofMaxSize(6)
                .map(pieces -> String.join("", pieces));
    }

    @Property(seed = "7")
    void aMessageIsRefusedOrHoldsNoTagInAValue(@ForAll("jumbles") String text) {
        try {
            FileRequest request = FileRequest.parse(text);
            assertThat(request.fields().values()).noneMatch(value -> value.contains("<"));
            assertThat(request.subject()).isNotNegative();
        } catch (ProtocolViolation violation) {
            assertThat(violation.getMessage()).isNotBlank().doesNotContain("<");
        }
    }
}
