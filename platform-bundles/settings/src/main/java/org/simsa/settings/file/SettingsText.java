package org.simsa.settings.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.settings.catalogue.Catalogue;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.Setting;

/** The text of the settings file: {@code key = value} lines and {@code #} comments. A backslash is an ordinary character. */
final class SettingsText {
    static final String NAME = "etc/simsa.conf";

    private static final int COMMENT_WIDTH = 100;
    private static final String HEADER = """
            # SIMSA settings. Each key is listed with its default; remove the # in front of one to change it.
            # A saved change applies within two seconds, unless the key says that it needs a restart.
            # An environment variable (SIMSA_LOG_LEVEL for log.level) overrides this file, and --set overrides both.
            # A module reads its own settings from keys of the form module.NAME.KEY.
            """;
    private static final Pattern LINE = Pattern.compile("([^=:#]+?)\\h*[=:](.*)", Pattern.DOTALL);
    /** A student's module has a colon in its name. Where the part before that is a key too, the whole is in quotes. */
    private static final Pattern STUDENTS_LINE =
            Pattern.compile("\"?((?i:module)\\.[^=:#]+:[^.=:#]+\\.[^=:#]+?)\"?\\h*[=:](.*)", Pattern.DOTALL);

    private static final Pattern QUOTED =
            Pattern.compile("\\h*(?:\"(.*?)\"|'(.*?)'|\u201c(.*?)\u201d)\\h*(?:\\h#.*)?", Pattern.DOTALL);
    private static final Pattern COMMENT = Pattern.compile("\\h#.*", Pattern.DOTALL);
    private static final Pattern EDGES = Pattern.compile("^[\\h\uFEFF\u200B]+|[\\h\u200B\u001A]+$");

    private final List<String> lines;
    private final Charset charset;
    private final String lineEnd;
    private final boolean marked;

    SettingsText(byte[] content) {
        charset = charsetOf(content);
        String text = new String(content, charset);
        marked = text.startsWith("\uFEFF");
        lineEnd = text.contains("\r\n") ? "\r\n" : "\n";
        lines = new ArrayList<>(text.substring(marked ? 1 : 0).lines().toList());
    }

    /** UTF-16 shows by its byte-order mark, or by the zero byte in a first character that is ASCII. */
    private static Charset charsetOf(byte[] content) {
        if (content.length < 2) {
            return UTF_8;
        }
        if (content[0] == (byte) 0xFF && content[1] == (byte) 0xFE || content[1] == 0) {
            return UTF_16LE;
        }
        return content[0] == (byte) 0xFE && content[1] == (byte) 0xFF || content[0] == 0 ? UTF_16BE : UTF_8;
    }

    /** The file of a new home. */
    static byte[] template() {
        StringBuilder text = new StringBuilder(HEADER);
        for (Catalogue.Section section : Catalogue.SECTIONS) {
            text.append("\n\n### ").append(section.title()).append('\n');
            for (Setting<?> setting : section.settings()) {
                appendComment(text, setting.help() + (setting.live() ? "" : " Needs a restart."));
                text.append(("#" + setting.key() + " = " + setting.defaultText()).strip())
                        .append('\n');
            }
        }
        return text.toString().getBytes(UTF_8);
    }

    private static void appendComment(StringBuilder text, String comment) {
        int width = COMMENT_WIDTH;
        for (String word : comment.split(" ")) {
            if (width + word.length() >= COMMENT_WIDTH) {
                text.append("\n#");
                width = 1;
            }
            text.append(' ').append(word);
            width += word.length() + 1;
        }
        text.append('\n');
    }

    /**
     * The assignments, in order.
     *
     * @throws AdminException for the first line that cannot be read
     */
    List<SettingAssignment> assignments() {
        List<SettingAssignment> assignments = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = trim(lines.get(i));
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            String source = NAME + " line " + (i + 1);
            Matcher parts = partsOf(line);
            if (!parts.matches()) {
                throw new AdminException(source + ": Expected KEY = VALUE, or a comment that starts with #.");
            }
            SettingAssignment assignment =
                    new SettingAssignment(Keys.normal(parts.group(1)), valueOf(parts.group(2)), source);
            if ((assignment.key() + assignment.value()).indexOf('\uFFFD') >= 0) {
                throw new AdminException(source + ": This is not UTF-8 text. Save the file as UTF-8.");
            }
            assignments.add(assignment);
        }
        return assignments;
    }

    private static Matcher partsOf(String line) {
        Matcher usual = LINE.matcher(line);
        Matcher students = STUDENTS_LINE.matcher(line);
        return usual.matches() && !Keys.exists(Keys.normal(usual.group(1))) && students.matches() ? students : usual;
    }

    private static String valueOf(String text) {
        Matcher quoted = QUOTED.matcher(text);
        if (quoted.matches()) {
            return Stream.of(1, 2, 3)
                    .map(quoted::group)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow();
        }
        return trim(COMMENT.matcher(text).replaceFirst(""));
    }

    private static String trim(String text) {
        return EDGES.matcher(text).replaceAll("");
    }

    /** Gives a key this value: on the line that sets it, or else below the line that shows its default. */
    void set(String key, String value) {
        String plain = (key + " = " + written(value)).strip();
        String line = sets(plain, key, "") ? plain : '"' + key + '"' + plain.substring(key.length());
        int place = lastLineOf(key, "");
        if (place >= 0) {
            lines.set(place, line);
        } else {
            int example = lastLineOf(key, "#");
            lines.add(example < 0 ? lines.size() : example + 1, line);
        }
    }

    private static String written(String value) {
        if (value.chars().noneMatch(Character::isISOControl)) {
            for (String form : List.of(value, '"' + value + '"', "'" + value + "'")) {
                if (valueOf(" " + form).equals(value)) {
                    return form;
                }
            }
        }
        throw new AdminException("That value cannot be written as one line of " + NAME + ".");
    }

    void remove(String key) {
        lines.removeIf(line -> sets(line, key, ""));
    }

    private int lastLineOf(String key, String prefix) {
        int index = lines.size() - 1;
        while (index >= 0 && !sets(lines.get(index), key, prefix)) {
            index--;
        }
        return index;
    }

    private static boolean sets(String line, String key, String prefix) {
        String text = trim(line);
        if (!text.startsWith(prefix)) {
            return false;
        }
        Matcher parts = partsOf(text.substring(prefix.length()));
        return parts.matches() && Keys.normal(parts.group(1)).equals(key);
    }

    /** The text in the encoding and with the line ends that it came with. */
    byte[] bytes() {
        return ((marked ? "\uFEFF" : "") + String.join(lineEnd, lines) + lineEnd).getBytes(charset);
    }
}
