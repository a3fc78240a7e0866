package org.simsa.launcher.run;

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
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.MavenLibraries;
import org.simsa.deploy.artifact.ModuleFolder;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.ChannelThreads;
import org.simsa.launcher.cli.ClassLogin;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.DebuggedJvm;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.ServerAddress;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.push.FileWatch;
import org.simsa.runner.code.ModuleCode;
import org.simsa.runner.code.ModulePackager;
import org.simsa.runner.code.Weaving;
import org.simsa.runner.run.LocalRun;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.EmbeddedSettings;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.Settings;

/** {@code simsa run}: runs a module on this machine, as an alien module of a server that may be elsewhere. */
public final class RunCommand implements Subcommand.Body, LocalRun.Screen {
    private static final String HELP = """
            Usage: simsa run [OPTION]... FILE     a module's .java file, folder or jar; saving it swaps the module
                   simsa run [OPTION]... CLASS    a module's class, found on --class-path
            The module runs here and serves the server's clients. If the server has a module secret,
            put it in the environment variable SIMSA_MODULE_SECRET. A student's token, in SIMSA_TOKEN or saved by
            'simsa login' for that host, does instead; the module is then listed as STUDENT:NAME,
            and stands in for a pushed one of that name.
              --class-path PATH  folders and jars, as for java; lib/* is every jar in lib
              --debug[=PORT]     let a debugger attach (default: 5005 plus the offset), and lift the deadlines
              --set KEY=VALUE    a setting of the module, such as module.Shout.volume=11; may be repeated
            """ + ServerAddress.HELP;

    private final ServerAddress server = new ServerAddress(Endpoint.MODULE_PORT);
    private final Map<String, String> settings = new HashMap<>();
    private final List<Path> classPath = new ArrayList<>();
    private final PrintStream out = Terminals.output();
    private volatile boolean stopping;
    private volatile boolean refused;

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
        try {
            return serve(target);
        } catch (AdminException e) {
            throw new CommandFailure(String.valueOf(e.getMessage()));
        }
    }

    private int serve(String target) throws IOException, InterruptedException {
        Path distribution = Distribution.locate().path();
        Settings chosen = new Settings(settings);
        ModulePackager packager = new ModulePackager(
                distribution,
                List.of(),
                new MavenLibraries(distribution, cacheFolder()),
                chosen.get(HostingSettings.COMPILE_TIME));
        LocalRun run = new LocalRun(server.endpoint(), secret(), chosen, this);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            stopping = true;
            run.stop();
            packager.close();
        }));
        Path file = Path.of(target);
        Object stamp = FileWatch.stampOf(file);
        boolean isPath = Files.isRegularFile(file)
                || (Files.isDirectory(file)
                        && (classPath.isEmpty() || ModuleFolder.hasSource(ModuleFolder.list(file))));
        ModuleCode code = isPath ? load(packager, file) : ModuleCode.load(target, classPath, Weaving.LOCAL_RUN);
        try {
            run.connect();
        } catch (IOException e) {
            throw new CommandFailure(explain(e));
        }
        DaemonThreads.start("watcher", () -> {
            if (!run.start(code)) {
                refused = true;
                run.stop();
            } else if (isPath) {
                FileWatch.watch(file, stamp, () -> swap(packager, file, run));
            }
        });
        run.serve();
        if (!stopping && !refused) {
            throw new CommandFailure("The server closed the connection.");
        }
        return refused ? 1 : 0;
    }

    /** Beside Maven's own files, so that a later run needs no network. */
    private static Path cacheFolder() throws IOException {
        Path home = Path.of(System.getProperty("user.home"));
        return Files.isWritable(home) ? home.resolve(".m2/simsa-run") : Files.createTempDirectory("simsa-run");
    }

    private ModuleCode load(ModulePackager packager, Path file) throws IOException {
        try {
            Artifact artifact = packager.prepare(file, classPath);
            Artifact.DeclaredModule module = artifact.module();
            if (module == null) {
                throw new CommandFailure(file + " holds no module: no class has @ModuleInfo.");
            }
            List<Path> entries = packager.jarsOf(artifact);
            entries.addAll(classPath);
            return ModuleCode.load(module.component(), entries, Weaving.LOCAL_RUN);
        } catch (DeployException e) {
            throw new CommandFailure(file + ": " + e.sentence());
        }
    }

    private String secret() {
        return Optional.ofNullable(System.getenv("SIMSA_MODULE_SECRET"))
                .or(ClassLogin::tokenOfEnvironment)
                .or(() -> ClassLogin.saved().filter(server::isAt).map(ClassLogin::token))
                .orElse("");
    }

    @Override
    public void say(String sentence) {
        out.println(sentence);
    }

    @Override
    public void listed(String listedName, int mid) {
        say(Printable.of(listedName + " is module " + mid + " at " + server + ". Ctrl-C stops it."));
        DebuggedJvm.address().ifPresent(address -> say("Debugger: attach to " + address));
    }

    @Override
    public String explain(IOException failure) {
        return Printable.of(server.explain(failure));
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

    private void swap(ModulePackager packager, Path file, LocalRun run) {
        try {
            ModuleCode next = load(packager, file);
            if (run.start(next)) {
                out.println(Printable.of(next.name()) + " was swapped for its new version.");
                return;
            }
        } catch (CommandFailure | AdminException | IOException e) {
            Terminals.errors().println(e.getMessage());
        }
        out.println("The running version goes on.");
    }
}
