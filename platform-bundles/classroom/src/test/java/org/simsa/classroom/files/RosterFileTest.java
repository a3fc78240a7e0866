package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RosterFileTest {

    private static List<String> names(String text) {
        return RosterFile.names(text.getBytes(UTF_8), "");
    }

    @Property(seed = "20", tries = 300)
    void theSameNamesComeOutHoweverTheTableWasSaved(
            @ForAll("separators") String separator,
            @ForAll("lineEnds") String lineEnd,
            @ForAll("encodings") String encoding,
            @ForAll boolean quoted,
            @ForAll boolean titled) {
        String quote = quoted ? "\"" : "";
        String table = Stream.of(
                        List.of("Group", "User name"), List.of("7b", " Zoë"), List.of("", ""), List.of("7a", "bob"))
                .map(row -> row.stream().map(cell -> quote + cell + quote).collect(Collectors.joining(separator)))
                .collect(Collectors.joining(lineEnd));
        String text = (encoding.startsWith("UTF") ? "\uFEFF" : "")
                + (titled ? "Computing, year 7" + lineEnd + lineEnd : "")
                + table;
        assertThat(RosterFile.names(text.getBytes(Charset.forName(encoding)), ""))
                .containsExactly("Zoë", "bob");
    }

    @Provide
    Arbitrary<String> separators() {
        return Arbitraries.of(",", ";", "\t", "|");
    }

    @Provide
    Arbitrary<String> lineEnds() {
        return Arbitraries.of("\n", "\r\n", "\r");
    }

    @Provide
    Arbitrary<String> encodings() {
        return Arbitraries.of("UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252");
    }

    @Property(seed = "20", tries = 1000)
    void anyFileGivesValidNamesOrARefusal(@ForAll("pieces") List<String> pieces) {
        try {
            assertThat(names(String.join("", pieces)))
                    .isNotEmpty()
                    .doesNotHaveDuplicates()
                    .allMatch(RosterFile::isName);
        } catch (ClassFailure refused) {
            assertThat(refused.sentence()).endsWith("Nobody was added.").doesNotContainPattern("\\p{Cntrl}");
        }
    }

    @Provide
    Arbitrary<List<String>> pieces() {
        return Arbitraries.of(
                        "name", "ann", "bob", "é", ",", ";", "\t", "\"", "\n", "\r", " ", "@", ":", "..", "\0", "sep=")
                .list()
                .ofMaxSize(20);
    }

    @Test
    void peoplesNamesAndAddressesBecomeOneWord() {
        assertThat(names("ann\n\nAnn O'Neil\n")).containsExactly("ann", "Ann.ONeil");
        assertThat(names("Name\nLee, Ann\n")).containsExactly("Lee.Ann");
        assertThat(names("sep=;\nSurname;First name\nLee;Ann\nTotal;1")).containsExactly("Ann.Lee");
        assertThat(names("Name,Group\nSum,7b\nBob Ray Jr.,\nSource: office,")).containsExactly("Sum", "Bob.Ray.Jr");
        assertThat(names("Group,E-mail\n7b,ann@school.example")).containsExactly("ann");
        assertThat(RosterFile.names("7b,ann\n7a,bob".getBytes(UTF_8), "2")).containsExactly("ann", "bob");
        assertThat(RosterFile.names("Name,Nick\nAnn Lee,al".getBytes(UTF_8), "nick"))
                .containsExactly("al");
    }

    @Test
    void whatCouldAddTheWrongStudentIsRefusedWithItsLine() {
        assertThatThrownBy(() -> names("7b,ann\n7a,bob")).hasMessageContaining("--column");
        assertThatThrownBy(() -> names("Name\nann\nbob\nANN")).hasMessageContaining("Lines 2 and 4");
        assertThatThrownBy(() -> names("Name,Group,Room\n,7b,1")).hasMessageContaining("Line 2 has no name");
        assertThatThrownBy(() -> names("ann\nbob:Race")).hasMessageContaining("Line 2");
        assertThatThrownBy(() -> names("ann\n\"bob\ncy")).hasMessageContaining("Line 2");
        assertThatThrownBy(() -> names("PK\3\4...")).hasMessageContaining("save it as CSV");
    }

    @Property(seed = "20", tries = 300)
    void damagedBytesInAnyEncodingGiveValidNamesOrARefusal(@ForAll("encodings") String encoding, @ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = "\uFEFFsep=;\nLast name;First name;E-mail\n\"Lee\";Zoë;zoe@school.example\nRay;Bob;\nTotal;2"
                .getBytes(Charset.forName(encoding));
        for (int i = random.nextInt(6); i >= 0; i--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        String column = List.of("", "", "0", "3", "99999999999", "first name").get(random.nextInt(6));
        try {
            assertThat(RosterFile.names(Arrays.copyOf(bytes, random.nextInt(bytes.length + 1)), column))
                    .doesNotHaveDuplicates()
                    .allMatch(RosterFile::isName);
        } catch (ClassFailure refused) {
            assertThat(refused.sentence()).doesNotContainPattern("\\p{Cntrl}");
        }
    }
}
