package org.simsa.launcher.chat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOError;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.Optional;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jspecify.annotations.Nullable;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Terminals;
import org.simsa.spi.Printable;

/** Lines in and out. On a terminal, what arrives is printed above the line being typed. */
final class ChatScreen implements Closeable {
    private final BufferedReader piped = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    private final PrintStream out = Terminals.output();
    private final @Nullable LineReader editor;
    private final String prompt;

    ChatScreen(String name) throws IOException {
        editor = Terminals.isInteractive()
                ? LineReaderBuilder.builder()
                        .terminal(Terminals.open())
                        .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                        .build()
                : null;
        // JLine gives % a meaning in a prompt.
        prompt = Printable.of(name).replace("%", "%%") + "> ";
    }

    boolean isInteractive() {
        return editor != null;
    }

    Optional<String> readLine() throws IOException {
        try {
            return Optional.ofNullable(editor == null ? piped.readLine() : editor.readLine(prompt));
        } catch (UserInterruptException | EndOfFileException | IOError | IllegalStateException ended) {
            return Optional.empty();
        }
    }

    /** For a person only: a script gets the module's output and no more. */
    void greet(String line) {
        if (editor != null) {
            editor.printAbove(line);
        }
    }

    void print(String line) {
        if (editor != null) {
            editor.printAbove(line);
            return;
        }
        out.println(line);
        if (out.checkError()) {
            throw new CommandFailure("Standard output is closed.");
        }
    }

    @Override
    public void close() throws IOException {
        if (editor != null) {
            editor.getTerminal().close();
            out.print("\r");
        }
    }
}
