package org.simsa.launcher.checks;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.client.Endpoint;
import org.simsa.core.checkfile.Check;
import org.simsa.core.checkfile.CheckFiles;
import org.simsa.core.checks.CheckResult;
import org.simsa.core.checks.CheckRunner;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DebuggedJvm;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.push.FileWatch;
import org.simsa.launcher.run.ModuleOptions;
import org.simsa.launcher.run.RunnerLog;
import org.simsa.runner.code.ModulePackager;
import org.simsa.runner.code.Weaving;
import org.simsa.runner.live.LiveTarget;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Stacks;

/** {@code simsa test}: runs checks on a module's code, or against a module that is serving. */
public final class TestCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa test [OPTION]... FILE|FOLDER|JAR [CHECK]...   on a module's code, with no server
                   simsa test [OPTION]... --live MODULE CHECK...       against a module that is serving

            A CHECK is a .check file, or a folder of them. By default they are the folder's own, or for
            Game.java, Game.check. It exits with 0 if all pass.

              --watch            run them again whenever the module or a check is saved
              --at LINE          stop after that line, and show the fields and what each player sees
              --json             print the results as JSON
              --junit FILE       also write them as JUnit XML
              --debug[=PORT]     wait for a debugger (default: 5005); with --at, wait before that line
              --set KEY=VALUE    a setting, such as module.Shout.volume=11; may be repeated
              --class-path PATH  the module's libraries, as for java

            With --live:
            """ + ServerAddress.HELP;

    private final ServerAddress server = new ServerAddress(Endpoint.CLIENT_PORT);
    private final ModuleOptions options = new ModuleOptions();
    private final PrintedLines printed = new PrintedLines();
    private final PrintStream out = Terminals.output();
    private final InputStream keyboard = System.in;
    private final List<Path> named = new ArrayList<>();
    private String module = "";
    private Optional<Path> junitFile = Optional.empty();
    private int atLine;
    private boolean live;
    private boolean hasAddress;
    private boolean json;
    private boolean watch;

    @Override
    public int run(Arguments arguments) throws IOException {
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                out.print(HELP);
                return 0;
            }
            take(arguments);
        }
        requireSense();
        RunnerLog.configureForChecks(options.settings().getOrDefault("log.level", "info"));
        printed.install();
        CompletableFuture<Integer> status = new CompletableFuture<>();
        try (ModulePackager packager = options.packager()) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> onShutdown(status, packager)));
            Object first = watch ? stamp() : "";
            boolean passed = runAll(packager);
            if (watch) {
                FileWatch.watch(this::stamp, first, () -> runAgain(packager));
            }
            status.complete(passed ? 0 : 1);
            return status.join();
        } finally {
            status.complete(1);
        }
    }

    /** A module may reach System.exit by reflection. Its thread then waits for this one, its check fails, and the rest go on. */
    private static void onShutdown(CompletableFuture<Integer> status, ModulePackager packager) {
        boolean byModule = Thread.getAllStackTraces().values().stream()
                .anyMatch(stack -> Stacks.isExiting(stack) && Stream.of(stack).anyMatch(Stacks::isForeign));
        int code = byModule ? status.join() : 0;
        packager.close();
        if (byModule) {
            Runtime.getRuntime().halt(code);
        }
    }

    private void take(Arguments arguments) {
        if (arguments.flag("--live")) {
            live = true;
        } else if (arguments.flag("--json")) {
            json = true;
        } else if (arguments.flag("--watch")) {
            watch = true;
        } else if (server.takeOption(arguments)) {
            hasAddress = true;
        } else if (!arguments.atOption() && module.isEmpty()) {
            module = arguments.next();
        } else if (!arguments.atOption()) {
            named.add(Path.of(arguments.next()));
        } else if (!options.takeOption(arguments)
                && !arguments.option("--junit", file -> junitFile = Optional.of(Path.of(file)))
                && !arguments.option("--at", this::setLine)) {
            throw arguments.unexpected("simsa test");
        }
    }

    private void setLine(String number) {
        if (!number.matches("0*[1-9]\\d{0,8}")) {
            throw CommandFailure.usage("--at takes the number of a line.");
        }
        atLine = Integer.parseInt(number);
    }

    private void requireSense() {
        if (module.isEmpty() || (live && named.isEmpty())) {
            throw CommandFailure.usage((live
                            ? "Name the module, and then its checks."
                            : "Name the module's .java or .jar file, or its folder.")
                    + " Try 'simsa test --help'.");
        }
        if (!live && module.toLowerCase(Locale.ROOT).endsWith(CheckFiles.ENDING)) {
            throw CommandFailure.usage("Name the module before its checks, as in 'simsa test Game.java Game.check'.");
        }
        if (live
                ? atLine > 0
                        || !options.settings().isEmpty()
                        || !options.classPath().isEmpty()
                : hasAddress) {
            throw CommandFailure.usage(
                    live ? "--at, --set and --class-path do not go with --live." : "A server's address needs --live.");
        }
    }

    private List<Path> checkFiles() throws IOException {
        if (!live && !Files.exists(Path.of(module))) {
            throw new CommandFailure(module + ": no such file or folder.");
        }
        return named.isEmpty() ? CheckPaths.of(Path.of(module)) : CheckPaths.expand(named);
    }

    private Object stamp() {
        try {
            return Stream.concat(
                            checkFiles().stream(),
                            Stream.of(module).filter(code -> !live).map(Path::of))
                    .map(FileWatch::stampOf)
                    .toList();
        } catch (IOException | CommandFailure missing) {
            return List.of();
        }
    }

    private void runAgain(ModulePackager packager) {
        try {
            out.print(json ? "" : System.lineSeparator());
            packager.close();
            runAll(packager);
        } catch (IOException e) {
            Terminals.complain(CommandFailure.describe(e));
        }
    }

    private boolean runAll(ModulePackager packager) throws IOException {
        TestResults results = new TestResults();
        try {
            List<Path> files = checkFiles();
            if (atLine > 0 && files.size() > 1) {
                throw new CommandFailure("--at needs one check file. Name it after the module.");
            }
            Function<Check, CheckResult> runner = live ? liveRunner() : localRunner(packager);
            for (Path file : files) {
                for (Check check : chosen(CheckFiles.read(file))) {
                    List<String> lines = results.add(runner.apply(check), printed.take());
                    lines.stream().filter(line -> !json).forEach(out::println);
                }
            }
            out.print(json || atLine > 0 ? "" : results.summary() + System.lineSeparator());
        } catch (CommandFailure | AdminException | IOException failure) {
            String sentence = failure instanceof IOException unreadable
                    ? CommandFailure.describe(unreadable)
                    : String.valueOf(failure.getMessage());
            results.setError(sentence);
            Terminals.complain(sentence);
        }
        out.print(json ? results.toJson() + System.lineSeparator() : "");
        if (junitFile.isPresent()) {
            Files.createDirectories(junitFile.get().toAbsolutePath().resolveSibling(""));
            Files.writeString(junitFile.get(), results.toJunitXml());
        }
        return results.passed();
    }

    /** With {@code --at}, the one that has that line. */
    private List<Check> chosen(List<Check> checks) {
        Check last = checks.get(checks.size() - 1);
        if (last.flaw().isEmpty()
                && atLine > last.lines().get(last.lines().size() - 1).number()) {
            throw new CommandFailure(
                    "--at " + atLine + ": the last check of " + last.file() + " ends before that line.");
        }
        return atLine == 0
                ? checks
                : List.of(checks.stream()
                        .filter(check -> check.line() <= atLine)
                        .reduce((earlier, later) -> later)
                        .orElse(checks.get(0)));
    }

    private Function<Check, CheckResult> liveRunner() {
        Endpoint endpoint = server.endpoint();
        try {
            List<Endpoint.Listed> modules = endpoint.modules();
            int mid = modules.stream()
                    .filter(each -> Names.fold(each.name()).equals(Names.fold(module)))
                    .findFirst()
                    .or(() -> modules.stream()
                            .filter(each -> module.equals("" + each.mid()))
                            .findFirst())
                    .orElseThrow(() -> new CommandFailure(Printable.of("There is no module " + module + " at " + server
                            + ". It has: "
                            + modules.stream()
                                    .map(Endpoint.Listed::name)
                                    .limit(20)
                                    .collect(Collectors.joining(", ")) + ".")))
                    .mid();
            return check -> CheckRunner.runOn(check, state -> new LiveTarget(state, endpoint, mid));
        } catch (IOException e) {
            throw new CommandFailure(Printable.of(server.explain(e)));
        }
    }

    private Function<Check, CheckResult> localRunner(ModulePackager packager) throws IOException {

        ModuleOptions.Prepared prepared = options.prepare(packager, Path.of(module));
        prepared.load(Weaving.CHECK).close();
        CheckRunner runner = new CheckRunner(() -> prepared.load(Weaving.CHECK).code(), options.settings());
        CheckRunner.Pause pause =
                atLine == 0 ? CheckRunner.Pause.NONE : new CheckRunner.Pause(atLine, true, this::awaitDebugger);
        return check -> runner.run(check, pause);
    }

    private void awaitDebugger() {
        DebuggedJvm.address().ifPresent(address -> {
            Terminals.errors()
                    .println("Paused before line " + atLine + ". Attach a debugger to " + address
                            + ", and then press Enter.");
            try {
                keyboard.read();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
