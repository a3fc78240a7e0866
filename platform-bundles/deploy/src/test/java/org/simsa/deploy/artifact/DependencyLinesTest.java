package org.simsa.deploy.artifact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class DependencyLinesTest {
    @Property(seed = "1")
    void linesGiveCoordinatesThatNameNoOtherFolderOrAreRefused(@ForAll("pieces") List<String> pieces) {
        try {
            assertThat(DependencyLines.in(Map.of("A.java", "//DEPS g:a:1" + String.join("", pieces))))
                    .doesNotHaveDuplicates()
                    .allMatch(coordinates -> coordinates.matches("\\w[\\w.+-]*(::?\\w[\\w.+-]*){1,3}(@pom)?"));
        } catch (DeployException refusal) {
            assertThat(refusal).message().matches("A\\.java:\\d+: //DEPS needs \\P{Cntrl}*");
        }
    }

    @Test
    void aVersionMayBeLeftOutOnlyBesideABom() throws DeployException {
        Map<String, String> texts =
                Map.of("A.java", "//DEPS g:a g:b::linux\n// DEPS g:c", "B.java", "//DEPS g:bom:1@pom");
        assertThat(DependencyLines.in(texts)).containsExactlyInAnyOrder("g:a", "g:b::linux", "g:c", "g:bom:1@pom");
        assertThat(DependencyLines.in(Map.of("A.java", "// DEPS note:none"))).isEmpty();
        assertThatThrownBy(() -> DependencyLines.in(Map.of("A.java", "//DEPS g:a:1 g:b")))
                .hasMessageContainingAll("A.java:1", "'g:b'", "@pom");
    }

    @Provide
    Arbitrary<List<String>> pieces() {
        return Arbitraries.of(
                        "\n//DEPS ",
                        "\r// DEPS ",
                        "g:a:1",
                        " org.simsa:a:1",
                        "b",
                        ":",
                        "..",
                        "/",
                        "//",
                        "@jar",
                        "@pom",
                        " ",
                        "\t",
                        ",",
                        ";",
                        "\u00a0",
                        "\u2028",
                        "\0",
                        "[1,2)",
                        "${v}")
                .list()
                .ofMaxSize(8);
    }
}
