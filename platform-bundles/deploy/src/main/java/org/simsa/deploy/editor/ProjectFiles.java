package org.simsa.deploy.editor;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.deploy.artifact.BundleReader;
import org.simsa.deploy.artifact.FileNames;

/** The text of a home's project files. They are in Eclipse's format, which VS Code and IntelliJ import. */
final class ProjectFiles {
    private static final String PROJECT = """
            <?xml version="1.0" encoding="UTF-8"?>
            <projectDescription>
              <name>simsa-home</name>
              <buildSpec>
                <buildCommand><name>org.eclipse.jdt.core.javabuilder</name></buildCommand>
              </buildSpec>
              <natures><nature>org.eclipse.jdt.core.javanature</nature></natures>
            </projectDescription>
            """;
    private static final String CLASS_PATH = """
            <?xml version="1.0" encoding="UTF-8"?>
            <classpath>
              <classpathentry kind="con" path="org.eclipse.jdt.launching.JRE_CONTAINER"/>
              <classpathentry kind="output" path="data/editor/classes"/>
              <classpathentry kind="lib" path="%s" sourcepath="%s"/>
            %s</classpath>
            """;
    private static final String LAUNCH = """
            {
              "version": "0.2.0",
              "configurations": [
                {
                  "type": "java",
                  "name": "Attach to simsa --debug",
                  "request": "attach",
                  "hostName": "127.0.0.1",
                  "port": PORT
                }
              ]
            }
            """;

    private ProjectFiles() {}

    /** By path in the home. {@code .project} is last, since an editor imports the project as soon as that appears. */
    static Map<String, String> of(Path home, int debugPort) throws IOException {
        Map<String, String> files = new LinkedHashMap<>();
        files.put(
                ".classpath",
                CLASS_PATH.formatted(GeneratedFiles.API_CLASSES, GeneratedFiles.API_SOURCES, entries(home)));
        files.put(".vscode/launch.json", LAUNCH.replace("PORT", Integer.toString(debugPort)));
        files.put(".project", PROJECT);
        return files;
    }

    private static String entries(Path home) throws IOException {
        List<Path> folders = new ArrayList<>();
        Set<Path> jars = new LinkedHashSet<>();
        for (Path deployed : children(home.resolve("deploy"))) {
            if (holdsSource(deployed)) {
                jars.addAll(resolvedJars(home, deployed));
                if (Files.isDirectory(deployed)) {
                    folders.add(deployed);
                    Stream.of(deployed, deployed.resolve("lib"), deployed.resolve("libs"))
                            .flatMap(folder -> children(folder).stream())
                            .filter(ProjectFiles::isJar)
                            .forEach(jars::add);
                }
            } else if (isJar(deployed) && BundleReader.isLibrary(deployed)) {
                jars.add(deployed);
            }
        }
        // A source root inside another must be excluded from it.
        String nested =
                folders.stream().map(folder -> folder.getFileName() + "/").collect(Collectors.joining("|"));
        StringBuilder entries = new StringBuilder(
                entry("src", "deploy", attribute("including", "*.java") + attribute("excluding", nested)));
        folders.forEach(
                folder -> entries.append(entry("src", path(home, folder), attribute("including", "**/*.java"))));
        jars.forEach(jar -> entries.append(entry("lib", path(home, jar), "")));
        return entries.toString();
    }

    /** What the {@code //DEPS} lines of a file or folder have brought. */
    private static List<Path> resolvedJars(Path home, Path deployed) throws IOException {
        Path list = home.resolve("data/deploy/classpath").resolve(deployed.getFileName() + ".txt");
        List<String> jars = Files.isRegularFile(list) ? Files.readAllLines(list) : List.of();
        return jars.stream()
                .map(File::new)
                .filter(File::isFile)
                .map(File::toPath)
                .toList();
    }

    private static boolean holdsSource(Path path) {
        return Files.isDirectory(path)
                ? children(path).stream().anyMatch(child -> !Files.isSymbolicLink(child) && holdsSource(child))
                : FileNames.isSource(String.valueOf(path.getFileName()));
    }

    private static boolean isJar(Path file) {
        return FileNames.isJar(String.valueOf(file.getFileName())) && Files.isRegularFile(file);
    }

    /** Sorted, and without hidden files. A folder that cannot be read has none. */
    private static List<Path> children(Path folder) {
        try (Stream<Path> children = Files.list(folder)) {
            return children.filter(child -> !FileNames.isHidden(String.valueOf(child.getFileName())))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            return List.of();
        }
    }

    private static String path(Path home, Path file) {
        return (file.startsWith(home) ? home.relativize(file) : file).toString().replace(File.separatorChar, '/');
    }

    private static String entry(String kind, String path, String more) {
        return "  <classpathentry" + attribute("kind", kind) + attribute("path", path) + more + "/>\n";
    }

    private static String attribute(String name, String value) {
        String escaped = value.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;");
        return value.isEmpty() ? "" : " " + name + "=\"" + escaped.replaceAll("\\p{Cntrl}", "?") + "\"";
    }
}
