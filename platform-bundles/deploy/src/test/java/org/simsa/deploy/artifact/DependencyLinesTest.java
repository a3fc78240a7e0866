package org.simsa.deploy.artifact;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class DependencyLinesTest {
    @Property(seed = "1")
    void linesGiveCoordinatesThatNameNoOtherFolderOrAreRefused(@ForAll("pieces") List<String> pieces) {
        try {
            assertThat(DependencyLines.in(Map.of("A.java", "//DEPS g:a:1" + String.join("", pieces))))
                    .doesNotHaveDuplicates()
                    .allMatch(coordinates -> coordinates.matches("\\w[\\w.+-]*(:\\w[\\w.+-]*){2,3}"));
        } catch (DeployException refusal) {
            assertThat(refusal).message().matches("A\\.java:\\d+: //DEPS needs \\P{Cntrl}*");
        }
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
