package org.simsa.launcher;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.simsa.launcher.admin.AdminCommand;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DebugOption;
import org.simsa.launcher.cli.DebuggedJvm;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.launcher.mq.MqCommand;
import org.simsa.launcher.scaffold.NewModuleCommand;
import org.simsa.launcher.server.Server;

/** Picks the subcommand, and turns its outcome into an exit code. */
public final class Main {
    /** Creating a subcommand must cost nothing: all of them are created at every start. */
    private static final List<Subcommand> SUBCOMMANDS = List.of(
            new Subcommand(
                    "admin", "open the running server's console, or run one of its commands", new AdminCommand()),
            remote("chat", "talk to a chat room, or to any module", "chat.ChatCommand"),
            remote("login", "remember a class's server and your token", "push.LoginCommand"),
            remote("logs", "show what your pushed modules have printed", "push.LogsCommand"),
            // Made only when it runs, so that the server's start loads none of the protocol here.
            new Subcommand("mq", "send to and receive from MQServer's queues", words -> new MqCommand().run(words)),
            new Subcommand("new-module", "write a Maven project for a new module", new NewModuleCommand()),
            remote("push", "deploy a module on a class's server", "push.PushCommand"),
            remote("recording", "fetch what a room of your module has lived through", "push.FetchRecordingCommand"),
            remote("run", "run a module here, as an alien of a server elsewhere", "run.RunCommand"),
            remote("test", "run checks on a module, or replay a recording", "checks.TestCommand"));

    private Main() {}

    private static Subcommand remote(String name, String summary, String className) {
        return new Subcommand(name, summary, new RemoteCommand(className));
    }

    public static void main(String[] arguments) {
        DebuggedJvm.followParent();
        int status = 1;
        try {
            status = run(List.of(arguments));
        } catch (CommandFailure failure) {
            Terminals.complain(String.valueOf(failure.getMessage()));
            status = failure.status();
        } catch (IOException e) {
            Terminals.complain(CommandFailure.describe(e));
        } catch (InvalidPathException e) {
            Terminals.complain("This system cannot use the file name " + e.getInput() + ": " + e.getReason() + ".");
        } catch (InterruptedException e) {
            status = 130;
        }
        System.exit(status);
    }

    private static int run(List<String> arguments) throws IOException, InterruptedException {
        // People also write "simsa --home DIR admin".
        int place = arguments.indexOf("--home") == 0 ? 2 : 0;
        for (Subcommand subcommand : SUBCOMMANDS) {
            if (arguments.size() > place && subcommand.name().equals(arguments.get(place))) {
                List<String> rest = new ArrayList<>(arguments);
                rest.remove(place);
                Optional<DebugOption> debug = List.of("run", "test").contains(subcommand.name())
                        ? DebugOption.find(arguments, false)
                        : Optional.empty();
                return debug.isPresent()
                        ? DebuggedJvm.run(debug.get(), waitsAtStart(subcommand, rest))
                        : subcommand.body().run(new Arguments(rest));
            }
        }
        if (arguments.equals(List.of("help")) || arguments.contains("--help") || arguments.contains("-h")) {
            printHelp();
            return 0;
        }
        if (arguments.contains("--version")) {
            System.out.println("SIMSA " + Distribution.version());
            return 0;
        }
        Optional<DebugOption> debug = DebugOption.find(arguments, true);
        return debug.isPresent() ? DebuggedJvm.run(debug.get(), false) : Server.run(new Arguments(arguments));
    }

    /** Checks would be over before anybody could attach. With a line to stop at, the command waits there instead. */
    private static boolean waitsAtStart(Subcommand subcommand, List<String> words) {
        return subcommand.name().equals("test")
                && words.stream().noneMatch(word -> word.matches("--at(=.*)?|--help|-h"));
    }

    private static void printHelp() {
        System.out.print("""
                Usage: simsa [OPTION]...          run the server
                       simsa COMMAND [--help]     run one of the commands below

                Options:
                  --home DIR         the folder for etc/, deploy/, data/ and log/ (default: $SIMSA_HOME or ./simsa-home)
                  --port-offset N    add N to every port
                  --bind ADDRESS     listen on this address; 0.0.0.0 for every network (default: 127.0.0.1)
                  --set KEY=VALUE    override a setting of etc/simsa.conf; may be repeated
                  --debug[=PORT]     let a debugger attach (default: 5005 plus the offset), and lift the modules' deadlines
                  --version          print the version
                  --help             print this text

                Commands:
                """);
        for (Subcommand subcommand : SUBCOMMANDS) {
            System.out.printf("  %-18s %s%n", subcommand.name(), subcommand.summary());
        }
    }
}
