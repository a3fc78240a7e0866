package org.simsa.launcher.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.ModuleFolder;
import org.simsa.forms.Json;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.spi.Printable;

/** {@code simsa push}: sends a module's files to a class's server, which compiles and runs them. */
public final class PushCommand implements Subcommand.Body {

    private static final String HELP = """
            Usage: simsa push FILE|FOLDER|JAR [OPTION]...   deploy it, and end with 0 once it serves
                   simsa push --list                        your projects
                   simsa push --project NAME --versions | --rollback N | --stop | --delete

              --watch            push again at every save, until Ctrl-C
              --project NAME     the project to replace (default: the name of the file or folder)
            """ + ClassServer.HELP;

    private static final List<String> ACTIONS = List.of("--list", "--versions", "--stop", "--delete");
    private static final int LONGEST_PROJECT = 40;

    private final ClassServer server = new ClassServer();
    private final PrintStream out = Terminals.output();
    private final PrintStream errors = Terminals.errors();
    private String target = "";
    private String project = "";
    private String action = "";
    private String version = "";
    private boolean watch;

    @Override
    public int run(Arguments arguments) {
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                out.print(HELP);
                return 0;
            } else if (!arguments.atOption() && target.isEmpty()) {
                target = arguments.next();
            } else if (!takeOption(arguments) && !server.takeOption(arguments)) {
                throw arguments.unexpected("simsa push");
            }
        }
        if (target.isEmpty() && (action.isEmpty() || (project.isEmpty() && !action.equals("--list")))) {
            throw CommandFailure.usage("Name the module's .java or .jar file, or its folder. Try 'simsa push --help'.");
        }
        server.logIn();
        Path file = Path.of(target).toAbsolutePath().normalize();
        ClassServer.Answer me = server.me();
        if (!action.isEmpty()) {
            return act(projectOf(file));
        }
        long limit = Long.parseLong(me.text("projectSize"));
        Object stamp = FileWatch.stampOf(file);
        boolean serves = push(file, limit);
        if (watch && Files.exists(file)) {
            out.println("Watching " + Printable.of(target) + ". Ctrl-C ends that, and the module goes on.");
            FileWatch.watch(file, stamp, () -> push(file, limit));
        }
        return serves ? 0 : 1;
    }

    private boolean takeOption(Arguments arguments) {
        if (arguments.flag("--watch")) {
            watch = true;
            return true;
        }
        if (arguments.option("--project", name -> project = name)) {
            return true;
        }
        Optional<String> rollback = arguments.option("--rollback");
        version = rollback.orElse(version);
        Optional<String> chosen = rollback.map(number -> "--rollback")
                .or(() -> ACTIONS.stream().filter(arguments::flag).findFirst());
        action = chosen.orElse(action);
        return chosen.isPresent();
    }

    private String projectOf(Path file) {
        if (!project.isEmpty()) {
            return project;
        }
        String name = FileNames.of(file);
        String stem = Files.isDirectory(file) || FileNames.isSource(name)
                ? name.replaceFirst("(?i)\\.java$", "")
                : FileNames.stem(name);
        String plain = Normalizer.normalize(stem.toLowerCase(Locale.ROOT), Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "")
                .replaceAll("[^a-z0-9_]+", "-")
                .replaceAll("^[-_]+|-$", "");
        return plain.isEmpty()
                ? "p" + Integer.toHexString(stem.hashCode())
                : plain.substring(0, Math.min(plain.length(), LONGEST_PROJECT));
    }

    private static String route(String name) {
        return "projects/" + URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }

    private boolean push(Path file, long limit) {
        try {
            Map<String, Object> body = Json.of("binary", read(file, limit));
            ClassServer.Answer answer = server.request("PUT", route(projectOf(file)), body);
            if (project.isEmpty() && !answer.isOk() && !answer.text("project").isEmpty()) {
                // The same module, from a file or a folder of another name.
                answer = server.request("PUT", route(answer.text("project")), body);
            }
            return report(answer);
        } catch (IOException e) {
            errors.println("simsa: " + Printable.of(CommandFailure.describe(e)));
        } catch (CommandFailure failure) {
            errors.println("simsa: " + failure.getMessage());
        }
        return false;
    }

    /** All as Base64, since the server knows the encodings in which editors save source files. */
    private static Map<String, String> read(Path path, long limit) throws IOException {
        Map<String, Path> files = new TreeMap<>();
        if (Files.isDirectory(path)) {
            ModuleFolder.list(path).forEach((name, item) -> files.put(name, item.path()));
        } else {
            files.put(FileNames.of(path), path);
        }
        Map<String, String> encoded = new TreeMap<>();
        long size = 0;
        for (Map.Entry<String, Path> file : files.entrySet()) {
            size += Files.size(file.getValue());
            if (size > limit) {
                throw new CommandFailure(Printable.of(
                        path + " holds more than the " + limit + " bytes that a push may have (class.project-size)."));
            }
            encoded.put(file.getKey(), Base64.getEncoder().encodeToString(Files.readAllBytes(file.getValue())));
        }
        return encoded;
    }

    private boolean report(ClassServer.Answer answer) {
        if (!answer.isOk()) {
            answer.text("error").lines().map(Printable::of).forEach(errors::println);
            return false;
        }
        String page = answer.text("page").isEmpty()
                ? ""
                : " Its page is " + URI.create(server.url() + "/studio/").resolve(answer.text("page"));
        String version = "version " + answer.text("version") + " of the project " + answer.text("project") + ".";
        String outcome = answer.text("state").equals("starting")
                ? " is stored as " + version + " It has compiled, but has not started yet. " + answer.text("problem")
                : " is live: " + version + page;
        out.println(Printable.of(
                ((answer.text("module").isEmpty() ? answer.text("project") : answer.text("module")) + outcome)
                        .strip()));
        return true;
    }

    private int act(String name) {
        switch (action) {
            case "--rollback" -> {
                return report(server.request("POST", route(name) + "/rollback", Json.of("version", version))) ? 0 : 1;
            }
            case "--list" -> printRows("projects", "project", "module", "state", "version", "problem");
            case "--versions" -> printRows(route(name) + "/versions", "version", "time");
            case "--stop" -> {
                server.request("POST", route(name) + "/stop", Json.of()).orFail();
                out.println(Printable.of(name + " is stopped."));
            }
            default -> {
                server.request("DELETE", route(name), null).orFail();
                out.println(Printable.of(name + " is deleted, with its versions and its store."));
            }
        }
        return 0;
    }

    private void printRows(String route, String... fields) {
        for (Object row :
                server.request("GET", route, null).orFail().json() instanceof List<?> rows ? rows : List.of()) {
            out.println(Stream.of(fields)
                    .map(field -> Printable.of(Json.text(Json.object(row).get(field))))
                    .collect(Collectors.joining("  "))
                    .strip());
        }
    }
}
