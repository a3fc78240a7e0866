package org.simsa.launcher.admin;

import java.io.Closeable;
import java.io.IOError;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.reader.impl.history.DefaultHistory;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.utils.NonBlockingReader;
import org.simsa.launcher.cli.Home;
import org.simsa.launcher.cli.Terminals;

/** A prompt with editing, history and completion in front of a console connection. */
public final class TerminalPrompt implements CommandUser, Closeable {
    /** Why the prompt ended. */
    public enum Ending {
        LEFT,
        INTERRUPTED,
        SERVER_GONE
    }

    private static final int CONTROL_C = 3;
    private static final Pattern SECRET = Pattern.compile("(?i)(secret|password|token)\\S*[\\s=]+\\S");

    /** Leaves out lines in which a secret may follow its name. */
    private static final class DiscreetHistory extends DefaultHistory {
        @Override
        public void add(Instant time, String line) {
            if (!SECRET.matcher(line).find()) {
                super.add(time, line);
            }
        }
    }

    private final ConsoleConnection connection;
    private final Terminal terminal;
    private final LineReader reader;
    private final AtomicBoolean closed = new AtomicBoolean();

    public TerminalPrompt(Home home, ConsoleConnection connection) throws IOException {
        this.connection = connection;
        terminal = Terminals.open();
        reader = LineReaderBuilder.builder()
                .terminal(terminal)
                .parser(new DefaultParser().escapeChars(null))
                .completer((unused, line, candidates) -> complete(line, candidates))
                .history(new DiscreetHistory())
                .variable(LineReader.HISTORY_FILE, home.data().resolve("console-history"))
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .option(LineReader.Option.INSERT_TAB, false)
                .build();
    }

    /** @param interruptEnds whether Ctrl-C on an empty line ends it, as on the server's own prompt */
    public Ending run(boolean interruptEnds) throws IOException {
        Thread self = Thread.currentThread();
        CompletableFuture<Void> wakeUp = connection.farewell.thenRun(self::interrupt);
        terminal.handle(Terminal.Signal.INT, signal -> connection.cancel());
        try {
            while (connection.isOpen()) {
                try {
                    String line = reader.readLine("simsa> ");
                    if (ConsoleConnection.isExit(line)) {
                        return Ending.LEFT;
                    }
                    if (!line.isBlank() && !runToItsEnd(line)) {
                        return Ending.SERVER_GONE;
                    }
                } catch (UserInterruptException e) {
                    if (interruptEnds
                            && connection.isOpen()
                            && e.getPartialLine().isEmpty()) {
                        return Ending.INTERRUPTED;
                    }
                }
            }
        } catch (EndOfFileException | IOError e) {
            if (connection.isOpen()) {
                return Ending.LEFT;
            }
        } finally {
            wakeUp.cancel(false);
            Thread.interrupted();
        }
        print(connection.farewell.join());
        return Ending.SERVER_GONE;
    }

    /** Returns false if the connection ended meanwhile, which the operator has then been told. */
    private boolean runToItsEnd(String line) throws IOException {
        Attributes before = terminal.enterRawMode();
        // Keys typed ahead stay unread until the next prompt, so Ctrl-C has to come as a signal.
        Attributes running = terminal.getAttributes();
        running.setLocalFlag(Attributes.LocalFlag.ISIG, true);
        running.setControlChar(Attributes.ControlChar.VINTR, CONTROL_C);
        terminal.setAttributes(running);
        try {
            connection.run(List.of(line), this);
            return !connection.hasSaidFarewell();
        } finally {
            terminal.setAttributes(before);
        }
    }

    private void complete(ParsedLine line, List<Candidate> candidates) {
        List<String> before = line.words().subList(0, line.wordIndex());
        int commandStart = Math.max(before.lastIndexOf("|"), before.lastIndexOf(";")) + 1;
        for (String word : connection.complete(before.subList(commandStart, before.size()))) {
            candidates.add(new Candidate(word));
        }
    }

    /** Prints above the line being typed, from any thread. */
    @Override
    public void print(String line) {
        if (closed.get()) {
            Terminals.output().println(line);
        } else {
            reader.printAbove(line);
        }
    }

    @Override
    public void printError(String line) {
        print(line);
    }

    @Override
    public Optional<String> readSecret(String prompt) {
        try {
            return Optional.of(reader.readLine(prompt, '\0'));
        } catch (UserInterruptException | EndOfFileException e) {
            return Optional.empty();
        }
    }

    @Override
    public boolean pressedEnter() throws IOException {
        NonBlockingReader keys = terminal.reader();
        int key;
        try {
            key = keys.read(1);
        } catch (InterruptedIOException serverGone) {
            return false;
        }

        return key == '\r' || key == '\n' || key == CONTROL_C || key == NonBlockingReader.EOF;
    }

    /** Gives the terminal back as it was found. */
    @Override
    public synchronized void close() {
        if (closed.compareAndSet(false, true)) {
            try {
                terminal.handle(Terminal.Signal.INT, Terminal.SignalHandler.SIG_DFL);
                terminal.close();
            } catch (IOException | IOError e) {
                // The terminal has gone, so there is nothing to give back.
            }
        }
    }
}
