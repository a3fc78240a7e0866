package org.simsa.core.checkfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.api.Message;
import org.simsa.spi.Printable;

class CheckFilesTest {
    /** Each is a list of words, between which any spaces may stand. Those in capitals are the verb's. */
    private static final List<List<String>> LINES = Stream.of(
                    "ann|JOINS",
                    "ann|JOINS|blue|WITH|{\"a\": 1}",
                    "\"Zoë Lee\"|WATCHES|\"the red one\"",
                    "ann|>|play  5",
                    "ann|<|You ... won",
                    "ann|GETS|[1, 2]",
                    "ann|IS|REFUSED|not held",
                    "ann|SEES|EXACTLY|{}",
                    "ann|SEES|{\"n\": 1}",
                    "ann|HEARS|NOTHING",
                    "ann|SENDS|\"a\\nb\"",
                    "EVERYONE|BUT|ann|<|hi",
                    "ann|,|ann|HEARS|base64:AAE=",
                    "WAIT|1.5s",
                    "SWAP",
                    "RESTART",
                    "SEED|-7",
                    "STORE|SET|wins|3",
                    "SETTING|password|two words",
                    "MODULE|THROWS",
                    "ann|DROPS")
            .map(line -> List.of(line.split("\\|", -1)))
            .toList();

    private static List<String> meaningOf(List<Check> checks) {
        return checks.stream()
                .flatMap(check -> Stream.concat(
                        Stream.of(check.line() + " " + check.title() + " " + check.flaw()),
                        check.lines().stream()
                                .map(line -> List.of(
                                                line.number(),
                                                line.verb(),
                                                line.everyone(),
                                                line.players(),
                                                line.values())
                                        .toString())))
                .toList();
    }

    private static String flawOf(String text) {
        return CheckFiles.parse("f", text).stream()
                .flatMap(check -> check.flaw().stream())
                .map(flaw -> flaw.line() + ": " + flaw.sentence())
                .collect(Collectors.joining("\n"));
    }

    @Property(tries = 300, seed = "1")
    void howAFileIsTypedAndSavedDoesNotMatter(@ForAll long seed) {
        Random random = new Random(seed);
        List<List<String>> lines = new ArrayList<>(List.of(List.of("#", "Zoë wins"), LINES.get(0), LINES.get(4)));
        random.ints(10, 0, LINES.size()).forEach(line -> lines.add(LINES.get(line)));
        String ending = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
        StringBuilder clean = new StringBuilder();
        StringBuilder typed = new StringBuilder();
        for (List<String> words : lines) {
            for (String word : words) {
                boolean isVerb = word.matches("[A-Z]+");
                clean.append(isVerb ? word.toLowerCase(Locale.ROOT) : word).append(' ');
                typed.append(List.of(" ", "\t", "  ", "\u00a0").get(random.nextInt(4)));
                word.chars()
                        .forEach(letter -> typed.append(
                                (char) (isVerb && random.nextBoolean() ? Character.toLowerCase(letter) : letter)));
            }
            clean.append('\n');
            typed.append(" ".repeat(random.nextInt(3))).append(ending);
        }
        Charset charset = List.of(UTF_8, UTF_8, UTF_16LE, UTF_16BE).get(random.nextInt(4));
        String mark = charset.equals(UTF_8) && random.nextBoolean() ? "" : "\ufeff";

        assertThat(flawOf(clean.toString())).isEmpty();
        assertThat(meaningOf(CheckFiles.parse("f", (mark + typed).getBytes(charset))))
                .isEqualTo(meaningOf(CheckFiles.parse("f", clean.toString())));
    }

    @Property(tries = 2000, seed = "2")
    void damageGivesChecksOrFlawsAtLinesThatExist(@ForAll long seed) {
        Random random = new Random(seed);
        Verb verb = Verb.values()[random.nextInt(Verb.values().length)];
        StringBuilder text =
                new StringBuilder("replay {}\nann as {}\n" + (verb.hasPlayer() ? "ann " : "") + verb.words());
        List<String> pieces = List.of(
                " ",
                " ",
                "\"",
                "\\",
                "{",
                "}",
                "[",
                "1",
                "-",
                "9999999999999999999",
                "x",
                "s",
                "e9",
                ".",
                ",",
                ">",
                "\n",
                "#",
                "null",
                "with",
                "after",
                "base64:",
                "\ud800",
                "ann");
        random.ints(random.nextInt(8), 0, pieces.size())
                .forEach(piece -> text.insert(
                        random.nextInt(4) == 0 ? random.nextInt(text.length()) : text.length(), pieces.get(piece)));

        List<Check> checks = CheckFiles.parse("f", text.toString());

        assertThat(checks).isNotEmpty();
        checks.forEach(check -> check.flaw()
                .ifPresent(flaw -> assertThat(flaw.line())
                        .isBetween(1, (int) text.toString().lines().count())));
    }

