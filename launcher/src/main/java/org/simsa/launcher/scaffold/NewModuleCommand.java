package org.simsa.launcher.scaffold;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.Home;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;

/** Writes a project that builds with nothing of SIMSA's but the two jars copied into it. */
public final class NewModuleCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa new-module NAME [--dir DIR] [--package PACKAGE] [--home DIR]

            Writes a Maven project with a module called NAME, its checks, its test and a README.

              --dir DIR            the folder to write, which must be new or empty (default: ./NAME)
              --package PACKAGE    the Java package (default: NAME in lower case)
              --home DIR           the server that 'mvn -Pdeploy' deploys to (default: $SIMSA_HOME or ./simsa-home)
            """;

    @Override
    public int run(Arguments arguments) throws IOException {
        Map<String, String> options = new HashMap<>();
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                System.out.print(HELP);
                return 0;
            } else if (!arguments.atOption() && !options.containsKey("name")) {
                options.put("name", arguments.next());
            } else if (!arguments.anyOption(List.of("--dir", "--package", "--home"), options)) {
                throw arguments.unexpected("simsa new-module");
            }
        }
        String name = options.get("name");
        if (name == null) {
            throw CommandFailure.usage("new-module needs a name, as in 'simsa new-module Quiz'.");
        }
        ProjectNames names = ProjectNames.of(name, options.get("--package"));
        Home home = Optional.ofNullable(options.get("--home")).map(Home::at).orElseGet(Home::standard);
        Path folder = emptyFolder(options.getOrDefault("--dir", name));
        write(folder, names, home);
        Terminals.output().print("""
                Wrote the module %s to %s. In that folder:
                  simsa test .    runs its checks
                  mvn test        runs its tests and its checks
                  mvn -Pdeploy    builds it and deploys it to %s
                """.formatted(name, folder, home.deploy()));
        Terminals.output().flush();
        return 0;
    }

    private static Path emptyFolder(String path) throws IOException {
        Path folder;
        try {
            folder = Files.createDirectories(Path.of(path));
        } catch (InvalidPathException e) {
            throw CommandFailure.usage("The folder cannot be " + path + ": " + e.getReason() + ".");
        }
        try (Stream<Path> files = Files.list(folder)) {
            if (files.findAny().isPresent()) {
                throw new CommandFailure(path + " already holds files. Choose another name, or another --dir.");
            }
        }
        return folder;
    }

    private static void write(Path folder, ProjectNames names, Home home) throws IOException {
        String packageFolder = names.packageName().replace('.', '/');
        Map<String, String> values = Map.of(
                "name", names.module(),
                "class", names.className(),
                "package", names.packageName(),
                "folder", packageFolder,
                "artifact", names.module().toLowerCase(Locale.ROOT),
                "version", Distribution.version(),
                "home", home.path().toString().replace("&", "&amp;").replace("<", "&lt;"));
        String source = "/java/" + packageFolder + "/" + names.className();
        Map<String, String> filesByTemplate = Map.of(
                "pom.xml",
                "pom.xml",
                "bnd.bnd",
                "bnd.bnd",
                "README.md",
                "README.md",
                "gitignore",
                ".gitignore",
                "Module.check",
                names.className() + ".check",
                "Module.java",
                "src/main" + source + ".java",
                "ModuleTest.java",
                "src/test" + source + "Test.java");
        for (Map.Entry<String, String> file : filesByTemplate.entrySet()) {
            Path target = folder.resolve(file.getValue());
            Files.createDirectories(target.toAbsolutePath().getParent());
            Files.writeString(target, fill(file.getKey(), values));
        }
        Path distribution = Distribution.locate().path();
        Path lib = Files.createDirectory(folder.resolve("lib"));
        Files.copy(distribution.resolve("bundles/simsa-core.jar"), lib.resolve("simsa-core.jar"));
        Files.copy(distribution.resolve("sdk/simsa-testkit.jar"), lib.resolve("simsa-testkit.jar"));
    }

    private static String fill(String template, Map<String, String> values) throws IOException {
        try (InputStream in = NewModuleCommand.class.getResourceAsStream(template + ".template")) {
            return Pattern.compile("\\{\\{(\\w+)}}")
                    .matcher(new String(in.readAllBytes(), UTF_8))
                    .replaceAll(place -> Matcher.quoteReplacement(requireNonNull(values.get(place.group(1)))));
        }
    }
}
