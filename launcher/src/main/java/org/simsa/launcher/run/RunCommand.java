package org.simsa.launcher.run;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.simsa.client.Endpoint;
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
import org.simsa.runner.code.ModuleCode;
import org.simsa.runner.code.ModulePackager;
import org.simsa.runner.code.Weaving;
import org.simsa.runner.run.LocalRun;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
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
    private final ModuleOptions module = new ModuleOptions();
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
            } else if (!module.takeOption(arguments) && !server.takeOption(arguments)) {
                throw arguments.unexpected("simsa run");
            }
        }
        if (target.isEmpty()) {
            throw CommandFailure.usage(
                    "Name the module's .java or .jar file, its folder or its class. Try 'simsa run --help'.");
        }
        RunnerLog.configure(module.settings().getOrDefault("log.level", "info"));
        ChannelThreads.install();
        try {
            return serve(target);
        } catch (AdminException e) {
            throw new CommandFailure(String.valueOf(e.getMessage()));
        }
    }

    private int serve(String target) throws IOException, InterruptedException {
        ModulePackager packager = module.packager();
        List<Path> classPath = module.classPath();
        LocalRun run = new LocalRun(server.endpoint(), secret(), new Settings(module.settings()), this);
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
        ModuleCode code = isPath
                ? module.prepare(packager, file).load(Weaving.LOCAL_RUN)
                : ModuleCode.load(target, classPath, Weaving.LOCAL_RUN);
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

    private void swap(ModulePackager packager, Path file, LocalRun run) {
        try {
            ModuleCode next = module.prepare(packager, file).load(Weaving.LOCAL_RUN);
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
