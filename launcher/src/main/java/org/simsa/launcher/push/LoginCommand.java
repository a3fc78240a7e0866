package org.simsa.launcher.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Optional;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.ClassLogin;
import org.simsa.launcher.cli.Subcommand;
import org.simsa.launcher.cli.Terminals;
import org.simsa.spi.Printable;

/** {@code simsa login}: checks a token, and saves it with its server. */
public final class LoginCommand implements Subcommand.Body {

    private static final String HELP = """
            Usage: simsa login URL [TOKEN] [--trust FILE]

            Without TOKEN, it asks for the one that your teacher gave you, or takes it from SIMSA_TOKEN. Then
            'simsa push', 'simsa logs' and 'simsa run' use it. It is kept in .simsa/login.properties in your home.

              --trust FILE       for https, trust the certificates in this PEM file
            """;

    @Override
    public int run(Arguments arguments) throws IOException {
        ClassServer server = new ClassServer();
        String given = "";
        while (!arguments.isEmpty()) {
            if (arguments.helpFlag()) {
                Terminals.output().print(HELP);
                return 0;
            } else if (!arguments.atOption()) {
                String word = arguments.next();
                if (word.matches(ClassLogin.TOKEN_START + "\\w{20}")) {
                    given = word;
                } else {
                    server.setUrl(word);
                }
            } else if (!server.takeOption(arguments)) {
                throw arguments.unexpected("simsa login");
            }
        }
        ClassLogin login = server.logIn(given, LoginCommand::ask);
        String name = server.me().text("name");
        login.save();
        Terminals.output().println(Printable.of("You are " + name + " at " + login.server() + "."));
        return 0;
    }

    /** The whole line that the teacher was given, with the name in front, will do too. */
    private static Optional<String> ask() {
        Console console = Terminals.isInteractive() ? System.console() : null;
        Optional<String> line = console != null
                ? Optional.ofNullable(console.readPassword("Token: ")).map(String::new)
                : new BufferedReader(new InputStreamReader(System.in, UTF_8))
                        .lines()
                        .findFirst();
        return line.map(text -> text.strip().replaceFirst(".*\\s", "")).filter(token -> !token.isEmpty());
    }
}
