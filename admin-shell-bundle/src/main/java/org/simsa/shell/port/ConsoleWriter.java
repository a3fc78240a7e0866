package org.simsa.shell.port;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.Socket;
import org.simsa.spi.Printable;

/** Writes the server's lines to a console. No text, whoever wrote it, can act on a terminal or pass for another kind of line. */
final class ConsoleWriter {
    private final Socket socket;
    private volatile boolean broken;

    ConsoleWriter(Socket socket) {
        this.socket = socket;
    }

    void output(String line) {
        if (line.startsWith(":")) {
            send("out", line);
        } else {
            write(line);
        }
    }

    void send(String kind, String text) {
        write(":" + kind + (text.isEmpty() ? "" : " " + text));
    }

    private synchronized void write(String line) {
        // Gogo's own commands indent with tabs.
        String shown = Printable.of(line.replace("\t", "    "));
        try {
            socket.getOutputStream().write((shown + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            broken = true;
        }
    }

    boolean isBroken() {
        return broken;
    }

    void close() {
        broken = true;
        try {
            socket.close();
        } catch (IOException e) {
            // There is nobody left to tell.
        }
    }
}
