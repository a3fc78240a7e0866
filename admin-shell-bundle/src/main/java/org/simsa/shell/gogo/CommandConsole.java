package org.simsa.shell.gogo;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.console.Table;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The console as one run of one command sees it. */
record CommandConsole(ConsoleTerminal terminal, Consumer<String> output, boolean json) implements Console {
    static final String JSON_FLAG = "--json";

    private static final Logger AUDIT = LoggerFactory.getLogger("org.simsa.admin");

    /** Runs a command whose lines go to {@code output}, which is the link itself or a pipe. */
    static void run(Command command, List<String> words, ConsoleTerminal terminal, Consumer<String> output)
            throws InterruptedException {
        List<String> arguments = new ArrayList<>(words);
        boolean json = takesJson(command) && arguments.removeIf(JSON_FLAG::equals);
        terminal.began(command.help().name());
        command.run(List.copyOf(arguments), new CommandConsole(terminal, output, json));
    }

    static boolean takesJson(Command command) {
        return command.help().arguments().contains(JSON_FLAG);
    }

    @Override
    public void print(String line) {
        output.accept(Printable.of(line));
    }

    @Override
    public void print(Table table) {
        (json ? JsonTables.of(table) : TableLayout.of(table)).forEach(output);
    }

    @Override
    public void print(Map<String, ?> fields) {
        (json ? JsonTables.of(fields) : TableLayout.of(fields)).forEach(output);
    }

    @Override
    public boolean wantsJson() {
        return json;
    }

    @Override
    public String readSecret(String prompt) throws InterruptedException {
        return terminal.readSecret(prompt)
                .orElseThrow(() -> new AdminException("Nothing was entered, so nothing was changed."));
    }

    @Override
    public Path file(String name) {
        try {
            return terminal.folder().resolve(name);
        } catch (InvalidPathException e) {
            throw new AdminException("'" + name + "' cannot be a file's name: " + e.getReason() + ".", e);
        }
    }

    @Override
    public void followUntilEnter() {
        terminal.follow();
        terminal.printError("Press Enter to stop.");
    }

    @Override
    public boolean isCancelled() {
        return terminal.isCancelled();
    }

    @Override
    public void audit(String action) {
        audit(terminal, action);
    }

    static void audit(ConsoleTerminal terminal, String action) {
        AUDIT.info("{} {}", terminal.name(), Printable.of(action));
    }
}
