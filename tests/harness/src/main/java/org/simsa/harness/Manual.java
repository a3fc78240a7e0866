package org.simsa.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A page under {@code docs/}, for the tests that keep it true. */
public record Manual(Path page) {
    private static final String UPDATE_PROPERTY = "simsa.docs.update";

    /** A fenced example. */
    public record Block(String language, String text) {}

    /** The page of this name, in the repository that holds the current folder. */
    public static Manual page(String name) {
        for (Path folder = Path.of("").toAbsolutePath(); folder != null; folder = folder.getParent()) {
            if (Files.exists(folder.resolve("docs").resolve(name))) {
                return new Manual(folder.resolve("docs").resolve(name));
            }
        }
        throw new IllegalStateException("There is no docs/" + name);
    }

    public String text() throws IOException {
        return Files.readString(page);
    }

    /** The fenced blocks that name a language, in order. */
    public List<Block> blocks() throws IOException {
        return Pattern.compile("(?ms)^```(\\w+)\n(.*?)^```$")
                .matcher(text())
                .results()
                .map(match -> new Block(match.group(1), match.group(2)))
                .toList();
    }

    /** The first fenced block in this language. */
    public String example(String language) throws IOException {
        return find("```" + language + "\n(.*?)```").group(1);
    }

    /** The first fenced block that holds this text. */
    public String exampleWith(String text) throws IOException {
        return blocks().stream()
                .map(Block::text)
                .filter(block -> block.contains(text))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(page + " has no example with " + text));
    }

    /** Requires this content between the section's markers, or with {@code -Dsimsa.docs.update} puts it there. */
    public void requireGenerated(String section, String content) throws IOException {
        Matcher found = find("<!-- generated: " + section + " -->\n(.*?)<!-- end -->");
        if (Boolean.getBoolean(UPDATE_PROPERTY)) {
            String text = text();
            Files.writeString(page, text.substring(0, found.start(1)) + content + text.substring(found.end(1)));
        } else if (!found.group(1).equals(content)) {
            throw new AssertionError(
                    page + " is out of date. Run this test with -D" + UPDATE_PROPERTY + " to write:\n" + content);
        }
    }

    private Matcher find(String pattern) throws IOException {
        Matcher found = Pattern.compile(pattern, Pattern.DOTALL).matcher(text());
        if (!found.find()) {
            throw new IllegalStateException(page + " has nothing that matches " + pattern);
        }
        return found;
    }
}
