package org.simsa.launcher.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.launcher.cli.Home;

/** The client side of the console port. docs/server/console.md describes the lines that cross it. */
public final class ConsoleConnection implements Closeable {
    private static final int PATIENCE_MILLIS = 10_000;
    private static final int KEYBOARD_POLL_MILLIS = 50;
    private static final Reply LOST = new Reply("lost", "The connection to the server was lost.");

    private record Reply(String kind, String text) {
        static Reply parse(String line) {
            if (!line.startsWith(":")) {
                return new Reply("out", line);
            }
            String[] parts = line.substring(1).split(" ", 2);
            return new Reply(parts[0], parts.length > 1 ? parts[1] : "");
        }
    }

    private final Socket socket;
    private final BufferedReader input;
    private final BlockingQueue<Reply> replies = new ArrayBlockingQueue<>(256);
    /** Completes with the server's last words when the connection ends. */
    final CompletableFuture<String> farewell = new CompletableFuture<>();

    private boolean saidFarewell;
    private volatile boolean cancelled;

    private ConsoleConnection(Socket socket) throws IOException {
        this.socket = socket;
        input = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    /** Connects to the server that runs on this home, and gives it the home's token. */
    public static ConsoleConnection open(Home home) throws IOException {
        Socket socket = new Socket(java.net.Proxy.NO_PROXY);
        try {
            String token =
                    Files.readString(home.path().resolve("etc/admin.token")).strip();
            int port = Integer.parseInt(
                    Files.readString(home.data().resolve("admin.port")).strip());
            socket.connect(new InetSocketAddress("127.0.0.1", port), PATIENCE_MILLIS);
            socket.setTcpNoDelay(true);
            ConsoleConnection connection = new ConsoleConnection(socket);
            connection.logIn(token);
            return connection;
        } catch (NoSuchFileException | ConnectException | NumberFormatException e) {
            socket.close();
            throw new CommandFailure(
                    "No server is running on " + home.path() + ". Start one, or name its home with --home.");
        } catch (SocketTimeoutException e) {
            socket.close();
            throw new CommandFailure("The server on " + home.path() + " does not answer.");
        }
    }

    private void logIn(String token) throws IOException {
        socket.setSoTimeout(PATIENCE_MILLIS);
        send(token);
        String line = input.readLine();
        Reply greeting = line == null ? LOST : Reply.parse(line);
        if (!greeting.kind().equals("ready")) {
            close();
            throw new CommandFailure(greeting.text());
        }
        socket.setSoTimeout(0);
        request("folder", List.of(Path.of("").toAbsolutePath().toString()));
        DaemonThreads.start("simsa-console-receiver", this::receive);
    }

    private void receive() {
        try {
            Reply reply;
            do {
                reply = nextReply();
                replies.put(reply);
            } while (reply != LOST
                    && !reply.kind().equals("bye")
                    && !reply.kind().equals("stopped"));
            farewell.complete(reply.text());
        } catch (InterruptedException e) {
            farewell.complete(LOST.text());
        }
    }

    private Reply nextReply() {
        try {
            String line = input.readLine();
            return line == null ? LOST : Reply.parse(line);
        } catch (IOException e) {
            return LOST;
        }
    }

    static boolean isExit(String line) {
        return List.of("exit", "quit").contains(line.strip());
    }

    boolean isOpen() {
        return !farewell.isDone();
    }

    /**
     * Runs a Gogo line, given as one word, or a command and its arguments.
     *
     * @return the exit code
     */
    int run(List<String> words, CommandUser operator) throws IOException {
        cancelled = false;
        request("run", words);
        boolean following = false;
        while (true) {
            if (following && operator.pressedEnter()) {
                following = false;
                cancel();
            }
            Reply reply = poll();
            // After a flood, the socket holds more lines than a terminal shows in a minute.
            if (reply == null || cancelled && reply.kind().equals("out")) {
                continue;
            }
            switch (reply.kind()) {
                case "out" -> operator.print(reply.text());
                case "err" -> operator.printError(reply.text());
                case "follow" -> following = true;
                case "secret" -> answer(operator.readSecret(reply.text()));
                case "done" -> {
                    return Integer.parseInt(reply.text());
                }
                default -> {
                    return end(reply, operator);
                }
            }
        }
    }

    /** Only the console that asked for a shutdown hears {@code stopped}: for any other, its command was cut short. */
    private int end(Reply reply, CommandUser operator) {
        saidFarewell = true;
        farewell.complete(reply.text());
        if (reply.kind().equals("stopped")) {
            operator.print(reply.text());
            return 0;
        }
        operator.printError(reply.text());
        return 1;
    }

    private void answer(Optional<String> secret) {
        secret.ifPresentOrElse(text -> request("input", List.of(text)), this::cancel);
    }

    /** Asks the running command to end. */
    void cancel() {
        cancelled = true;
        request("cancel", List.of());
    }

    /** What could follow these words. */
    List<String> complete(List<String> words) {
        request("complete", words);
        List<String> candidates = new ArrayList<>();
        while (isOpen()) {
            Reply reply = poll();
            if (reply != null && !reply.kind().equals("out")) {
                break;
            }
            if (reply != null) {
                candidates.add(reply.text());
            }
        }
        return candidates;
    }

    private @Nullable Reply poll() {
        try {
            return replies.poll(KEYBOARD_POLL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            // The prompt is interrupted only to tell it that the connection has ended, which the last reply says too.
            return null;
        }
    }

    /** Whether {@link #run} has shown the operator the server's last words. */
    boolean hasSaidFarewell() {
        return saidFarewell;
    }

    private void request(String kind, List<String> words) {
        StringBuilder line = new StringBuilder(":").append(kind);
        for (String word : words) {
            line.append(' ').append(URLEncoder.encode(word, UTF_8));
        }
        try {
            send(line.toString());
        } catch (IOException e) {
            // The receiver reports the end of the connection, with the server's reason if it gave one.
        }
    }

    private synchronized void send(String line) throws IOException {
        socket.getOutputStream().write((line + "\n").getBytes(UTF_8));
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
