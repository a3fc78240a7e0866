package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The links of the manual as it is shipped. */
class ManualLinksIT {
    private static final String PAGES = "{README.md,CONTRIBUTING.md,docs/*.md,docs/*/*.md}";
    private static final Pattern RELATIVE_LINK = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");

    @Test
    void everyLinkLeadsToAFileAndEveryAnchorToAHeading() throws IOException {
        for (Path page : Unpacked.files(PAGES)) {
            for (MatchResult link : find(RELATIVE_LINK, page)) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("a link in %s", page).exists();
                if (!link.group(2).isEmpty()) {
                    assertThat(anchors(target)).as("a link in %s", page).contains(link.group(2));
                }
            }
        }
    }

    @Test
    void theIndexAndTheReadmeListEveryPage() throws IOException {
        List<String> pages = Unpacked.files("docs/*/*.md").stream()
                .map(page -> page.getParent().getFileName() + "/" + page.getFileName() + ")")
                .toList();
        assertThat(pages).isNotEmpty();
        for (String index : List.of("README.md", "docs/README.md")) {
            assertThat(Files.readString(Unpacked.FOLDER.resolve(index))).contains(pages);
        }
    }

    @Test
    void noPageHoldsAnUnfinishedMerge() throws IOException {
        for (Path page : Unpacked.files(PAGES)) {
            assertThat(Files.readAllLines(page)).as("%s", page).noneMatch(line -> line.matches("(<{7}|>{7}) .*"));
        }
    }

    /** The anchors that GitHub makes of the page's headings. */
    private static List<String> anchors(Path page) throws IOException {
        return find(HEADING, page).stream()
                .map(heading -> heading.group(1).toLowerCase(Locale.ROOT))
                .map(title -> title.replaceAll("[^\\w -]", "").replace(' ', '-'))
                .toList();
    }

    /** The matches outside fenced blocks. */
    private static List<MatchResult> find(Pattern pattern, Path page) throws IOException {
        String prose = Files.readString(page).replaceAll("(?ms)^```.*?^```$", "");
        return pattern.matcher(prose).results().toList();
    }
}
