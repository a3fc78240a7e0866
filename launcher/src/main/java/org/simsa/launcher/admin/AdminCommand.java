package org.simsa.launcher.admin;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.Home;
import org.simsa.launcher.cli.HomeLock;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;

/** {@code simsa admin}: the console of the server that runs on a home. */
public final class AdminCommand implements Subcommand.Body {
    private static final String HELP = """
            Usage: simsa admin [--home DIR]                    open the running server's console
                   simsa admin [--home DIR] COMMAND [WORD]...  run one command; each word reaches it as text
                   simsa admin [--home DIR] 'LINE'             run a Gogo line, such as 'lb | grep simsa'

            Without a terminal or a command, it runs the lines of standard input until one fails.
            'simsa admin help' lists the commands.
            """;

    @Override
    public int run(Arguments arguments) throws IOException, InterruptedException {
        Home home = Home.standard();
        while (arguments.atOption()) {
            if (arguments.helpFlag()) {
                System.out.print(HELP);
                return 0;
            }
            home = Home.at(arguments.option("--home").orElseThrow(() -> arguments.unexpected("simsa admin")));
        }
        List<String> words = arguments.rest();
        try (ConsoleConnection connection = ConsoleConnection.open(home)) {
            if (words.isEmpty() && Terminals.isInteractive()) {
                try (TerminalPrompt prompt = new TerminalPrompt(home, connection)) {
                    prompt.print("SIMSA console on " + home.path() + ". Type 'help'; 'exit' or Ctrl-D leaves.");
                    prompt.run(false);
                    return 0;
                }
            }
            StreamUser operator = new StreamUser();
            int status = words.isEmpty() ? runScript(connection, operator) : connection.run(words, operator);
            if (status == 0 && connection.hasSaidFarewell()) {
                // After "shutdown", a script's next line may start a server on the same home.
                HomeLock.awaitRelease(home);
            }
            return status;
        }
    }

    private static int runScript(ConsoleConnection connection, StreamUser operator) throws IOException {
        int status = 0;
        while (status == 0 && !connection.hasSaidFarewell()) {
            Optional<String> line = operator.nextLine();
            if (line.isEmpty() || ConsoleConnection.isExit(line.get())) {
                break;
            }
            status = connection.run(List.of(line.get()), operator);
        }
        return status;
    }
}