    @Property(tries = 500, seed = "3")
    void anyNameAndPayloadReadBackAsTheyWereWritten(
            @ForAll String name, @ForAll String text, @ForAll byte[] bytes, @ForAll boolean sends) {
        for (Message payload : List.of(Message.of(text), Message.of(bytes), Message.of("a" + text + "z"))) {
            String written = Printable.of(CheckText.name("n" + name) + CheckText.payload(sends, payload));
            CheckLine line = CheckLine.parse(1, written);

            assertThat(List.of(line.player(), line.payload(), line.verb().role()))
                    .containsExactly("n" + name, payload, sends ? Verb.Role.ACTION : Verb.Role.EXPECTATION);
        }
    }

    @Property(tries = 300, seed = "4")
    void aVerbWithTwoLettersSwappedIsAnErrorThatNamesIt(@ForAll long seed) {
        Random random = new Random(seed);
        String verb = List.of("ann joins", "ann leaves", "ann returns", "ann is refused", "wait", "restart", "swap")
                .get(random.nextInt(7));
        char[] letters = verb.toCharArray();
        int place = verb.length() - 2 - random.nextInt(3);
        letters[place] = verb.charAt(place + 1);
        letters[place + 1] = verb.charAt(place);

        assertThat(flawOf("# t\nann joins\n" + new String(letters)))
                .startsWith("3: ")
                .endsWith("The nearest is '" + verb.replace("ann ", "") + "'.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                              | 1: The file holds no check
            // ann joins                    | 1: The file holds no check
            `# a;# b;a joins;a< x`          | 1: This check is empty
            `;# a;a joins;a> x;wait 1s`     | 2: This check expects nothing
            ann joins;anm< x                | 2: 'anm' has not joined in this check. The nearest name is 'ann'
            a joins;a: hello                | 2: A message follows a name and '>'
            a joins;a sees {“n”: 1}         | straight quotes
            a joins;a sees 3                | 2: This line needs a JSON object
            a joins;a gets                  | 2: A value is missing
            a joins blue wiht {}            | 1: 'wiht {}' is too much
            a joins;wait 30                 | 2: This line needs a time
            a joins;a< x;timer 1            | 3: 'timer' belongs in a recording
            replay {};swap                  | 2: 'swap' cannot stand in a recording
            a joins;b joins;a, b leaves     | 3: Only a line that expects
            """)
    void whatCannotBeRunIsAFlawAtItsLine(String text, String flaw) {
        assertThat(flawOf(text.replace(';', '\n'))).contains(flaw);
    }

    @Test
    void theLimitsAreFlawsToo() {
        assertThat(flawOf("a joins\n" + "wait 365d\n".repeat(11))).isEqualTo("12: A check may wait 3650 days in all.");
        assertThat(flawOf("# t\na joins\na< x\n".repeat(1000))).isEmpty();
        assertThat(flawOf("# t\na joins\na< x\n".repeat(1001))).contains("1000 checks");
        assertThat(flawOf(IntStream.rangeClosed(0, 10_000)
                        .mapToObj(i -> "p" + i + " joins\n")
                        .collect(Collectors.joining())))
                .isEqualTo("10001: A check may have 10000 players.");
    }

    @Test
    void anotherEncodingIsNamedAtItsFirstLine() {
        for (byte[] bytes : List.of("# t\nZoë joins".getBytes(ISO_8859_1), "\n# t\nann joins".getBytes(UTF_16LE))) {
            assertThat(CheckFiles.parse("f", bytes).get(0).flaw().orElseThrow())
                    .extracting(Check.Flaw::line, Check.Flaw::sentence)
                    .containsExactly(
                            2,
                            "This is not text in UTF-8, or in UTF-16 with a byte-order mark. Save the file as UTF-8.");
        }
    }
}
