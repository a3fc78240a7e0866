package org.simsa.shell.port;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandProcessor;
import org.simsa.shell.gogo.CommandRegistry;
import org.simsa.shell.gogo.ConsoleTerminal;
import org.simsa.shell.gogo.Shell;

/** One admitted console. One thread reads its requests, so that it can cancel the command that a second thread runs. */
final class ConsoleSession implements ConsoleTerminal {
    private static final int MAX_LINE = 64 * 1024;
    private static final int MAX_QUEUED = 16;

    /** Each word becomes objects of its own, and 16 consoles may run at once. */
    private static final long MAX_WORDS = Runtime.getRuntime().maxMemory() / 32_768;

    /** Gogo starts a thread for each part of a pipe, and calls itself for each bracket. */
    private static final int MAX_PIPES_AND_BRACKETS = 256;

    private static final long POLL_MILLIS = 100;

    private final String name;
    private final LineInput input;
    private final ConsoleWriter replies;
    private final Shell shell;
    private final BlockingQueue<Runnable> work = new ArrayBlockingQueue<>(MAX_QUEUED);
    private final Semaphore queuedCharacters = new Semaphore(MAX_LINE + 1);
    private final BlockingQueue<String> secrets = new ArrayBlockingQueue<>(1);
    private final Runnable noMoreWork = () -> {};
    private volatile Path folder = Path.of("").toAbsolutePath();
    private volatile boolean cancelled;
    private volatile boolean following;
    private volatile boolean inputEnded;
    private volatile String command = "";

    ConsoleSession(
            String name, LineInput input, ConsoleWriter replies, CommandProcessor gogo, CommandRegistry commands) {
        this.name = name;
        this.input = input;
        this.replies = replies;
        shell = new Shell(gogo, commands, this);
    }

    /** Serves until the input has ended and all that it asked for is done. */
    void run() {
        replies.send("ready", "");
        new Thread(this::readRequests, "simsa-console-input").start();
        try (shell) {
            for (Runnable next = work.take(); next != noMoreWork; next = work.take()) {
                next.run();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void readRequests() {
        try {
            try {
                for (String line = input.read(MAX_LINE); line != null; line = input.read(MAX_LINE)) {
                    take(line);
                }
            } catch (LineInput.TooLong | IllegalArgumentException e) {
                work.put(() -> replies.send("bye", "The console is closed. " + e.getMessage()));
            } catch (IOException e) {
                end();
            }
            inputEnded = true;
            work.put(noMoreWork);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void take(String line) throws InterruptedException {
        if (line.startsWith(":") && line.chars().filter(c -> c == ' ').count() > MAX_WORDS) {
            enqueue(line, () -> refuse(tooManyWords()));
            return;
        }
        if (!line.startsWith(":")) {
            if (following) {
                cancel();
            } else {
                enqueue(line, () -> execute(List.of(line)));
            }
            return;
        }
        // A request waits as its line, which takes far less memory than its words.
        List<String> words = wordsOf(line);
        String request = line.split(" ", 2)[0];
        switch (request) {
            case ":run" -> enqueue(line, () -> execute(wordsOf(line)));
            case ":complete" -> enqueue(line, () -> complete(wordsOf(line)));
            case ":folder" -> folder = Path.of(String.join(" ", words));
            case ":input" -> secrets.offer(String.join(" ", words));
            case ":cancel" -> cancel();
            default -> throw new IllegalArgumentException("There is no request " + request + ".");
        }
    }

    private static List<String> wordsOf(String line) {
        return Stream.of(line.split(" ", -1))
                .skip(1)
                .map(word -> URLDecoder.decode(word, UTF_8))
                .toList();
    }

    /** Waits while the requests before it have a line's worth of text. */
    private void enqueue(String line, Runnable request) throws InterruptedException {
        int length = line.length();
        queuedCharacters.acquire(length);
        work.put(() -> {
            queuedCharacters.release(length);
            if (!replies.isBroken()) {
                request.run();
            }
        });
    }

    private static String tooManyWords() {
        return "A command may have " + MAX_WORDS + " words with this heap (-Xmx in JAVA_OPTS).";
    }

    /** For a line that the shell has yet to take apart. */
    private static Optional<String> problemWith(String line) {
        if (line.chars().filter(c -> "|&([{".indexOf(c) >= 0).count() > MAX_PIPES_AND_BRACKETS) {
            return Optional.of("A line may have " + MAX_PIPES_AND_BRACKETS + " of the characters | & ( [ and {.");
        }
        return Optional.of(tooManyWords())
                .filter(why -> new StringTokenizer(line, " \t\n\f\u000b;").countTokens() > MAX_WORDS);
    }

    private void refuse(String why) {
        printError(why);
        replies.send("done", "1");
    }

    private void execute(List<String> words) {
        Optional<String> problem = words.size() == 1 ? problemWith(words.get(0)) : Optional.empty();
        if (problem.isPresent()) {
            refuse(problem.get());
            return;
        }
        if (words.equals(List.of("exit")) || words.equals(List.of("quit"))) {
            replies.send("done", "0");
            replies.close();
            return;
        }
        cancelled = false;
        boolean succeeded = shell.execute(words);
        following = false;
        command = "";
        replies.send("done", succeeded ? "0" : "1");
    }

    private void complete(List<String> words) {
        shell.complete(words).forEach(replies::output);
        replies.send("done", "0");
    }

    private void cancel() {
        cancelled = true;
        if (!following) {
            shell.interrupt();
        }
    }

    void sayFarewell() {
        replies.send(command.equals("shutdown") ? "stopped" : "bye", "Connection closed: the server has shut down.");
        replies.close();
    }

    void end() {
        replies.close();
        cancel();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Path folder() {
        return folder;
    }

    @Override
    public void print(String line) {
        replies.output(line);
        if (replies.isBroken()) {
            // Otherwise a Gogo loop would go on printing to nobody for ever.
            cancel();
        }
    }

    @Override
    public void printError(String line) {
        replies.send("err", line);
    }

    @Override
    public void began(String commandName) {
        command = commandName;
    }

    @Override
    public Optional<String> readSecret(String prompt) throws InterruptedException {
        secrets.clear();
        replies.send("secret", prompt);
        while (true) {
            boolean lastChance = isCancelled() || inputEnded;
            String secret = secrets.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
            if (secret != null || lastChance) {
                return Optional.ofNullable(secret);
            }
        }
    }

    @Override
    public void follow() {
        following = true;
        replies.send("follow", "");
    }

    @Override
    public boolean isCancelled() {
        return cancelled || replies.isBroken() || following && inputEnded;
    }
}
