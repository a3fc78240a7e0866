package org.simsa.launcher.remote;

import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.client.Endpoint;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.ModuleFolder;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.ChannelThreads;
import org.simsa.launcher.cli.ClassLogin;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.DebuggedJvm;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.push.FileWatch;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.EmbeddedSettings;
import org.simsa.spi.settings.Settings;

/** {@code simsa run}: runs a module on this machine, as an alien module of a server that may be elsewhere. */
public final class RunCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa run [OPTION]... FILE     a module's .java file, folder or jar; saving it swaps the module
                   simsa run [OPTION]... CLASS    a module's class, found on --class-path
            The module runs here and serves the server's clients. If the server has a module secret,
            put it in the environment variable SIMSA_MODULE_SECRET. A student's token, in SIMSA_TOKEN or saved by
            'simsa login' for that host, does instead; the module is then listed as STUDENT:NAME.
              --class-path PATH  folders and jars, as for java; lib/* is every jar in lib
              --debug[=PORT]     let a debugger attach (default: 5005 plus the offset), and lift the deadlines
              --set KEY=VALUE    a setting of the module, such as module.Shout.volume=11; may be repeated
            """ + ServerAddress.HELP;

    private final ServerAddress server = new ServerAddress(Endpoint.MODULE_PORT);
    private final Map<String, String> settings = new HashMap<>();
    private final List<Path> classPath = new ArrayList<>();
    private final PrintStream out = Terminals.output();
    private volatile boolean stopping;

    @Override
    public int run(Arguments arguments) throws IOException, InterruptedException {
        String target = "";
        while (!arguments.isEmpty()) {
            if (arguments.flag("--help") || arguments.flag("-h")) {
                out.print(HELP);
                return 0;
            } else if (!arguments.atOption() && target.isEmpty()) {
                target = arguments.next();
            } else if (!arguments.option("--set", this::set)
                    && !arguments.option("--class-path", this::addToClassPath)
                    && !server.takeOption(arguments)) {
                throw arguments.unexpected("simsa run");
            }
        }
        if (target.isEmpty()) {
            throw CommandFailure.usage(
                    "Name the module's .java or .jar file, its folder or its class. Try 'simsa run --help'.");
        }
        RunnerLog.configure(settings.getOrDefault("log.level", "info"));
        ChannelThreads.install();
        ModuleLoader loader = new ModuleLoader(classPath);
        Path file = Path.of(target);
        Object stamp = FileWatch.stampOf(file);
        boolean isPath = Files.isRegularFile(file)
                || (Files.isDirectory(file)
                        && (classPath.isEmpty() || ModuleFolder.hasSource(ModuleFolder.list(file))));
        ModuleCode code = isPath ? loader.fromFile(file) : loader.fromClass(target);
        Runner runner = new Runner(server, new Settings(settings), code.name(), new RunnerValues());
        if (runner.start(code).isPresent()) {
            return 1;
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            stopping = true;
            runner.stop();
        }));
        ModuleRegistration registration =
                new ModuleRegistration(server, code, secret(), out::println, mid -> announce(mid, code, runner));
        if (isPath) {
            DaemonThreads.start("watcher", () -> FileWatch.watch(file, stamp, () -> swap(loader, file, code, runner)));
        }
        registration.serve(runner, () -> stopping);
        if (!stopping) {
            throw new CommandFailure("The server closed the connection.");
        }
        return 0;
    }

    private String secret() {
        return Optional.ofNullable(System.getenv("SIMSA_MODULE_SECRET"))
                .or(ClassLogin::tokenOfEnvironment)
                .or(() -> ClassLogin.saved().filter(server::isAt).map(ClassLogin::token))
                .orElse("");
    }

    private void announce(int mid, ModuleCode code, Runner runner) {
        String listed =
                secret().startsWith(ClassLogin.TOKEN_START) ? listedName(mid).orElse(code.name()) : code.name();
        runner.setPrefix(listed.substring(0, listed.indexOf(':') + 1));
        out.println(Printable.of(listed + " is module " + mid + " at " + server + ". Ctrl-C stops it."));
        DebuggedJvm.address().ifPresent(address -> out.println("Debugger: attach to " + address));
    }

    private Optional<String> listedName(int mid) {
        try {
            return server.endpoint().modules().stream()
                    .filter(module -> module.mid() == mid)
                    .map(Endpoint.Listed::name)
                    .findFirst();
        } catch (IOException goneAlready) {
            return Optional.empty();
        }
    }

    private void set(String assignment) {
        String[] parts = assignment.split("=", 2);
        try {
            if (parts.length < 2 || !EmbeddedSettings.check(parts[0], parts[1])) {
                throw CommandFailure.usage("--set takes module.NAME.KEY=VALUE, or one of the server's settings.");
            }
        } catch (IllegalArgumentException e) {
            throw CommandFailure.usage("--set " + parts[0] + ": " + e.getMessage());
        }
        settings.put(parts[0], parts[1]);
    }

    private void addToClassPath(String entries) {
        Pattern.compile(File.pathSeparator).splitAsStream(entries).forEach(entry -> {
            if (entry.matches("(.*[/\\\\])?\\*")) {
                classPath.addAll(jarsIn(new File(entry.substring(0, entry.length() - 1) + ".")));
            } else {
                classPath.add(Path.of(entry));
            }
        });
    }

    private static List<Path> jarsIn(File folder) {
        File[] jars = folder.listFiles(file -> FileNames.isJar(file.getName()));
        if (jars == null) {
            throw new CommandFailure("--class-path: there is no folder " + folder.getParent() + ".");
        }
        return Stream.of(jars).map(File::toPath).sorted().toList();
    }

    private void swap(ModuleLoader loader, Path file, ModuleCode first, Runner runner) {
        try {
            ModuleCode next = loader.fromFile(file);
            if (!next.info().equals(first.info()) || next.hasRooms() != first.hasRooms()) {
                throw new CommandFailure(
                        "A new name or type in @ModuleInfo, or adding or removing @Rooms, takes a new 'simsa run'.");
            }
            if (runner.start(next).isEmpty()) {
                out.println(Printable.of(next.name()) + " was swapped for its new version.");
                return;
            }
        } catch (CommandFailure | IOException e) {
            Terminals.errors().println(e.getMessage());
        }
        out.println("The running version goes on.");
    }
}
