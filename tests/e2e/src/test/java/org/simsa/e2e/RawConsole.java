package org.simsa.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.simsa.harness.ServerProcess;

/** A connection to the console port without {@code simsa admin}, which also spares the tests a JVM for each command. */
public final class RawConsole implements AutoCloseable {
    private final Socket socket;
    private final BufferedReader input;

    RawConsole(ServerProcess server) throws IOException {
        socket = new Socket("127.0.0.1", server.port(ServerProcess.ADMIN_PORT));
        socket.setSoTimeout(30_000);
        input = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    public static RawConsole admitted(ServerProcess server) throws IOException {
        RawConsole console = new RawConsole(server).send(token(server));
        assertThat(console.readLine()).isEqualTo(":ready");
        return console;
    }

    static String token(ServerProcess server) throws IOException {
        return Files.readString(server.home().resolve("etc/admin.token")).strip();
    }

    public RawConsole send(String line) throws IOException {
        socket.getOutputStream().write((line + "\r\n").getBytes(UTF_8));
        return this;
    }

    String readLine() throws IOException {
        return input.readLine();
    }

    /** The lines up to and including the first that holds this text. */
    public String readThrough(String text) throws IOException {
        StringBuilder lines = new StringBuilder();
        String line;
        do {
            line = requireNonNull(readLine(), lines::toString);
            lines.append(line).append('\n');
        } while (!line.contains(text));
        return lines.toString();
    }

    /** The output of a line that must succeed. */
    public String run(String line) throws IOException {
        String answer = send(line).readThrough(":done ");
        assertThat(answer).endsWith(":done 0\n");
        return answer.replace(":done 0\n", "");
    }

    /** The output of a line that must fail. */
    public String fail(String line) throws IOException {
        String answer = send(line).readThrough(":done ");
        assertThat(answer).endsWith(":done 1\n");
        return answer;
    }

    List<String> readToEnd() throws IOException {
        List<String> lines = new ArrayList<>();
        try {
            for (String line = readLine(); line != null; line = readLine()) {
                lines.add(line);
            }
        } catch (SocketException reset) {
            // Closing a socket with unread input resets it.
        }
        return lines;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
