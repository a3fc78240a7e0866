package org.simsa.launcher.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.Optional;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Terminals;

/** The standard streams, without line editing. */
final class StreamUser implements CommandUser {
    private final BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    private final PrintStream output = Terminals.output();
    private final PrintStream errors = Terminals.errors();

    Optional<String> nextLine() throws IOException {
        // A script saved by Notepad starts with a byte-order mark.
        return Optional.ofNullable(input.readLine()).map(line -> line.replaceFirst("^\uFEFF", ""));
    }

    @Override
    public void print(String line) {
        output.println(line);
        if (output.checkError()) {
            throw new CommandFailure("Standard output was closed.");
        }
    }

    @Override
    public void printError(String line) {
        errors.println(line);
    }

    @Override
    public Optional<String> readSecret(String prompt) throws IOException {
        Console console = System.console();
        if (console != null && Terminals.isInteractive()) {
            return Optional.ofNullable(console.readPassword("%s", prompt)).map(String::new);
        }
        if (!input.ready()) {
            errors.println(prompt + "(reading a line of standard input)");
        }
        return nextLine();
    }

    /** The end of input is not Enter, so a trace that is started without input runs until it is killed. */
    @Override
    public boolean pressedEnter() throws IOException {
        return input.ready() && input.readLine() != null;
    }
}
