package org.simsa.shell.gogo;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.apache.felix.service.command.Job;
import org.jspecify.annotations.Nullable;
import org.simsa.console.Command;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.ForeignFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one console's commands. */
public final class Shell implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.console");
    private static final Pattern GOGO_SYNTAX = Pattern.compile("[|;\"'$(){}\\[\\]<>&`\\n]");
    private static final Pattern HIDDEN_EFFECTS = Pattern.compile("[$(){}>&`\\n]");
    private static final Pattern TRACE_LINE = Pattern.compile("\\s+(at \\S+\\(.*\\)|\\.\\.\\. \\d+ more)");
    private static final Pattern AFTER_SECRET_NAME =
            Pattern.compile("(?is)((?:secret|password|token|[.-]key)\\S*?)[\\s=].*");
    private static final List<String> GOGO_LISTINGS =
            List.of("lb", "scr:list", "scr:info", "inspect", "headers", "grep", "felix:help");

    private final CommandProcessor gogo;
    private final CommandRegistry commands;
    private final ConsoleTerminal terminal;
    private LineSplitter output;
    private LineSplitter errors;
    private volatile @Nullable CommandSession session;
    private volatile boolean interrupted;
    private volatile boolean complained;

    public Shell(CommandProcessor gogo, CommandRegistry commands, ConsoleTerminal terminal) {
        this.gogo = gogo;
        this.commands = commands;
        this.terminal = terminal;
        output = new LineSplitter(terminal::print);
        errors = new LineSplitter(this::complain);
    }

    /**
     * Runs a Gogo line, given as one word, or a command whose arguments are the other words, taken as text.
     *
     * @return whether it succeeded
     */
    public boolean execute(List<String> given) {
        // Gogo would turn 007 into 7 and drop the backslashes of a path, so a line without its syntax goes around it.
        boolean isLine = given.size() == 1;
        boolean plain = isLine && !GOGO_SYNTAX.matcher(given.get(0)).find();
        List<String> words = plain ? List.of(given.get(0).strip().split("\\s+")) : given;
        if (words.isEmpty() || words.get(0).isBlank()) {
            return true;
        }
        complained = false;
        try {
            Optional<Command> command = commands.find(words.get(0));
            if (command.isPresent()) {
                runOwn(command.get(), words.subList(1, words.size()));
                return true;
            }
            auditUnlessHarmless(String.join(" ", given));
            return runInGogo(isLine ? given.get(0) : lineFor(words)) && !complained;
        } catch (Exception | Error e) {
            describe(e).lines().forEach(terminal::printError);
            return false;
        }
    }

    private void runOwn(Command command, List<String> arguments) throws InterruptedException {
        if (arguments.equals(List.of("--help"))) {
            CommandConsole.run(new HelpCommand(commands), List.of(command.help().name()), terminal, terminal::print);
        } else {
            CommandConsole.run(command, arguments, terminal, terminal::print);
        }
    }

    /** Passes the arguments in variables, where Gogo does not parse them. */
    private String lineFor(List<String> words) {
        if (!words.get(0).matches("[\\w:.-]+")) {
            throw new AdminException(noSuchCommand(words.get(0)));
        }
        StringBuilder line = new StringBuilder(words.get(0));
        for (int i = 1; i < words.size(); i++) {
            session().put("word" + i, words.get(i));
            line.append(" $word").append(i);
        }
        return line.toString();
    }

    private boolean runInGogo(String line) throws Exception {
        CommandSession current = session();
        current.currentDir(terminal.folder());
        try {
            Object result = current.execute(line);
            output.finish();
            // A truth value, such as whether grep found anything, is the outcome rather than something to print.
            if (result != null && !(result instanceof Boolean)) {
                current.format(result, Converter.INSPECT).toString().lines().forEach(terminal::print);
            }
            return !Boolean.FALSE.equals(result);
        } finally {
            output.finish();
            errors.finish();
            if (interrupted) {
                // An interrupt closes the session's channels for good.
                close();
                // Gogo does not wait for the threads of a cancelled line, and they must not print into the next answer.
                output.abandon();
                errors.abandon();
                output = new LineSplitter(terminal::print);
                errors = new LineSplitter(this::complain);
            }
        }
    }

    private CommandSession session() {
        CommandSession current = session;
        if (current == null) {
            current = gogo.createSession(InputStream.nullInputStream(), output, errors);
            current.put("SCOPE", CommandRegistry.SCOPE + ":" + BundleCommands.SCOPE + ":gogo:*");
            current.put(CommandRegistry.TERMINAL, terminal);
            interrupted = false;
            session = current;
        }
        return current;
    }

    /** Gogo reports a failure inside a pipe by printing it, with the exception's name in front. Felix adds a trace. */
    private void complain(String line) {
        complained = true;
        if (TRACE_LINE.matcher(line).matches()) {
            LOG.debug("{}", line);
            return;
        }
        terminal.printError(line.replaceFirst("^\\S+: AdminException: ", ""));
    }

    /** SIMSA's commands log their own actions. Anything else that Gogo runs could be one, so its line is logged. */
    private void auditUnlessHarmless(String line) {
        boolean harmless = !HIDDEN_EFFECTS.matcher(line).find()
                && Stream.of(line.split("[|;]"))
                        .map(part -> part.strip().split("\\s+")[0])
                        .allMatch(name -> GOGO_LISTINGS.contains(name)
                                || commands.find(name).isPresent());
        if (!harmless) {
            CommandConsole.audit(
                    terminal, "ran: " + AFTER_SECRET_NAME.matcher(line).replaceFirst("$1 ***"));
        }
    }

    private String describe(Throwable failure) {
        if (failure instanceof AdminException) {
            return String.valueOf(failure.getMessage());
        }
        // A Gogo line can call any bundle's code.
        ForeignFailure copy = ForeignFailure.of(failure);
        String message = copy.toString().replaceFirst("^\\S+: ", "");
        if (terminal.isCancelled()) {
            return "Cancelled.";
        }
        // Gogo does not export the classes of these.
        return switch (failure.getClass().getSimpleName()) {
            case "CommandNotFoundException" -> noSuchCommand(message.replaceFirst("^Command not found: ", ""));
            case "EOFException", "SyntaxError" ->
                "Gogo cannot read that line (" + message + "). Put text with punctuation in quotes.";
            default -> {
                LOG.debug("A command failed", copy);
                yield copy.toString();
            }
        };
    }

    private static String noSuchCommand(String name) {
        return "There is no command '" + name + "'. 'help' lists them.";
    }

    /** What could follow these words. */
    public List<String> complete(List<String> words) {
        if (words.isEmpty()) {
            return Stream.of(commands.names(), GOGO_LISTINGS, List.of("exit"))
                    .flatMap(List::stream)
                    .toList();
        }
        List<String> candidates = new ArrayList<>();
        try {
            commands.find(words.get(0)).ifPresent(command -> {
                candidates.addAll(command.complete(words.subList(1, words.size())));
                if (candidates.isEmpty()
                        && CommandConsole.takesJson(command)
                        && !words.contains(CommandConsole.JSON_FLAG)) {
                    candidates.add(CommandConsole.JSON_FLAG);
                }
            });
        } catch (RuntimeException e) {
            LOG.debug("Completion failed", e);
        }
        return candidates;
    }

    /** Interrupts what Gogo is running, if anything. Callable from any thread. */
    public void interrupt() {
        CommandSession current = session;
        Job job = current == null ? null : current.foregroundJob();
        if (job != null) {
            interrupted = true;
            job.interrupt();
        }
    }

    @Override
    public void close() {
        CommandSession current = session;
        session = null;
        if (current != null) {
            current.close();
        }
    }
}
