package org.simsa.launcher.checks;

import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checks.CheckResult;
import org.simsa.spi.Printable;

/** What came of one run of {@code simsa test}, for people and for programs. */
final class TestResults {
    private record Entry(CheckResult result, List<String> output) {}

    private final List<Entry> entries = new ArrayList<>();
    private String error = "";

    /** Returns its lines for the terminal. */
    List<String> add(CheckResult result, List<String> output) {
        entries.add(new Entry(result, output));
        return Stream.concat(result.describe().stream(), output.stream().map(line -> "  | " + line))
                .toList();
    }

    /** The checks could not be run, as when the module does not compile. */
    void setError(String sentence) {
        error = sentence;
    }

    private long failures() {
        return entries.stream().filter(entry -> !entry.result().passed()).count();
    }

    boolean passed() {
        return error.isEmpty() && failures() == 0 && !entries.isEmpty();
    }

    String summary() {
        String checks = entries.size() + (entries.size() == 1 ? " check" : " checks");
        return failures() == 0 ? checks + " passed." : failures() + " of " + checks + " failed.";
    }

    String toJson() {
        Map<String, Object> all = new LinkedHashMap<>();
        all.put("passed", entries.size() - failures());
        all.put("failed", failures());
        if (!error.isEmpty()) {
            all.put("error", error);
        }
        all.put("checks", entries.stream().map(TestResults::toJson).toList());
        return CheckText.json(all);
    }

    private static Map<String, Object> toJson(Entry entry) {
        CheckResult result = entry.result();
        Map<String, Object> check = new LinkedHashMap<>();
        check.put("file", result.file());
        check.put("line", result.line());
        check.put("title", result.title());
        check.put("passed", result.passed());
        check.put("millis", result.took().toMillis());
        result.failure().ifPresent(failure -> {
            Map<String, Object> why = new LinkedHashMap<>();
            why.put("line", failure.line());
            why.put("text", failure.text());
            why.put("message", failure.sentence());
            why.put("expected", failure.expected());
            why.put("came", failure.came());
            why.put("differences", failure.differences());
            why.put("exception", failure.exception());
            check.put("failure", why);
        });
        result.moment().ifPresent(moment -> {
            Map<String, @Nullable Object> views = new LinkedHashMap<>();
            moment.views().forEach((player, state) -> views.put(player, CheckText.parse(state)));
            check.put(
                    "moment", new TreeMap<>(Map.of("line", moment.line(), "fields", moment.fields(), "views", views)));
        });
        check.put("warnings", result.warnings());
        check.put("output", entry.output());
        return check;
    }

    /** A suite for each file. */
    String toJunitXml() {
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeStartElement("testsuites");
            Map<String, List<Entry>> files = entries.stream()
                    .collect(Collectors.groupingBy(
                            entry -> entry.result().file(), LinkedHashMap::new, Collectors.toList()));
            for (Map.Entry<String, List<Entry>> file : files.entrySet()) {
                long failed = file.getValue().stream()
                        .filter(entry -> !entry.result().passed())
                        .count();
                start(
                        xml,
                        "testsuite",
                        "name",
                        file.getKey(),
                        "tests",
                        file.getValue().size(),
                        "failures",
                        failed,
                        "errors",
                        0);
                for (Entry entry : file.getValue()) {
                    writeCase(xml, entry);
                }
                xml.writeEndElement();
            }
            if (!error.isEmpty()) {
                start(xml, "testsuite", "name", "simsa test", "tests", 1, "failures", 0, "errors", 1);
                start(xml, "testcase", "classname", "simsa test", "name", "The checks can be run");
                start(xml, "error", "message", error);
            }
            xml.writeEndDocument();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("A string takes any text", e);
        }
        return text + "\n";
    }

    private static void writeCase(XMLStreamWriter xml, Entry entry) throws XMLStreamException {
        CheckResult result = entry.result();

        start(
                xml,
                "testcase",
                "classname",
                result.file(),
                "name",
                result.title().isEmpty() ? "line " + result.line() : result.title(),
                "time",
                result.took().toMillis() / 1000.0);
        if (result.failure().isPresent()) {
            CheckResult.Failure failure = result.failure().get();
            start(xml, "failure", "message", result.file() + ":" + failure.line() + ": " + failure.sentence());
            writeLines(xml, result.describe());
        }
        if (!entry.output().isEmpty()) {
            start(xml, "system-out");
            writeLines(xml, entry.output());
        }
        xml.writeEndElement();
    }

    private static void start(XMLStreamWriter xml, String element, Object... attributes) throws XMLStreamException {
        xml.writeCharacters("\n");
        xml.writeStartElement(element);
        for (int i = 0; i < attributes.length; i += 2) {
            xml.writeAttribute(attributes[i].toString(), forXml(attributes[i + 1].toString()));
        }
    }

    /** Ends the element too. */
    private static void writeLines(XMLStreamWriter xml, List<String> lines) throws XMLStreamException {
        xml.writeCharacters(lines.stream().map(TestResults::forXml).collect(Collectors.joining("\n")));
        xml.writeEndElement();
    }

    /** XML 1.0 cannot hold these at all. */
    private static String forXml(String text) {
        return Printable.of(text).replaceAll("[\\p{Cs}\\uFFFE\\uFFFF]", "?");
    }
}
