package org.simsa.distribution;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Fills the package's {@code licenses/} for the libraries that its THIRD-PARTY.md lists. */
public final class LicenceCollector {
    /** SPDX's prefix for a licence that is not on its list. */
    static final String UNLISTED = "LicenseRef-";

    private static final Pattern LICENCE_FILE =
            Pattern.compile("(?i)(?!.*\\.class$)(.*/)?[^/]*(licen[sc]e|notice|copying)[^/]*");

    private final Path packageFolder;
    private final List<Path> jars;
    private final List<String> gaps = new ArrayList<>();

    private LicenceCollector(Path packageFolder) throws IOException {
        this.packageFolder = packageFolder;
        try (Stream<Path> files = Files.walk(packageFolder)) {
            jars = files.filter(file -> file.toString().endsWith(".jar"))
                    .map(packageFolder::relativize)
                    .toList();
        }
    }

    /** Takes the package's folder. SPDX's library, which holds the standard texts, must be on the class path. */
    public static void main(String[] arguments) throws IOException {
        new LicenceCollector(Path.of(arguments[0])).collect();
    }

    private void collect() throws IOException {
        Path licenses = Files.createDirectories(packageFolder.resolve("licenses"));
        for (ShippedLibrary library : ShippedLibrary.listedIn(packageFolder)) {
            Path folder = Files.createDirectories(licenses.resolve(library.folderName()));
            for (String licence : library.licences()) {
                if (licence.startsWith(UNLISTED)) {
                    addGap(library, "the text of " + licence + ", which SPDX does not list");
                } else {
                    Files.writeString(folder.resolve(licence + ".txt"), standardText(licence));
                }
            }
            if (!copyOwnFiles(library, folder)) {
                addGap(library, "its own copyright and notice files, since the shipped jars hold none");
            }
        }
        Files.writeString(licenses.resolve("README.md"), """
                # Licences

                Each library in [THIRD-PARTY.md](../THIRD-PARTY.md) has a folder here. Its `.txt` files are the standard
                texts of the SPDX License List, whose copyright lines are placeholders. Its subfolders hold the
                licence and notice files of its jars. The build cannot get the following:

                | Library | Missing | See |
                |---|---|---|
                """ + String.join("", gaps));
    }

    private void addGap(ShippedLibrary library, String what) {
        gaps.add("| " + library.name() + " | " + what + " | " + library.source() + " |\n");
    }

    /** Returns whether there were any. */
    private boolean copyOwnFiles(ShippedLibrary library, Path folder) throws IOException {
        boolean found = false;
        for (Path jar : jars) {
            try (ZipFile zip = new ZipFile(packageFolder.resolve(jar).toFile())) {
                for (ZipEntry entry : Collections.list(zip.entries())) {
                    if (library.holds(jar, entry.getName())
                            && LICENCE_FILE.matcher(entry.getName()).matches()) {
                        Path target = Files.createDirectories(
                                folder.resolve(jar.getFileName().toString().replace(".jar", "")));
                        String name = entry.getName().replace("META-INF/", "").replace('/', '_');
                        Files.write(
                                target.resolve(name), zip.getInputStream(entry).readAllBytes());
                        found = true;
                    }
                }
            }
        }
        return found;
    }

    private static String standardText(String licence) throws IOException {
        InputStream json = LicenceCollector.class.getResourceAsStream("/resources/stdlicenses/" + licence + ".json");
        if (json == null) {
            throw new IllegalArgumentException("SPDX has no licence " + licence + ". Correct it in THIRD-PARTY.md, or"
                    + " write " + UNLISTED + " before it.");
        }
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.VALUE_STRING && "licenseText".equals(parser.currentName())) {
                    return parser.getText();
                }
            }
        }
        throw new IOException("SPDX's entry for " + licence + " has no text.");
    }
}
